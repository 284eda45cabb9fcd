# Roland TD-6V. Sources, and what is unconfirmed: docs/instruments/td-6v.md.
name: TD-6V
model: 00 3F
identity: 3F 01 00 00 00 02 00 00
channel: 10
one-channel: true
other-parts: true  # a song's percussion and backing parts, whose factory channels are not known
pace: 40ms
packet: 128
packet-rest: 40ms
stored: true

pedal: 4
pads:
  kick: {note: 36, parameter: kit.kick.head.note}
  snare.head: {note: 38, parameter: kit.snare.head.note}
  snare.rim: {note: 40, parameter: kit.snare.rim.note}
  tom1.head: {note: 48, parameter: kit.tom1.head.note}
  tom1.rim: {note: 50, parameter: kit.tom1.rim.note}
  tom2.head: {note: 45, parameter: kit.tom2.head.note}
  tom2.rim: {note: 47, parameter: kit.tom2.rim.note}
  tom3.head: {note: 41, parameter: kit.tom3.head.note}
  tom3.rim: {note: 43, parameter: kit.tom3.rim.note}
  tom4.head: {note: 31, parameter: kit.tom4.head.note}
  hihat.bow.open: {note: 46, parameter: kit.hihat.head.note}
  hihat.edge.open: {note: 26, parameter: kit.hihat.rim.note}
  hihat.bow.closed: {note: 42}
  crash1.bow: {note: 49, parameter: kit.crash1.head.note}
  crash1.edge: {note: 55, parameter: kit.crash1.rim.note}
  crash2.bow: {note: 57, parameter: kit.crash2.head.note}
  crash2.edge: {note: 52, parameter: kit.crash2.rim.note}
  ride.bow: {note: 51, parameter: kit.ride.head.note}
  ride.bell: {note: 53, parameter: kit.ride.rim.note}
  aux.head: {note: 32, parameter: kit.aux.head.note}
  # Last, so that a pad to which a kit gives one of these notes keeps it.
  hihat.edge.closed: {note: 22}
  hihat.pedal: {note: 44}

blocks:
  - global: true
    parameters:
      kit: {program: true, raw: [0, 98], offset: 1}

  - name: trigger
    global: true
    blocks:
      - name: kick
        at: 00 00 00 00
        parameters: &trigger
          sensitivity: {at: 03, raw: [0, 15], offset: 1}
          threshold: {at: 04, raw: [0, 15]}
          curve: {at: 05, labels: curves}
          scan-time: {at: 06, raw: [0, 40], step: 0.1, unit: ms}
          retrigger-cancel: {at: 07, raw: [0, 15], offset: 1}
          mask-time: {at: 08, raw: [0, 16], step: 4, unit: ms}
          crosstalk-cancel: {at: 09, labels: crosstalks}
      - name: snare
        at: 00 00 02 00
        parameters:
          rim-sensitivity: {at: 01, raw: [0, 15], labels: {0: OFF}}
          <<: *trigger
      - each: [tom1, tom2, tom3, hihat, crash1, crash2, ride, aux, tom4]
        at: 00 00 03 00
        stride: 01 00
        parameters: *trigger

  # The true limits are unknown; this much is in the manual's examples.
  - at: 00 0A 00 00
    global: true
    parameters:
      master-tune: {at: 00, bytes: 4, raw: [227, 297], step: 0.1, offset: 415.3, unit: Hz, centre: 247}

kits:
  at: 01 00 00 00
  bulk: 41 00 00 00
  stride: 00 01 00 00
  count: 99
  blocks:
    - at: 00 00
      size: 25
      parameters:
        name: {at: 00, bytes: 8, encoding: text}
        ambience.studio-type: {at: 08, raw: [1, 9], labels: studios}
        ambience.level: {at: 09}
        ambience.wall-type: {at: 0A, labels: [WOOD, PLASTER, GLASS]}
        ambience.room-size: {at: 0B, raw: [1, 3], labels: [SMALL, MEDIUM, LARGE]}
        eq.low-gain: {at: 0D, raw: [0, 24], offset: -12}
        eq.high-gain: {at: 0F, raw: [0, 24], offset: -12}
        ambience.switch: {at: 10, like: switch}
        eq.switch: {at: 11, like: switch}
        pedal-hihat-volume: {at: 13, raw: [0, 15]}
        pedal-pitch-control-range: {at: 14, raw: [0, 48], offset: -24}
        volume: {at: 15}
    - {name: kick, at: 01 00, layout: pad}
    - {at: 02 00, size: 43}  # no pad uses it, but every dump has it
    - each: [snare, tom1, tom2, tom3, hihat, crash1, crash2, ride, aux, tom4]
      at: 03 00
      stride: 01 00
      layout: pad

layouts:
  pad:
    size: 43
    parameters:
      head.instrument: {at: 00, bytes: 4, like: instrument}
      head.pitch: {at: 04, bytes: 4, like: pitch}
      head.decay: {at: 08, like: decay}
      head.pad-pattern: {at: 09, bytes: 4, like: pattern}
      head.gate-time: {at: 0D, like: gate-time}
      head.note: {at: 0E}
      head.pad-pattern-velocity: {at: 0F, like: switch}
      head.level: {at: 10}
      head.ambience-send: {at: 11}
      head.pedal-pitch-control: {at: 12, like: switch}
      rim.instrument: {at: 13, bytes: 4, like: instrument}
      rim.pitch: {at: 17, bytes: 4, like: pitch}
      rim.decay: {at: 1B, like: decay}
      rim.pad-pattern: {at: 1C, bytes: 4, like: pattern}
      rim.gate-time: {at: 20, like: gate-time}
      rim.note: {at: 21}
      rim.pad-pattern-velocity: {at: 22, like: switch}
      rim.level: {at: 23}
      rim.ambience-send: {at: 24}
      rim.pedal-pitch-control: {at: 25, like: switch}
      pan: {at: 26, labels: pans, centre: 15}

lists:
  curves: [LINEAR, EXP1, EXP2, LOG1, LOG2, SPLINE, LOUD1, LOUD2]
  crosstalks: [OFF, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80]
  studios: [
    LIVING ROOM, BATHROOM, RECORDING STUDIO, GARAGE, LOCKER ROOM, THEATER, CAVE, GYMNASIUM, DOMED STADIUM]
  pans: [
    L15, L14, L13, L12, L11, L10, L9, L8, L7, L6, L5, L4, L3, L2, L1, CENTER, R1, R2, R3, R4, R5, R6, R7, R8,
    R9, R10, R11, R12, R13, R14, R15, RANDOM, ALTERNATE]

scales:
  switch: {labels: [OFF, ON]}
  instrument: {raw: [0, 1023], labels: {1023: OFF}}
  pitch: {raw: [0, 960], offset: -480}
  decay: {raw: [0, 62], offset: -31}
  pattern: {raw: [0, 250], labels: {0: OFF}}
  gate-time: {raw: [1, 80], step: 0.1, unit: s}

# The first page is a mixer. The rest follows the blocks above.
panel:
  - page: play
    sections:
      kit: [kit: number, kit.name, kit.volume]
      ambience: [kit.ambience.switch, kit.ambience.level]
      EQ: [kit.eq.switch, kit.eq.low-gain, kit.eq.high-gain]
      head level: [
        kit.kick.head.level: kick, kit.snare.head.level: snare, kit.tom1.head.level: tom1,
        kit.tom2.head.level: tom2, kit.tom3.head.level: tom3, kit.hihat.head.level: hihat,
        kit.crash1.head.level: crash1, kit.crash2.head.level: crash2, kit.ride.head.level: ride]
      hi-hat: [kit.pedal-hihat-volume: pedal volume]
  - page: "*"
    under: pads
    each: &pads [kick, snare, tom1, tom2, tom3, tom4, hihat, crash1, crash2, ride, aux]
    sections:
      "* head": [
        kit.*.head.instrument, kit.*.head.pitch, kit.*.head.decay, kit.*.head.ambience-send, kit.*.head.level,
        kit.*.pan]
      "* rim": [kit.*.rim.instrument, kit.*.rim.pitch, kit.*.rim.decay, kit.*.rim.ambience-send, kit.*.rim.level]
  - page: ambience
    sections:
      studio type: [kit.ambience.studio-type]
      room: [kit.ambience.wall-type, kit.ambience.room-size]
  - page: "*"
    under: control
    each: *pads
    sections:
      "* head": [
        kit.*.head.note, kit.*.head.gate-time, kit.*.head.pad-pattern, kit.*.head.pad-pattern-velocity,
        kit.*.head.pedal-pitch-control]
      "* rim": [
        kit.*.rim.note, kit.*.rim.gate-time, kit.*.rim.pad-pattern, kit.*.rim.pad-pattern-velocity,
        kit.*.rim.pedal-pitch-control]
  - page: "*"
    under: trigger
    each: *pads
    sections:
      curve: [trigger.*.curve]
      "*": [trigger.*.sensitivity, trigger.*.rim-sensitivity, trigger.*.threshold]
      false triggers: [
        trigger.*.scan-time, trigger.*.mask-time, trigger.*.retrigger-cancel, trigger.*.crosstalk-cancel]
  - page: setup
    sections:
      tuning: [master-tune, kit.pedal-pitch-control-range: pedal pitch range]

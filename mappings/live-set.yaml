# yaml-language-server: $schema=mapping.schema.json
# A whole night: four songs, a controller, a foot switch, a tablet, the TB-3, the TD-17 and the FP-3.
# Try it with no gear:  midi-bridge simulate mappings/live-set.yaml examples/live-set.events --emulate
ports:
  knobs: {controller: nanokontrol2}
  foot:  {midi: FCB1010}
  ipad:  {osc: 8000, reply: 9000}
  tb3:   {midi: TB-3, device: tb-3}
  piano: {midi: UM-ONE, device: fp-3}     # the interface that the FP-3 is cabled to
  daw:   {virtual: Bridge}
  drums:
    midi: TD-17
    device: td-17
    pedal: {input: [0, 90]}
    pads:
      all: {threshold: 8}

# These apply in every song.
rules:
  - {from: foot cc 80, to: scene previous}
  - {from: foot cc 81, to: scene next}
  - {from: foot program, to: scene}                         # program 3 is the third song
  - {from: foot cc 82, to: panic, press: long}
  - {from: knobs fader 1, to: tb3 cutoff, takeover: pickup} # no jump after a song has set it
  - {from: knobs fader 2, to: tb3 resonance, takeover: pickup}
  - {from: knobs knob 1..8, to: tb3 efx1.slot2..9}
  - {from: knobs play, to: tb3 distortion.switch, mode: toggle}
  - {from: ipad /1/fader1, to: tb3 cutoff}
  - {from: ipad /1/fader2, to: piano master-volume}
  - {from: ipad /1/fader3, to: drums kit.volume, range: [-20 dB, 0 dB]}
  - {from: drums, to: daw}

scenes:
  slow opening:
    set:
      tb3 program: 1
      tb3 cutoff: 60
      tb3 efx1.type: delay
      tb3 efx1.delay.switch: on
      tb3 efx1.delay.feedback: 45
      drums kit: 1
      piano part1.tone: Grand Piano 1
    rules:
      - {from: lfo sine 0.1hz, to: tb3 env-mod.x, range: [60, 180], when: foot cc 83}

  acid:
    set:
      tb3 program: 9
      tb3 distortion.switch: on
      tb3 distortion.type: Blues OD
      tb3 efx1.type: phaser
      tb3 efx1.phaser.switch: on
      drums kit: 12
      piano part1.tone: Rock Organ
    rules:
      - {from: drums pedal, to: tb3 cutoff, range: [255, 40]}   # the hi-hat pedal closes the filter
      - {from: drums pad kick, to: tb3 accent}

  ballad:
    fade: 2s
    set:
      tb3 distortion.switch: off
      tb3 cutoff: 30
      drums kit: 3
      piano part1.tone: Stage Rhodes
    rules:
      - {from: piano note C1..B2, to: tb3}                      # the left hand plays the bass too

  encore:
    set:
      tb3 program: 9
      drums kit: 12
    rules:
      - {from: drums pad tom1, to: tb3 note C2, length: 150ms}
      - from: knobs fader 8                                     # one fader opens everything
        to:
          - {to: tb3 cutoff, range: [80, 255]}
          - {to: tb3 distortion.drive, curve: exp}

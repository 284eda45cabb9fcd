# yaml-language-server: $schema=mapping.schema.json
# A nanoKONTROL2 plays the TB-3's filter, effects and distortion.
# For another controller, 'midi-bridge start' writes a mapping like this one.
ports:
  knobs: {controller: nanokontrol2}
  tb3:   {midi: TB-3, device: tb-3}

rules:
  - {from: knobs fader 1, to: tb3 cutoff}
  - {from: knobs fader 2, to: tb3 resonance}
  - {from: knobs fader 3, to: tb3 distortion.type}
  - {from: knobs fader 4, to: tb3 distortion.drive}
  - {from: knobs play, to: tb3 distortion.switch, mode: toggle}

  # The knobs play whichever effect is in EFX1; with CYCLE held, in EFX2. Where there is none, a turn of the
  # first knob starts one.
  - from: knobs knob 1
    when: [not knobs cycle, tb3 efx1.type = bypass]
    to: [{to: tb3 efx1.type, range: [delay, delay]}, {to: tb3 efx1.slot1, range: [on, on]}]
  - from: knobs knob 1
    when: [knobs cycle, tb3 efx2.type = bypass]
    to: [{to: tb3 efx2.type, range: [reverb, reverb]}, {to: tb3 efx2.slot1, range: [on, on]}]
  - {from: knobs knob 1..8, to: tb3 efx1.slot2..9, when: not knobs cycle}
  - {from: knobs knob 1..8, to: tb3 efx2.slot2..9, when: knobs cycle}

  # Two buttons step through the effects, and STOP switches the effect on and off.
  - {from: knobs track-left, to: tb3 efx1.type, mode: step, step: -1, wrap: true, when: not knobs cycle}
  - {from: knobs track-right, to: tb3 efx1.type, mode: step, wrap: true, when: not knobs cycle}
  - {from: knobs stop, to: tb3 efx1.slot1, mode: toggle, when: not knobs cycle}
  - {from: knobs track-left, to: tb3 efx2.type, mode: step, step: -1, wrap: true, when: knobs cycle}
  - {from: knobs track-right, to: tb3 efx2.type, mode: step, wrap: true, when: knobs cycle}
  - {from: knobs stop, to: tb3 efx2.slot1, mode: toggle, when: knobs cycle}

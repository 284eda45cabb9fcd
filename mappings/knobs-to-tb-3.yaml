# yaml-language-server: $schema=mapping.schema.json
# Any controller with eight knobs edits the TB-3's effects. The numbers are a nanoKONTROL2's:
# 'midi-bridge monitor' shows your controller's.
ports:
  knobs: {midi: nanoKONTROL2}
  tb3:   {midi: TB-3, device: tb-3}

rules:
  # The knobs edit whichever effect is on in EFX1; with the shift button (cc 46) held, in EFX2.
  - {from: knobs cc 16..23, to: tb3 efx1.slot2..9, when: not knobs cc 46}
  - {from: knobs cc 16..23, to: tb3 efx2.slot2..9, when: knobs cc 46}

  # Two buttons step through the effects, and one switches the effect on and off.
  - {from: knobs cc 58, to: tb3 efx1.type, mode: step, step: -1, wrap: true, when: not knobs cc 46}
  - {from: knobs cc 59, to: tb3 efx1.type, mode: step, wrap: true, when: not knobs cc 46}
  - {from: knobs cc 42, to: tb3 efx1.slot1, mode: toggle, when: not knobs cc 46}
  - {from: knobs cc 58, to: tb3 efx2.type, mode: step, step: -1, wrap: true, when: knobs cc 46}
  - {from: knobs cc 59, to: tb3 efx2.type, mode: step, wrap: true, when: knobs cc 46}
  - {from: knobs cc 42, to: tb3 efx2.slot1, mode: toggle, when: knobs cc 46}

  # Faders, if there are any: the filter and the distortion.
  - {from: knobs cc 0, to: tb3 cutoff}
  - {from: knobs cc 1, to: tb3 resonance}
  - {from: knobs cc 2, to: tb3 distortion.type}
  - {from: knobs cc 3, to: tb3 distortion.drive}
  - {from: knobs cc 41, to: tb3 distortion.switch, mode: toggle}

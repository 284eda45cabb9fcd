# yaml-language-server: $schema=mapping.schema.json
# TouchOSC's stock Simple layout plays the TB-3, and follows it.
# On the tablet, tap Browse in the OSC connection, choose the bridge, and set the receive port to 9000.
ports:
  ipad: {osc: 8000, reply: 9000}
  tb3:  {midi: TB-3, device: tb-3}

rules:
  # Page 1: the filter and the oscillators.
  - {from: ipad /1/fader1, to: tb3 cutoff}
  - {from: ipad /1/fader2, to: tb3 resonance}
  - {from: ipad /1/fader3, to: tb3 accent}
  - {from: ipad /1/fader4, to: tb3 decay}
  - {from: ipad /1/fader5, to: tb3 distortion.drive}
  - {from: ipad /1/toggle1, to: tb3 saw.switch}
  - {from: ipad /1/toggle2, to: tb3 square.switch}
  - {from: ipad /1/toggle3, to: tb3 white-noise.switch}
  - {from: ipad /1/toggle4, to: tb3 distortion.switch}

  # Page 2: sixteen pads play notes.
  - {from: ipad /2/push1..16, to: tb3 note C2..D#3}

  # Page 3: the XY pad is the TB-3's own ENV MOD pad, and two toggles switch the effects.
  - {from: ipad /3/xy/x, to: tb3 env-mod.x}
  - {from: ipad /3/xy/y, to: tb3 env-mod.y}
  - {from: ipad /3/toggle1, to: tb3 efx1.slot1}
  - {from: ipad /3/toggle2, to: tb3 efx2.slot1}

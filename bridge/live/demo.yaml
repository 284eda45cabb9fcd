# What `midi-bridge demo` runs. It puts a free port's number in place of the OSC port's.
ports:
  knobs: {midi: built-in player}
  drums: {midi: built-in drummer, device: td-17}
  tb3:   {midi: emulated TB-3, device: tb-3}
  daw:   {virtual: nowhere}
  osc:   {osc: "127.0.0.1:8000", expose: [tb3]}

rules:
  - {from: knobs cc 74, to: tb3 cutoff}
  - {from: knobs cc 71, to: tb3 resonance, curve: s}
  - {from: knobs cc 16..17, to: tb3 efx1.slot3..4}
  - {from: knobs cc 59, to: scene next, wrap: true}
  - {from: drums pedal, to: tb3 decay, input: [0, 90], range: [100, 20]}
  - {from: drums pad kick, to: tb3 accent}
  - {from: drums, to: daw}

scenes:
  intro:
    set: {tb3 efx1.type: delay, tb3 efx1.slot1: on, tb3 distortion.switch: off}
  build:
    set:
      tb3 efx1.type: phaser
      tb3 efx1.slot1: on
      tb3 distortion.switch: on
      tb3 distortion.type: Blues OD
      tb3 distortion.drive: 40
  drop:
    fade: 2s
    set: {tb3 efx1.type: chorus, tb3 efx1.slot1: on, tb3 distortion.switch: on, tb3 distortion.drive: 110}

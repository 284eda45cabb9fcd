# What `midi-bridge start` does with each instrument. A controller goes to the first of these that is there.
#   faders: what its faders move, in order      steps: what two buttons step through
#   effect: the slots that its knobs play       idle, wake: its type with no effect, and the one to start then
#   played: it is played from elsewhere, where the others are played on and so are forwarded to a DAW
tb-3:
  name: tb3
  played: true
  faders: [cutoff, resonance, accent, decay, effect, env-mod.x, env-mod.y]
  effect: efx1
  idle: bypass
  wake: delay
  steps: efx1.type
fp-3:
  name: piano
  faders: [master-volume, part1.reverb-send, part1.chorus-send]
  steps: part1.tone
# A drum module stores every change, so no fader is given one unasked.
td-17: {name: drums, steps: kit}
td-6v: {name: drums, steps: kit}

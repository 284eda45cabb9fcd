# yaml-language-server: $schema=mapping.schema.json
# The drummer plays the bass line: notes on the kick and toms, and the filter under the left foot.
ports:
  drums:
    midi: TD-17
    device: td-17
    pedal: {input: [0, 90], jitter: 2}
  tb3: {midi: TB-3, device: tb-3}

rules:
  - {from: drums pad kick, to: tb3 note C2}
  - {from: drums pad tom3, to: tb3 note Eb2}
  - {from: drums pad tom2, to: tb3 note G2}
  - {from: drums pad tom1, to: tb3 note C3}
  - {from: drums pedal, to: tb3 cutoff, range: [255, 40]} # an open hi-hat is an open filter
  - {from: drums pad snare, to: tb3 resonance} # the harder, the more
  - {from: drums pad crash1, to: tb3 distortion.switch, mode: toggle}
  - {from: drums pad aux.head, to: scene next}
  - {from: drums pad aux.rim, to: scene previous}

scenes:
  verse:
    set: {tb3 accent: 60}
  chorus:
    set: {tb3 accent: 220}

# Open and closed strokes share a note, and the sampler reads the pedal's CC 4 to tell how open they are.
base: ssd5
hihat.bow: 46
hihat.edge: 26

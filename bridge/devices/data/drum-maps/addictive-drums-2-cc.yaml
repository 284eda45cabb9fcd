# Open and closed strokes share a note, and the sampler reads the pedal's CC 4 to tell how open they are.
base: addictive-drums-2
hihat.bow: 8
hihat.edge: 7

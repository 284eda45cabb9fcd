# Toontrack Superior Drummer 3; layouts vary with the library.
# Note numbers: the community lists of nyoro-wrl/MIDI-Drum-Remapper.
# Which note goes with which pad is model-labelled.
base: ezdrummer-3

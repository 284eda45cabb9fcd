# Toontrack EZdrummer 3; layouts vary with the library.
# Note numbers: the community lists of nyoro-wrl/MIDI-Drum-Remapper.
# Which note goes with which pad is model-labelled.
kick: 36
snare.head: 38
snare.rim: 40
snare.xstick: 37
tom1.head: 48
tom1.rim: 82
tom2.head: 47
tom2.rim: 80
tom3.head: 43
tom3.rim: 75
hihat.bow.open: 14
hihat.edge.open: 25
hihat.bow.closed: 61
hihat.edge.closed: 22
hihat.pedal: 21
crash1.bow: 84
crash1.edge: 86
crash2.bow: 27
crash2.edge: 49
ride.bow: 51
ride.edge: 59
ride.bell: 53
choke crash1: 83
choke crash2: 50
choke ride: 118

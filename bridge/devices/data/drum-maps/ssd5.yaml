# Steven Slate Drums 5. Note numbers: the community lists of nyoro-wrl/MIDI-Drum-Remapper.
# Which note goes with which pad is model-labelled.
kick: 36
snare.head: 38
snare.rim: 40
snare.xstick: 37
tom1.head: 48
tom1.rim: 19
tom2.head: 47
tom2.rim: 17
tom3.head: 43
tom3.rim: 14
hihat.bow.open: 70
hihat.edge.open: 64
hihat.bow.closed: 42
hihat.edge.closed: 22
hihat.pedal: 44
crash1.bow: 91
crash1.edge: 55
crash2.bow: 92
crash2.edge: 57
ride.bow: 51
ride.edge: 59
ride.bell: 53
choke crash1: 54
choke crash2: 56
choke ride: 58

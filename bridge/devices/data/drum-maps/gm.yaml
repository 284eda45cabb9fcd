# General MIDI. Note numbers: the GM 1 percussion table, by way of phierceweb/groovebin.
# Which note goes with which pad is model-labelled.
kick: 36
snare.head: 38
snare.rim: 40
snare.xstick: 37
tom1.head: 48
tom2.head: 45
tom3.head: 43
tom4.head: 41
hihat.bow.open: 46
hihat.edge.open: 46
hihat.bow.closed: 42
hihat.edge.closed: 42
hihat.pedal: 44
crash1.bow: 49
crash1.edge: 49
crash2.bow: 57
crash2.edge: 57
ride.bow: 51
ride.edge: 59
ride.bell: 53

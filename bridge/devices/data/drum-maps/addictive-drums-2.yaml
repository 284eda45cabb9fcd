# XLN Addictive Drums 2. Note numbers: XLN's 2021 keymap, by way of phierceweb/groovebin.
# Which note goes with which pad is model-labelled.
kick: 36
snare.head: 38
snare.rim: 37
snare.xstick: 42
tom1.head: 71
tom1.rim: 72
tom2.head: 69
tom2.rim: 70
tom3.head: 65
tom3.rim: 66
hihat.bow.open: 55
hihat.edge.open: 55
hihat.bow.closed: 49
hihat.edge.closed: 50
hihat.pedal: 48
crash1.bow: 77
crash1.edge: 77
crash2.bow: 79
crash2.edge: 79
ride.bow: 60
ride.edge: 62
ride.bell: 61
choke crash1: 78
choke crash2: 80
choke ride: 63

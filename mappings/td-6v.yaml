# yaml-language-server: $schema=mapping.schema.json
# A TD-6V into a General MIDI drum kit. Its port is that of the MIDI interface which it is cabled to.
ports:
  drums:
    midi: UM-ONE # 'midi-bridge ports' lists the names
    device: td-6v
    # 'midi-bridge calibrate UM-ONE --device td-6v' prints the pad and pedal settings that go here.
  daw: {virtual: Bridge}

rules:
  - from: drums
    to: daw
    drop: [program] # a kit change would change the sound
    map:
      base: gm
      aux: 56 # a cowbell

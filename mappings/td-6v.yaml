# yaml-language-server: $schema=mapping.schema.json
# A TD-6V into a General MIDI drum kit. The module has no USB, so name the MIDI interface that it is on.
ports:
  drums:
    midi: UM-ONE # 'midi-bridge ports' lists the names
    device: td-6v
    pads:
      all: {retrigger: 15ms} # a softer hit this soon after another is the pad bouncing
  daw: {virtual: Bridge}

rules:
  - from: drums
    to: daw
    drop: [program] # a kit change would change the sound
    map:
      base: gm
      aux: 56 # a cowbell

# yaml-language-server: $schema=mapping.schema.json
# A TD-17 into any General MIDI drum kit. Sent unchanged, its hi-hat edges would be silent,
# its crash edges a splash and a china, and a tom rim a vibraslap.
ports:
  drums: {midi: TD-17, device: td-17}
  daw: {virtual: Bridge} # for a sound module, write {midi: ITS NAME}

rules:
  # General MIDI has no note for the aux pad and no hi-hat pedal, and a kit change would change the sound.
  - {from: drums, to: daw, map: gm, drop: [pad aux, choke aux, pedal, program]}

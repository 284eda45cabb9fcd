# yaml-language-server: $schema=mapping.schema.json
# The TD-17 into a DAW, untouched. In the DAW, choose the MIDI input called Bridge.
# Windows has no virtual ports: make one with a loopback driver, and write 'midi: Bridge' below.
ports:
  drums: {midi: TD-17, device: td-17}
  daw:   {virtual: Bridge}

rules:
  - {from: drums, to: daw}

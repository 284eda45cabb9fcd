# yaml-language-server: $schema=mapping.schema.json
# A TD-17 into a drum sampler, less its false hits. 'midi-bridge calibrate' fits the settings to your kit.
ports:
  drums:
    midi: TD-17
    device: td-17
    pedal:
      input: [0, 90] # closed is 90 on the modules that were measured, and samplers expect 127
    pads:
      hihat: {stomp-guard: true} # the false notes after a stomp or an edge stroke
      hihat.bow.open: {threshold: 23} # and the soft one just before a stomp
  daw: {virtual: Bridge}

rules:
  # Or superior-drummer-3, addictive-drums-2, ssd5 or hydrogen.
  # With ezdrummer-3-cc and the like, the sampler follows the pedal through every degree of open.
  - {from: drums, to: daw, map: ezdrummer-3}

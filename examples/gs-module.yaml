# A device file for a GS sound module: a few parameters, with the addresses of the FP-3's MIDI implementation.
# In a mapping:   synth: {midi: My Module, device: gs-module.yaml}
name: GS module
model: 42
address-bytes: 3
pace: 40ms
readable: false

blocks:
  - at: 40 00 00
    global: true
    parameters:
      master-tune: {at: 00, bytes: 4, raw: [24, 2024], step: 0.1, offset: -102.4, unit: cent, hertz: 440}
      master-volume: {at: 04}
      key-shift: {at: 05, raw: [40, 88], offset: -64, unit: semitone}

  - name: part*
    each: [1, 2, 3, 4]
    channels: [1, 2, 3, 4]
    at: 40 11 14
    stride: 01 00
    global: true
    parameters:
      assign-mode: {at: 00, labels: [SINGLE, LIMITED-MULTI, FULL-MULTI]}
      use-for-rhythm-part: {at: 01, labels: [OFF, MAP1, MAP2]}
      volume: {cc: 7}

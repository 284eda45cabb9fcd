"""Everything that the format allows loads, and means what it says."""

import pytest

from bridge.mapping.endpoints import Names
from tests.desk import Desk, mapping_of

WHOLE = """
version: 1
ports:
  knobs: {midi: {in: nano In, out: nano Out}, nth: 2, channel: 3, pace: none}
  tb3:   {midi: TB-3, device: TB3, id: 17, assume: {efx1.type: delay}, pace: din}
  piano: {midi: UM-ONE, device: fp-3, pace: 25ms}
  ipad:  {osc: 8000, reply: 9000, allow: [127.0.0.1, 127.0.0.0/8], expose: [tb3, drums]}
  wire:  {osc: "127.0.0.1:8001", transport: tcp}
  slip:  {osc: 127.0.0.1:8002, transport: slip}
  daw:   {virtual: Bridge}
  drums:
    midi: TD-17
    device: td-17
    pedal: {input: [90, 0], curve: exp, jitter: 2, thin: hits}
    pads:
      all:   {threshold: 8, retrigger: 20ms}
      tom1:  {crosstalk: 30%}
      snare: {velocity: {range: [20, 127], curve: log}}
      hihat: {stomp-guard: true}
      aux.head: {note: 31}
rules:
  - {from: knobs cc 16..23, to: tb3 efx1.slot2..9}
  - {from: knobs cc 41, to: tb3 distortion.switch, mode: toggle, feedback: true}
  - {from: ipad /3/xy1 2, to: tb3 env-mod.y, curve: [[0, 0], [0.5, 0.2], [1, 1]]}
  - {from: ipad /radio, to: [tb3 cutoff, {to: tb3 accent, range: [0, 90]}], input: [0, 10], curve: 1.5}
  - {from: ipad /kit, to: drums kit, direct: true}
  - {from: drums pedal, to: tb3 resonance, range: [200, 40], curve: s, glide: 200ms}
  - {from: drums pad kick, to: daw note C2, length: 50ms}
  - {from: knobs cc 1, to: drums kit, mode: step, step: -1, wrap: true, press: double}
  - {from: knobs cc 2, to: tb3 decay, encoder: twos-complement, step: 4}
  - {from: knobs cc 3, to: tb3 dt1 10 00 0A 08, nibbles: 2, takeover: scale}
  - {from: knobs cc 4, to: tb3 effect, mode: hold, when: [knobs cc 5, not scene drop, knobs cc 6 = 1..9]}
  - {from: knobs cc 7, to: tb3 efx1.type, value: DD, when: tb3 distortion.type = Blues OD}
  - {from: knobs cc 8, to: [scene next, scene previous, scene intro, scene, panic, tb3 refresh]}
  - {from: tb3 cutoff, to: wire /cutoff}
  - {from: lfo square 0.5hz, to: daw sysex F0 7D 01 vv F7}
  - {from: lfo triangle 1/4, clock: daw, to: daw bend}
  - {from: piano note C1..B2, to: daw ch 3, transpose: -12, velocity: {range: [20, 127], curve: log}}
  - {from: knobs, to: daw, only: [clock, transport, sysex, sensing, cc], drop: [mapped], feedback: false}
  - from: drums
    to: daw
    drop: [pad aux]
    map: {base: gm, crash1.edge: 49, hihat.bow: {0: 46, 40: 23, 100: 42}, choke crash1: 83}
scenes:
  intro:
    set: {tb3 efx1.type: delay, tb3 distortion.type: Blues OD, drums kit: 12, drums kit.volume: -12.5 dB}
  drop:
    fade: 2s
    set: {piano master-tune: 442 Hz, piano part1.scale: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]}
    rules:
      - {from: drums pad kick, to: tb3 accent}
"""
PARAMETERS = {
    "tb3": "cutoff resonance accent effect env-mod.x env-mod.y tuning decay volume saw.switch saw.level "
    "distortion.switch distortion.type distortion.drive distortion.tone efx1.type efx1.slot3 efx1.delay.time "
    "efx2.reverb.time engine.lfo.rate engine.vcf.sustain",
    "drums": "kit kit.volume kit12.volume kit.snare.head.pan kit.snare.head.tuning kit.snare.head.eq.switch "
    "kit.snare.head.sub.volume kit.ambience.level kit.mfx.type kit.mfx.slot3 kit.mfx.delay.feedback "
    "trigger.snare.threshold click.level",
    "td6": "kit kit.volume kit1.snare.pan kit.snare.head.pitch trigger.snare.threshold master-tune",
    "piano": "master-tune master-volume key-shift reverb.macro efx.type part1.tone part1.scale.c-sharp "
    "part1.scale part10.voice-reserve",
}


def test_every_key_together():
    desk = Desk(WHOLE, emulate=True)
    assert "daw 92 18 7F" in desk.play("piano 90 24 7F")
    assert desk.engine.scene == "intro"


@pytest.mark.parametrize("port", PARAMETERS)
def test_the_usual_parameters(port):
    names = PARAMETERS[port].split()
    rules = mapping_of(f"- {{from: knobs cc 1, to: [{', '.join(f'{port} {n}' for n in names)}]}}").rules
    assert [rule.target.name for rule in rules if not rule.implied_by] == names


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("KNOBS CH02 CC074", "knobs ch 2 cc 74"),
        ("knobs channel 2 CC#74", "knobs ch 2 cc 74"),
        ("knobs  cc 1  14-bit", "knobs cc 1 14bit"),
        ("knobs nrpn 300 7bit", "knobs nrpn 300 7bit"),
        ("knobs rpn 0 14bit", "knobs rpn 0"),
        ("keys note C2", "keys note 36"),
        ("keys note B♭3", "keys note 58"),
        ("keys note A#-1..B-1", "keys note 10, keys note 11"),
        ("keys pressure 60", "keys pressure 60"),
        ("keys program 128", "keys program 128"),
        ("keys ch 3..2", "keys ch 3, keys ch 2"),
        ("ipad /1/fader9..10 2", "ipad /1/fader9 2, ipad /1/fader10 2"),
        ("ipad /Ch/09..10", "ipad /Ch/09, ipad /Ch/10"),
        ("tb3 ENV_MOD.X", "tb3 env-mod.x"),
        ("tb3 env mod.x", "tb3 env-mod.x"),
        ("tb3 efx1..2.type", "tb3 efx1.type, tb3 efx2.type"),
        ("tb3 dt1 10H 00H 0aH 08H", "tb3 dt1 10 00 0A 08"),
        ("tb3 dt1 10 00 0A 09..0A", "tb3 dt1 10 00 0A 09, tb3 dt1 10 00 0A 0A"),
        ("drums kit012.volume", "drums kit12.volume"),
        ("drums pad Hi-Hat.bow.open", "drums pad hihat.bow.open"),
        ("td6 pad tom3..4.head", "td6 pad tom3.head, td6 pad tom4.head"),
        ("synth sysex 0xF0, 0x7D, VV, 0xF7", "synth sysex F0 7D vv F7"),
        ("Scene slow_opening", "scene Slow Opening"),
        ("lfo saw 2/6", "lfo saw 1/3"),
        ("lfo saw 1/16", "lfo saw 1/16"),
        ("lfo saw 25/1", "lfo saw 25/1"),
        ("lfo saw 99/1", "lfo saw 99/1"),
        ("LFO Sine .5 Hz", "lfo sine 0.5hz"),
    ],
)
def test_endpoints_as_typed(typed, meant):
    names = Names(mapping_of("rules:").ports, ["Slow Opening"])
    assert ", ".join(map(str, names.endpoints(typed))) == meant


def test_leading_zeros_in_an_address_are_not_octal():
    port = mapping_of("ports: {a: {osc: 08000, reply: 127.000.000.010:9000, allow: 127.0.0.010}}").ports["a"]
    assert (port.listen, port.reply, str(*port.allow)) == (("", 8000), ("127.0.0.10", 9000), "127.0.0.10/32")

"""What must hold for any input to each parser. The property tests and the fuzzer both call these."""

import contextlib
import functools

import mido

from bridge.devices.syx import checked_writes, parse_syx
from bridge.faults import BridgeError
from bridge.files.disk import decode_text
from bridge.mapping.advice import warnings_for
from bridge.mapping.endpoints import Names
from bridge.mapping.loader import load_mapping
from bridge.midi.stream import StreamParser
from bridge.replay.events import read_events
from bridge.replay.simulation import Simulation
from tests.desk import PORTS, mapping_of, tb3

ENDPOINTS = [
    "knobs", "knobs ch 2 cc 74", "knobs cc 1 14bit", "knobs nrpn 300 7bit", "knobs rpn 0", "keys note C1..B2",
    "keys bend", "keys pressure 60", "keys program 5", "keys clock", "ipad /1/fader1..8 2", "lfo saw 1/4",
    "tb3 efx1.slot2..9", "drums kit12.volume", "drums pad snare.rim", "drums pedal", "drums choke crash1",
    "tb3 dt1 10 00 0A 08", "synth sysex F0 7D 01 vv F7", "scene next", "scene intro", "panic", "tb3 refresh",
    "lfo sine 0.5hz",
]  # fmt: skip
RULES = """
rules:
  - {from: knobs cc 16..19, to: tb3 efx1.slot2..5, curve: exp, takeover: pickup, glide: 20ms}
  - {from: knobs cc 41, to: tb3 distortion.switch, mode: toggle, when: [not knobs cc 1 = 0..63]}
  - {from: ipad /3/xy1 2, to: [tb3 env-mod.y, {to: tb3 accent, range: [90, 0]}], input: [0, 10]}
  - &pass {from: drums, to: daw, map: {crash1.edge: 49, hihat.bow: {0: 46, 100: 42}}, drop: [pad aux]}
  - {<<: *pass, to: synth ch 3, transpose: 12, velocity: {range: [20, 127], curve: [[0, 0], [1, 1]]}}
  - {from: knobs cc 59, to: scene next, press: long}
scenes:
  intro: {set: {tb3 efx1.type: delay, drums kit: 12, ipad /label: "x"}, fade: 2s}
  drop:
    rules:
      - {from: drums pad kick, to: synth note C2, length: 50ms}
"""
EVENTS = """1000 knobs B0 10 7F 11 00
1010 knobs ch 2 cc 41 = 64  # a remark
1020 ipad /3/xy1 0.25 1.0
1030 ipad /3/xy1 2 = 0.5
1040 drums pad kick = 100
1050 tb3 efx1.type = delay
1060 drums unplug
1070 tb3 sysex F0 7D 01 F7
1080 tb3 dt1 10 00 0A 08 = 3
1090 ipad /bridge/scene "drop" true <0A>
"""
_DUMP = tb3("00 10 00 00", "0F 0F") + "\n" + tb3("00 20 10 01", "03")


@functools.cache
def _mapping():
    return mapping_of(RULES)


def midi_stream(data):
    """Only whole messages come out, and the same ones however the bytes are cut up."""
    messages, size, parser = StreamParser().feed(data), 1 + len(data) % 7, StreamParser()
    assert messages == [m for at in range(0, len(data), size) for m in parser.feed(data[at : at + size])]
    for message in messages:
        assert bytes(mido.Message.from_bytes(message).bytes()) == message


def endpoint(data):
    """An endpoint, as it is shown, reads back as itself."""
    names = Names(_mapping().ports, _mapping().scenes)
    try:
        found = names.endpoints(decode_text(data, "-"))
    except BridgeError:
        return
    for each in found[0], found[-1]:
        assert [str(again) for again in names.endpoints(str(each))] == [str(each)]


def mapping(data):
    """It is refused with a place, or it runs."""
    try:
        loaded = load_mapping("no-folder/set.yaml", decode_text(data, "no-folder/set.yaml"))
    except BridgeError as error:
        assert str(error).split("\n")[0].count(":") >= 2, error
        return
    warnings_for(loaded)
    list(Simulation(loaded).lines([]))


def syx(data):
    device = _mapping().ports["tb3"].device
    with contextlib.suppress(BridgeError):
        for write in checked_writes(parse_syx(data, "-"), device, 0x10, "-"):
            assert write[1:-1].isascii() and sum(write[7:-1]) % 128 == 0


def event_text(data):
    """Events, as they are recorded, read back as themselves, and they play."""
    try:
        events = read_events(decode_text(data, "-"), "-", _mapping())
    except BridgeError:
        return
    lines = [event.text() for event in events]
    assert [event.text() for event in read_events("\n".join(lines), "-", _mapping())] == lines
    list(Simulation(_mapping()).lines(event._replace(time=event.time % 10) for event in events))


SEEDS = {
    midi_stream: [bytes.fromhex("90 3C F8 40 3C 00 F0 41 10 F8 01 F7 C0 05 F2 01 02 F6")],
    endpoint: [text.encode() for text in ENDPOINTS],
    mapping: [(PORTS + RULES).encode()],
    syx: [_DUMP.encode(), bytes.fromhex(_DUMP)],
    event_text: [EVENTS.encode()],
}

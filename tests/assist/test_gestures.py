"""What learn makes of the bytes that each kind of control sends."""

from pathlib import Path

import pytest

import bridge
from bridge.assist.gestures import identify, osc_moves, settled
from bridge.assist.targets import Targets
from bridge.faults import BridgeError
from bridge.mapping.loader import load_mapping
from bridge.midi.stream import StreamParser
from bridge.replay.traffic import Traffic

RIG = """
ports:
  knobs: {midi: nano}
  tb3: {midi: TB-3, device: tb-3}
  drums: {midi: TD-17, device: td-17, pads: {aux.head: {note: 31}}}
  ipad: {osc: "127.0.0.1:8000"}
scenes: {intro: , Acid drop: }
"""
MAPPING = load_mapping(Path("rig.yaml"), RIG)
TARGETS = Targets(MAPPING)
KNOB, BUTTON = "B0 4A 10 4A 11 4A 13", "B0 29 7F 29 00"


def moves(sent, port="knobs"):
    if isinstance(sent, list):
        return [move for address, *values in sent for move in osc_moves("ipad", address, values)]
    traffic = Traffic(MAPPING.ports[port])
    return [move for move in map(traffic.move, StreamParser().feed(bytes.fromhex(sent))) if move]


@pytest.mark.parametrize(
    ("sent", "endpoint", "words"),
    [
        (KNOB, "ch 1 cc 74", "a knob or fader"),
        ("F8 F8 FE F8 B0 4A F8 10 FE", "ch 1 cc 74", "a knob or fader"),
        ("B0 4A 3E 4A 3F 4A 41 4A 42", "ch 1 cc 74", "a knob or fader"),
        ("B0 4A 7D 4A 7E 4A 7F", "ch 1 cc 74", "a knob or fader"),
        ("B0 4A 02 4A 01 4A 00", "ch 1 cc 74", "a knob or fader"),
        ("B0 4A 00 4A 30 4A 7F", "ch 1 cc 74", "a knob or fader"),
        ("B0 01 05 02 10 02 11 02 12", "ch 1 cc 2", "a knob or fader"),
        ("B0 20 10 20 11 20 12", "ch 1 cc 32", "a knob or fader"),
        ("B3 01 10 21 00 01 10 21 40 01 11 21 00", "ch 4 cc 1 14bit", "a 14-bit knob or fader"),
        ("B0 21 70 21 78 01 11 21 00 21 08", "ch 1 cc 1 14bit", "a 14-bit knob or fader"),
        ("B0 21 70 01 10 21 00 01 11", "ch 1 cc 1 14bit lsb-first", "a 14-bit knob or fader"),
        ("B0 63 02 62 2C 06 10 26 00 06 10 26 20 65 7F 64 7F", "ch 1 nrpn 300", "an NRPN control"),
        ("B0 63 02 62 2C 06 10 63 02 62 2C 06 11", "ch 1 nrpn 300 7bit", "an NRPN control"),
        ("B0 65 00 64 00 06 02 26 00", "ch 1 rpn 0", "an RPN control"),
        ("B0 65 7F 64 7F 06 10 06 11", "ch 1 cc 6", "a knob or fader"),
        ("B0 10 01 10 7F", "ch 1 cc 16", "an encoder (twos-complement)"),
        ("B0 10 01 10 01 10 03 10 03 10 7F 10 7F", "ch 1 cc 16", "an encoder (twos-complement)"),
        ("B0 10 41 10 41 10 3F", "ch 1 cc 16", "an encoder (offset)"),
        ("B0 10 01 10 41", "ch 1 cc 16", "an encoder (sign-bit)"),
        (BUTTON, "ch 1 cc 41", "a button"),
        ("B0 29 7F 29 7F", "ch 1 cc 41", "a button"),
        ("90 24 7F 80 24 40", "ch 1 note 36", "a button"),
        ("99 24 50 D9 10 D9 20 D9 30 D9 40 D9 00 99 24 00", "ch 10 note 36", "a key or pad"),
        ("90 68 7F E0 00 10 00 11 00 12 00 13 90 68 00", "ch 1 bend", "a bend wheel or fader"),
        ("B0 00 01 20 02 C0 04", "ch 1 program 5", "a button"),
    ],
)
def test_controls_are_told_apart(sent, endpoint, words):
    control = identify(moves(sent))
    assert (str(control.endpoint), str(control), control.doubt) == (f"knobs {endpoint}", words, "")


@pytest.mark.parametrize(
    ("sent", "endpoint"),
    [
        ("99 26 60 89 26 40", "pad snare.head"),
        ("99 30 08 99 26 60", "pad snare.head"),
        ("B9 04 20 99 2E 60", "pad hihat.bow.open"),
        ("B9 04 10 04 20 04 40 04 5A 99 2C 50", "pedal"),
        ("A9 31 7F A9 37 7F A9 31 00 A9 37 00", "choke crash1"),
        ("99 1F 40", "pad aux.head"),
    ],
)
def test_a_drum_module_is_heard_by_pad(sent, endpoint):
    assert str(identify(moves(sent, "drums")).endpoint) == f"drums {endpoint}"


@pytest.mark.parametrize(
    "sent",
    [
        "F8 FE FA FC F0 7D 01 F7",
        "80 24 40 B0 29 00",
        [("/ping",), ("/accxyz", 0.1, 0.2, 0.9), ("/1/a/z", 1.0)],
    ],
)
def test_housekeeping_and_releases_are_no_control(sent):
    assert identify(moves(sent)) is None


@pytest.mark.parametrize(
    ("first", "then", "kind", "encoding"),
    [
        ("B0 10 01 10 01", "B0 10 7F", "encoder", "twos-complement"),
        ("B0 10 01 10 01", "B0 10 41", "encoder", "sign-bit"),
        ("B0 10 41", "B0 10 3F", "encoder", "offset"),
        ("B0 10 41", "B0 10 01", "encoder", "sign-bit"),
        ("B0 10 41", "B0 10 40 10 3F 10 3E", "knob", ""),
        ("B0 10 7F", "B0 10 01", "encoder", "twos-complement"),
        ("B0 10 7F", "B0 10 00", "switch", ""),
        ("B0 10 7F", "B0 10 7F", "trigger", ""),
        ("B0 10 7F", "B0 10 00 10 7F 10 00", "button", ""),
        ("B0 10 7F", "", "switch", ""),
    ],
)
def test_a_second_move_settles_a_doubt(first, then, kind, encoding):
    control = identify(moves(first))
    assert control.doubt
    control = settled(control, moves(then))
    assert (control.sort, control.encoding, control.doubt) == (kind, encoding, "")


@pytest.mark.parametrize(
    ("sent", "typed", "rule"),
    [
        (KNOB, "cutoff", "knobs ch 1 cc 74, to: tb3 cutoff"),
        (KNOB, "drums cc 7", "knobs ch 1 cc 74, to: drums cc 7"),
        (KNOB, "Env Mod X", "knobs ch 1 cc 74, to: tb3 env-mod.x"),
        (BUTTON, "dist switch", "knobs ch 1 cc 41, to: tb3 distortion.switch, mode: toggle"),
        (BUTTON, "efx1.type", "knobs ch 1 cc 41, to: tb3 efx1.type, mode: step, wrap: true"),
        (BUTTON, "accent", "knobs ch 1 cc 41, to: tb3 accent, mode: hold"),
        (BUTTON, "acid", "knobs ch 1 cc 41, to: scene acid-drop"),
        (BUTTON, "next", "knobs ch 1 cc 41, to: scene next"),
        (BUTTON, "panic", "knobs ch 1 cc 41, to: panic"),
        ("B0 29 7F", "saw.switch", "knobs ch 1 cc 41, to: tb3 saw.switch"),
        ("B0 10 41 10 3F", "reso", "knobs ch 1 cc 16, to: tb3 resonance, encoder: offset"),
        ("99 24 50", "accent", "knobs ch 10 note 36, to: tb3 accent"),
        ("C0 04", "kit", "knobs ch 1 program, to: drums kit"),
        ("C0 04", "intro", "knobs ch 1 program 5, to: scene intro"),
        ([("/xy", 0.5, 0.1), ("/xy", 0.51, 0.4), ("/xy", 0.52, 0.9)], "decay", "ipad /xy 2, to: tb3 decay"),
        ([("/f/z", 1.0), ("/f", 3.0), ("/f", 127.0)], "decay", "ipad /f, to: tb3 decay, input: [0, 127]"),
        ([("/r", 1), ("/r", 3)], "efx1.type", "ipad /r, to: tb3 efx1.type, direct: true"),
        ([("/b", 1.0), ("/b", 0.0)], "saw.switch", "ipad /b, to: tb3 saw.switch, mode: toggle"),
    ],
)
def test_the_rule_suits_the_control_and_its_target(sent, typed, rule):
    written = TARGETS.rule(identify(moves(sent)), TARGETS.find(typed)[0])
    assert written.lower().replace("acid drop", "acid-drop") == f"{{from: {rule}}}"
    assert load_mapping(Path("rig.yaml"), f"{RIG}rules: [{written}]").rules[0].implied_by == ""


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("cutof9", "did you mean 'cutoff'"), ("tb3 cc 200", "must be 0-127"), ("...", "nothing has")],
)
def test_a_name_that_fits_nothing_gets_advice(typed, advice):
    with pytest.raises(BridgeError, match=advice):
        TARGETS.find(typed)


@pytest.mark.parametrize("address", ["/my fader", "/a*", "/a1..4", "/a 2"])
def test_an_address_that_a_rule_would_misread_is_refused(address):
    with pytest.raises(BridgeError, match="plain address"):
        TARGETS.rule(identify(moves([(address, 0.5)])), TARGETS.find("cutoff")[0])


@pytest.mark.parametrize(
    ("sent", "last"),
    [
        ("B3 01 10 21 00 01 7F 21 7F", 255),
        ("B0 21 70 01 10 21 7F 01 7F", 255),
        ("B0 63 02 62 2C 06 10 26 00 06 7F 26 7F", 255),
        ("B0 63 02 62 2C 06 10 06 7F", 255),
        ("B0 10 01 10 01 10 01 10 7F", 130),
        ("B0 10 41 10 41 10 41 10 3F", 130),
        ("B0 10 01 10 01 10 01 10 41", 130),
    ],
)
def test_the_engine_reads_the_control_as_learn_did(tmp_path, sent, last):
    rule = TARGETS.rule(identify(moves(sent)), TARGETS.find("cutoff")[0])
    (path := tmp_path / "rig.yaml").write_text(f"{RIG}rules: [{rule}]")
    lines = bridge.simulate(path, f"5000 knobs {sent}")
    assert [line for line in lines if "# cutoff" in line][-1].endswith(f"= {last}")

import pytest

from bridge.faults import BridgeError
from bridge.replay.events import read_events
from tests.desk import mapping_of, tb3


def read(text):
    return [event.text() for event in read_events(text, "night", mapping_of("rules:"))]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("knobs B0 4A 7F", "knobs B0 4A 7F"),
        ("KNOBS\t0xb0, 0x4a, 0x7f\t# a = b", "knobs B0 4A 7F"),
        ("knobs b04a7f", "knobs B0 4A 7F"),
        ("knobs CC 74", "knobs CC 74"),
        ("knobs cc74=64", "knobs B0 4A 40"),
        ("knobs ch 16 cc 1 14bit = 129", "knobs BF 01 01 BF 21 01"),
        ("keys note C#4 = 100", "keys 90 3D 64"),
        ("keys note 60 = 0", "keys 80 3C 00"),
        ("keys bend = -8192", "keys E0 00 00"),
        ("keys pressure 60 = 5", "keys A0 3C 05"),
        ("keys program 5", "keys C0 04"),
        ("keys program = 5", "keys C0 04"),
        ("keys clock", "keys F8"),
        ("keys sysex F0 7D F7", "keys F0 7D F7"),
        ("keys Unplug", "keys unplug"),
        ("drums pad snare = 100", "drums 99 26 64"),
        ("drums pedal = 90", "drums B9 04 5A"),
        ("tb3 distortion.type = Blues OD", "tb3 F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7"),
        ("tb3 dt1 10 00 0A 08 = 3", "tb3 " + tb3("10 00 0A 08", "03")),
        ('ipad /a 1 1.0 true "a 1,5 b" # 1,5', 'ipad /a 1 1.0 true "a 1,5 b"'),
        ("ipad /xy 2 = 0.5", "ipad /xy nil 0.5"),
    ],
)
def test_payloads(typed, meant):
    assert read(f"1.5 {typed}") == [f"1.500 {meant}"]


def test_events_are_put_in_order_of_time_and_ties_keep_theirs():
    assert read("# x\n\n9 keys FC\n1 keys FB\n1 keys FA") == [
        "1.000 keys FB",
        "1.000 keys FA",
        "9.000 keys FC",
    ]


BAD = [
    ("1 knobs", 1, "a line is MILLISECONDS PORT PAYLOAD"),
    ("knobs B0 4A 7F", 1, "is not a number"),
    ("1,5 knobs F8", 1, "write decimals with a point"),
    ("-1 knobs F8", 1, "count milliseconds from 0"),
    ("  1  knob F8", 6, "did you mean 'knobs'?"),
    ("1 knobs B0 4A 7", 9, "'7' is not a hex byte"),
    ("1 knobs cc 74", 9, "has no '='"),
    ("1 knobs cc 74 64", 9, "has no '='"),
    ("1 knobs cc 74 = 128", 9, "out of range"),
    ("1 knobs cc 74 = 0.5", 9, "write a whole number"),
    ("1 knobs program 5 = 7", 9, "is not a message"),
    ("1 knobs sysex F0 vv F7", 9, "is not a message"),
    ("1 tb3 cutof = 3", 7, "did you mean 'cutoff'?"),
    ("1 ipad /a 0,5", 8, "write decimals with a point"),
    ("1 ipad B0 4A 7F", 8, "is not an OSC address"),
]


def test_every_faulty_line_is_reported_with_its_place():
    with pytest.raises(BridgeError) as caught:
        read("\n".join(line for line, _, _ in BAD))
    for number, (fault, (_, column, words)) in enumerate(zip(caught.value.faults, BAD, strict=True), 1):
        assert str(fault).startswith(f"night:{number}:{column}: ") and words in fault.message

import pytest

from bridge.mapping.loader import load_mapping
from bridge.midi.stream import StreamParser
from bridge.replay.traffic import Traffic

PORTS = "ports: {any: {midi: UM-ONE}, tb3: {device: tb-3}, td17: {device: td-17}}\n"
TD17_KIT_2 = "F0 41 10 00 00 00 4B 12 00 00 00 00 01 7F F7"


@pytest.mark.parametrize(
    ("port", "sent", "last"),
    [
        ("any", "B0 4A 40", "ch 1 cc 74 = 64"),
        ("any", "B0 01 40 21 08", "ch 1 cc 33 = 8  # cc 1 14bit = 8200"),
        ("any", "B0 63 02 62 2C 06 40", "ch 1 cc 6 = 64  # nrpn 300 7bit = 64"),
        ("any", "B0 63 02 62 2C 06 40 26 01", "ch 1 cc 38 = 1  # nrpn 300 = 8193"),
        ("any", "E1 00 40", "ch 2 bend = 0"),
        ("any", "C0 04", "ch 1 program = 5"),
        ("any", "99 26 64", "ch 10 note 38 = 100"),
        ("any", "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7", "cutoff = 255"),
        ("any", f"{TD17_KIT_2} 99 26 64", "pad snare.head = 100  # ch 10 note 38"),
        ("tb3", "B1 4A 7F", "ch 2 cc 74 = 127  # cutoff = 255"),
        ("td17", TD17_KIT_2, "kit = 2"),
        ("td17", "B9 04 5A", "pedal = 90  # ch 10 cc 4"),
        ("td17", "A9 31 7F", "choke crash1 = 127  # ch 10 pressure 49"),
    ],
)
def test_a_line_names_a_source_that_a_rule_takes(port, sent, last):
    traffic = Traffic(load_mapping("rig.yaml", PORTS).ports[port])
    assert [traffic.line(message) for message in StreamParser().feed(bytes.fromhex(sent))][-1] == last
    if port != "any" or "F0" not in sent:
        source = f"{port} {last.partition(' = ')[0]}"
        [rule] = load_mapping("rig.yaml", f"{PORTS}rules: [{{from: {source}, to: tb3 decay}}]").rules
        assert str(rule.source) == source


def test_sysex_that_holds_no_value_is_shown_as_bytes():
    traffic = Traffic(load_mapping("rig.yaml", PORTS).ports["any"])
    assert traffic.line(bytes.fromhex("F0 7D 01 F7")) == "sysex F0 7D 01 F7"
    assert traffic.line(bytes.fromhex(TD17_KIT_2.replace("7F", "00"))).endswith(
        "# bad checksum at 00 00 00 00"
    )

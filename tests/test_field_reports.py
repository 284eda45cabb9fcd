"""Faults that people have reported in other MIDI and OSC programs, with the reports' own bytes.

Those about ports are in tests/live/midi, about sockets in tests/live/osc,
and about drums in tests/engine/inputs.
"""

import itertools

import pytest

from bridge import limits
from bridge.faults import BridgeError
from bridge.mapping.loader import load_mapping
from bridge.midi.stream import StreamParser
from tests.desk import Desk, mapping_of, roland, tb3, td17
from tests.reading import command, faults_of

THRU = "- {from: keys, to: synth}"


def values(sent):
    """The last byte of each controller sent to the synth."""
    return [int(line[-2:], 16) for line in sent.to("synth")]


# Notes, pedals and scenes


def test_report_01_a_reload_transposes_while_a_key_is_held():
    desk = Desk(THRU)
    assert desk.play("keys 90 3C 64") == ["synth 90 3C 64"]
    assert desk.reload("- {from: keys, to: synth, transpose: 12}") == []
    assert desk.play("keys 80 3C 00", "keys 90 3C 64") == ["synth 80 3C 00", "synth 90 48 64"]


def test_report_01_a_scene_transposes_while_a_key_is_held():
    desk = Desk("""
        rules: [{from: knobs cc 1, to: scene next}]
        scenes:
          low:  {rules: [{from: keys, to: synth}]}
          high: {rules: [{from: keys, to: synth, transpose: 12}]}
    """)
    sent = desk.play("keys 90 3C 64", "knobs B0 01 7F", "keys 80 3C 00", "keys 90 3C 64")
    assert sent.to("synth") == ["90 3C 64", "80 3C 00", "90 48 64"]


def test_report_02_velocity_0_is_no_second_press():
    desk = Desk("- {from: keys note 36, to: synth cc 80, mode: toggle}")
    assert desk.play("keys 90 24 7F", "keys 90 24 00") == ["synth B0 50 7F"]


@pytest.mark.parametrize(
    ("velocity", "softest"), [("{range: [20, 127]}", "14"), ("{range: [0, 9], curve: 9}", "01")]
)
def test_report_02_a_curve_keeps_hits_and_releases_apart(velocity, softest):
    desk = Desk(f"- {{from: keys, to: synth, velocity: {velocity}}}")
    assert desk.play("keys 90 24 01", "keys 90 24 00").to("synth") == [f"90 24 {softest}", "90 24 00"]


def test_report_02_a_threshold_lets_the_release_through():
    desk = Desk("""
        ports: {kit: {midi: TD-17, device: td-17, pads: {all: {threshold: 10}}}, daw: {virtual: DAW}}
        rules: [{from: kit, to: daw}]
    """)
    sent = desk.play("kit 99 24 7F", "kit 99 24 00", "kit 99 24 09", "kit 99 24 00")
    assert sent.to("daw") == ["99 24 7F", "99 24 00"]


@pytest.mark.parametrize("ending", ["panic", "quit", "unplug"])
def test_report_03_the_note_and_the_pedal_are_both_let_go(ending):
    desk = Desk(f"{THRU}\n- {{from: knobs cc 1, to: panic}}")
    desk.play("keys B0 40 7F", "keys 90 3C 64")
    if ending == "quit":
        desk.engine.stop(desk.simulation.now)
    sent = desk.play({"panic": "knobs B0 01 7F", "quit": 100, "unplug": "keys unplug"}[ending]).to("synth")
    assert {"80 3C 00", "B0 40 00"} <= set(sent)
    assert ({"B0 7B 00", "B0 78 00"} <= set(sent)) == (ending == "panic")


def test_report_04_running_status_and_clock():
    assert Desk(THRU).play("keys 90 3C F8 40 3C 00").to("synth") == ["F8", "90 3C 40", "90 3C 00"]


# SysEx


def test_report_13_a_checksum_of_00_is_read_and_written():
    message = "F0 41 10 42 12 40 1D 23 00 00 F7"
    assert Desk("- {from: knobs cc 1, to: piano dt1 40 1D 23}").play("knobs B0 01 00").to("piano") == [
        message
    ]
    assert mapping_of("rules:").ports["piano"].device.model.parse(bytes.fromhex(message)).intact


def test_report_13_no_value_gives_a_checksum_above_7f():
    desk = Desk("- {from: knobs cc 1, to: piano dt1 40 1D 23}")
    sent = desk.play(*(f"knobs cc 1 = {value}" for value in range(128))).to("piano")
    assert sent == [roland("42", "40 1D 23", f"{value:02X}") for value in range(128)]
    assert all(bytes.fromhex(line)[1:-1].isascii() for line in sent)


@pytest.mark.parametrize("target", ["cutoff", "dt1 00 10 00 00, nibbles: 2"])
def test_report_14_a_value_in_two_nibbles(target):
    desk = Desk(f"- {{from: ipad /v, direct: true, to: tb3 {target}}}")
    assert desk.play("ipad /v 111", "ipad /v 255").to("tb3") == [
        "F0 41 10 00 00 7B 12 00 10 00 00 06 0F 5B F7",
        "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7",
    ]


def test_report_15_7f_typed_for_f7(tmp_path):
    path = tmp_path / "set.yaml"
    path.write_text("ports: {a: {midi: A}}\nrules:\n- {from: a cc 1, to: a sysex F0 41 10 00 7F}")
    result = command("simulate", path, "-", input="0 a B0 01 7F")
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith(f"{path}:3:22: SysEx starts with F0 and ends with F7, not 7F")


def test_report_17_sysex_in_pieces_is_one_message():
    sent = Desk(THRU).play("keys F0" + " 01" * 1023, "keys" + " 01" * 500 + " F7")
    assert sent == ["synth F0" + " 01" * 1523 + " F7"]


@pytest.mark.parametrize("piece", [1024, 10**6])
@pytest.mark.parametrize("over", [0, 1, 5000])
def test_report_17_an_overflow_is_counted_and_the_next_message_works(over, piece):
    sysex, note = b"\xf0" + bytes(limits.SYSEX_BYTES - 2 + over) + b"\xf7", b"\x99\x26\x64"
    parser = StreamParser()
    heard = [m for at in range(0, len(sysex), piece) for m in parser.feed(sysex[at : at + piece])]
    assert (heard + parser.feed(note), parser.dropped) == (([note], 1) if over else ([sysex, note], 0))


def test_report_18_a_burst_to_a_td_6_is_paced_and_the_hit_does_not_wait():
    desk = Desk("- {from: knobs cc 1, to: td6 kit1.volume}\n- {from: drums, to: td6}")
    sweep = [f"knobs cc 1 = {value}" for value in range(128)]
    start = desk.simulation.now * 1000
    sent = desk.play(*sweep[:64], "drums 99 26 64", *sweep[64:], 500, gap=0.78)
    timed = list(zip(sent.times, sent.to("td6"), strict=True))
    assert (pytest.approx(start + 64 * 0.78), "99 26 64") in timed
    writes = [(time, int(line.split()[-3], 16)) for time, line in timed if line.startswith("F0")]
    assert all(later - time >= 40 for (time, _), (later, _) in itertools.pairwise(writes))
    assert len(writes) <= 4 and writes[-1][1] == 127
    assert all(value >= min((time - start) // 0.78 - 1, 127) for time, value in writes)


def test_report_19_clock_inside_sysex():
    desk = Desk(THRU)
    sent = desk.play("keys F0 41 10 F8", "keys 00 00 7B 12 01 F7")
    assert sent.to("synth") == ["F8", "F0 41 10 00 00 7B 12 01 F7"]
    assert desk.play("keys F0 41 10 99 26 64") == ["synth 99 26 64"]


def test_report_20_sensing_is_not_forwarded_by_default():
    assert Desk(THRU).play("keys F8", "keys FE", "keys B0 4A 10").to("synth") == ["F8", "B0 4A 10"]


# Controller values


def test_report_22_feedback_does_not_fight_the_finger():
    desk = Desk("""
        ports:
          ipad:  {osc: "127.0.0.1:8000", reply: 9000}
          phone: {osc: "127.0.0.1:8001", reply: 9001}
          tb3:   {midi: TB-3, device: tb-3}
        rules:
          - {from: ipad /cut, to: tb3 cutoff}
          - {from: ipad /cut, to: tb3 resonance}
          - {from: phone /cut, to: tb3 cutoff}
    """)
    echo = "tb3 " + tb3("00 10 00 00", "08 00")
    sent = desk.play("ipad /cut 0.50", "ipad /cut 0.60", echo, 2000, gap=20)
    assert echo in sent
    assert [line for line in sent.to("ipad") if line.startswith("/cut ")] == []
    assert [line for line in sent.to("phone") if line.startswith("/cut ")][-1] == "/cut 0.6"


NRPN = ["B0 63 00", "B0 62 2F", "B0 06 01", "B0 26 05", "B0 60 01", "B0 65 7F", "B0 64 7F", "B0 06 10"]


def test_report_23_nrpn_with_lsb_increment_and_null():
    desk = Desk("- {from: keys nrpn 47, to: tb3 cutoff, direct: true}")
    sent = desk.play(*(f"keys {message}" for message in NRPN), 100, gap=1)
    assert sent.to("tb3") == [tb3("00 10 00 00", "08 05"), tb3("00 10 00 00", "08 06")]


def test_report_23_forwarded_nrpn_is_never_thinned():
    assert Desk(THRU).play(*(f"keys {message}" for message in NRPN * 2), gap=0).to("synth") == NRPN * 2


def encoder(convention):
    return Desk(f"""
        rules: [{{from: knobs cc 1, to: synth cc 7, encoder: {convention}}}]
        scenes: {{start: {{set: {{synth cc 7: 64}}}}}}
    """)


def test_report_24_fast_encoder_turns():
    desk = encoder("twos-complement")
    assert values(desk.play("knobs B0 01 01 01 01 01 05 01 7F 01 7B")) == [65, 66, 71, 70, 65]
    assert values(desk.play("knobs B0 01 3F 01 3F 01 7F"))[-2:] == [127, 126]
    assert values(desk.play("knobs B0 01 41 01 41 01 41 01 01"))[-2:] == [0, 1]


@pytest.mark.parametrize(("convention", "step"), [("twos-complement", -63), ("offset", 1), ("sign-bit", -1)])
def test_report_24_byte_41_under_each_convention(convention, step):
    assert values(encoder(convention).play("knobs B0 01 41")) == [64 + step]


def test_report_25_a_data_byte_over_127():
    assert faults_of("- {from: knobs cc 1, to: synth cc 7, range: [0, 255]}") == [
        "1:45: cc 7: 255 is out of range; it runs from 0 to 127"
    ]


# OSC


def test_report_26_int_float_bool_and_none():
    desk = Desk("- {from: ipad /go, to: synth program 5}\n- {from: ipad /kit, to: drums kit, direct: true}")
    for press in "/go 1.0", "/go 1", "/go true", "/go":
        assert desk.play(f"ipad {press}").to("synth") == ["C0 04"]
    assert desk.play("ipad /go 0.0", "ipad /go false").to("synth") == []
    assert desk.play("ipad /kit 3.0").to("drums") == [td17("00 00 00 00", "02")]


def test_report_27_a_number_as_a_string():
    desk = Desk("- {from: ipad /v, to: synth cc 7}")
    assert desk.play('ipad /v "0,062"', 'ipad /v "0,063"', "ipad /v 1").to("synth") == ["B0 07 7F"]
    (warning,) = desk.engine.notices
    assert "/v" in warning and "string" in warning


# Numbering and YAML


def test_report_35_channels_programs_and_ids_count_as_on_the_panel():
    desk = Desk("""
        ports:
          keys:  {midi: Keys}
          synth: {midi: Synth, channel: 10}
          tb3:   {midi: TB-3, device: tb-3, id: 17}
        rules: [{from: keys, to: synth}, {from: keys note 38, to: [synth program 1, tb3 cutoff]}]
    """)
    sent = desk.play("keys 90 26 7F")
    assert sent.to("synth") == ["99 26 7F", "C9 00"] and sent.to("tb3")[0].startswith("F0 41 10 ")
    assert "must be 1-16" in faults_of("ports: {a: {midi: A, channel: 0}}")[0]
    assert "must be 1-16" in faults_of("- {from: keys ch 0, to: synth}")[0]
    assert "must be 1-128" in faults_of("- {from: keys cc 1, to: synth program 0}")[0]


def test_report_36_middle_c():
    assert Desk("- {from: keys note C4, to: synth}").play("keys 90 30 01 3C 02 48 03") == ["synth 90 3C 02"]
    assert "middle C is C4 (60)" in faults_of("- {from: keys note C-2, to: synth}")[0]


def test_report_37_on_and_off_stay_words():
    desk = Desk("""
        rules: [{from: knobs cc 1, to: [{to: tb3 distortion.switch, value: OFF}, scene off]}]
        scenes: {on: {set: {synth cc 7: 127}}, off: {set: {synth cc 7: 0}}}
    """)
    assert values(desk.opening) == [127]
    sent = desk.play("knobs B0 01 7F")
    assert (sent.to("tb3"), values(sent)) == ([tb3("00 20 10 00", "00")], [0])
    assert "'yes' is not a whole number" in faults_of("ports: {a: {midi: A, channel: yes}}")[0]


def test_report_38_a_colon_is_not_base_60():
    assert mapping_of("ports:\n  a:\n    midi: 20:0").ports["a"].in_name == "20:0"
    assert "write [low, high]" in faults_of("- {from: knobs cc 1, to: synth cc 7, range: 1:30}")[0]
    assert "put a space after the colon" in faults_of("- {from: knobs, to: synth, cc:74}")[0]


def test_report_39_a_duplicate_key_is_refused_and_an_override_is_not():
    assert faults_of("rules: []\nports: {a: {midi: A}}\nrules: []") == [
        "3:1: 'rules' is here twice, first on line 1; keep one"
    ]
    desk = Desk("- &low {from: keys, to: synth, transpose: -12}\n- {<<: *low, transpose: 12}")
    assert desk.play("keys 90 3C 64").to("synth") == ["90 30 64", "90 48 64"]


CLEAN = "ports:\n  kit:\n    midi: TD-17\nrules:\n- to: kit ch 2\n  from: kit cc 4\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.replace("cc 4", "cc 4\t# hat").encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("TD-17", "“TD-17”").encode(),
        CLEAN.replace(": ", ":\xa0").encode(),
    ],
    ids=["tab", "utf-8 mark", "utf-16", "curly quotes", "no-break space"],
)
def test_report_40_editor_damage(tmp_path, data):
    (tmp_path / "set.yaml").write_bytes(data)
    mapping = load_mapping(tmp_path / "set.yaml")
    assert (mapping.ports["kit"].in_name, str(mapping.rules[0].source)) == ("TD-17", "kit cc 4")


def test_report_40_half_a_curly_quote_is_named():
    with pytest.raises(BridgeError, match=r"set\.yaml:3:11: “ is a curly quote"):
        mapping_of(CLEAN.replace("TD-17", "“TD-17"))

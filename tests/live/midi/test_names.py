import pytest

from bridge.faults import BridgeError
from bridge.live.midi.port_names import choose, matches, system_ports
from bridge.live.midi.port_rows import naming, rows_of


def found(name, listed, backend="alsa"):
    return [port.full_name for port in matches(name, system_ports(listed, backend))]


@pytest.mark.parametrize("name", ["TD-17:TD-17 MIDI 1 20:0", "TD-17:TD-17 MIDI 1", "TD-17", "td-17 midi 1"])
def test_report_05_alsa_number_changes(name):
    listed = ["Midi Through:Midi Through Port-0 14:0", "TD-17:TD-17 MIDI 1 28:0"]
    assert found(name, listed) == ["TD-17:TD-17 MIDI 1 28:0"]


@pytest.mark.parametrize("name", ["TD-17", "TD-17 0", "TD-17 1"])
def test_report_06_windows_index_differs_for_in_and_out(name):
    assert found(name, ["TD-17 0"], "winmm") == ["TD-17 0"]
    assert found(name, ["Microsoft GS Wavetable Synth 0", "TD-17 1"], "winmm") == ["TD-17 1"]


def test_report_06_a_trailing_number_is_part_of_the_name_elsewhere():
    assert found("Bus 2", ["Bus 1", "Bus 2"], "coremidi") == ["Bus 2"]
    assert found("Bus 2", ["Bus 1", "Bus"], "coremidi") == []
    assert found("Bus 1", ["Bus 2 0", "Bus 1 1"], "winmm") == ["Bus 1 1"]


def test_report_07_identical_names_need_nth():
    ports = system_ports(["Pad:Pad MIDI 1 24:0", "Pad:Pad MIDI 1 28:0"], "alsa")
    with pytest.raises(BridgeError, match=r"1 'Pad:Pad MIDI 1 24:0', 2 'Pad:Pad MIDI 1 28:0'.*nth: 2"):
        choose("Pad", ports, "in")
    assert choose("Pad", ports, "in", 2).full_name == "Pad:Pad MIDI 1 28:0"
    with pytest.raises(BridgeError, match="only 2 MIDI inputs match"):
        choose("Pad", ports, "in", 3)


@pytest.mark.parametrize(
    ("name", "listed", "expected"),
    [
        ("TB-3", ["TB-3 CTRL", "TB-3"], ["TB-3"]),
        ("pad", ["Pad", "pad"], ["pad"]),
        ("PAD", ["Pad 2", "Pad"], ["Pad"]),
        ("pad", ["Launchpad", "My Pad 2"], ["My Pad 2"]),
        ("pad", ["Launchpad"], ["Launchpad"]),
        ("TB-3", ["TB-303"], []),
        ("TB-3", ["TB-303 and TB-3"], ["TB-303 and TB-3"]),
        ("7", ["TD-17"], []),
        ("TD-17", ["2- TD-17KVX"], ["2- TD-17KVX"]),
        ("Bridge", ["midi-bridge:Other", "midi-bridge-01:Bridge"], ["midi-bridge-01:Bridge"]),
        ("fl\u00fcgel", ["Flu\u0308gel"], ["Flu\u0308gel"]),
        ("a (b", ["A  (B)"], ["A  (B)"]),
        (" ", ["Pad"], []),
    ],
)
def test_the_best_fit_wins(name, listed, expected):
    assert found(name, listed, "coremidi") == expected


def test_a_missing_port_says_what_to_do():
    with pytest.raises(BridgeError, match=r"no MIDI output matches 'TB-3'.*midi-bridge ports"):
        choose("TB-3", [], "out")


WINDOWS = ["Microsoft GS Wavetable Synth 0", "3- TB-3 CTRL 1", "3- TB-3 2", "MIDIIN2 (3- TB-3) 3"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("TB-3", ["3- TB-3 2"]),
        ("tb-3", ["3- TB-3 2"]),
        ("3- TB-3", ["3- TB-3 2"]),
        ("TB-3 0", ["3- TB-3 2"]),
        ("3- TB-3 0", ["3- TB-3 2"]),
        ("TB-3 CTRL", ["3- TB-3 CTRL 1"]),
        ("MIDIIN2 (TB-3)", ["MIDIIN2 (3- TB-3) 3"]),
        ("MIDIIN2 (TB-3", ["MIDIIN2 (3- TB-3) 3"]),
        ("MIDIIN2 (3- TB-3)", ["MIDIIN2 (3- TB-3) 3"]),
        ("2- TB-3", []),  # a number that is written picks one of two instruments
    ],
)
def test_the_number_that_windows_puts_before_a_name_may_be_left_out(name, expected):
    assert found(name, WINDOWS, "winmm") == expected


def test_nth_reaches_the_ports_that_it_did_in_version_1():
    ports = system_ports(WINDOWS, "winmm")
    assert [choose("TB-3", ports, "in", nth).full_name for nth in (1, 2, 3)] == WINDOWS[1:]


def test_nth_finds_a_second_instrument_on_windows():
    ports = system_ports(["TB-3 0", "TB-3 CTRL 1", "2- TB-3 2", "2- TB-3 CTRL 3"], "winmm")
    assert [choose("TB-3", ports, "in", nth).name for nth in (1, 2)] == ["TB-3", "2- TB-3"]
    with pytest.raises(BridgeError, match="only 2 MIDI inputs match"):
        choose("TB-3", ports, "in", 3)


@pytest.mark.parametrize(
    ("names", "offered"),
    [
        (["3- TB-3 0", "3- TB-3 CTRL 1"], ["TB-3", "TB-3 CTRL"]),
        (["TB-3 0", "2- TB-3 1"], ["TB-3", '"2- TB-3"']),
    ],
)
def test_the_name_offered_has_the_windows_number_only_where_it_is_needed(names, offered):
    listed = dict.fromkeys(["in", "out"], system_ports(names, "winmm"))
    assert [naming(row, listed) for row in rows_of(listed)] == [f"midi: {name}" for name in offered]


def offers(inputs, outputs):
    listed = {"in": system_ports(inputs, "jack"), "out": system_ports(outputs, "jack")}
    return [(row.name, *row.ports, naming(row, listed)) for row in rows_of(listed)]


@pytest.mark.parametrize(
    ("form", "shown"),
    [
        ("Midi-Bridge:{0}:({1}_0) {0} MIDI 1", "{0}:{0} MIDI 1"),
        ("Midi-Bridge:{0}:{0} MIDI 1 ({1})", "{0}:{0} MIDI 1"),
        ("a2j:{0} [20] ({1}): {0} MIDI 1", "{0}: {0} MIDI 1"),
    ],
)
def test_a_devices_capture_and_playback_ports_are_one_row(form, shown):
    inputs, outputs = (
        [form.format(name, way) for name in ("TD-17", "TB-3")] for way in ("capture", "playback")
    )
    assert offers(inputs, outputs) == [
        (shown.format(name), "in", "out", f"midi: {name}") for name in ("TD-17", "TB-3")
    ]


def test_ports_that_only_their_whole_names_tell_apart_are_named_each_way():
    inputs, outputs = (
        [f"Midi-Bridge:{box}:({way}_0) Port" for box in ("A", "A 2")] for way in ("capture", "playback")
    )
    assert offers(inputs, outputs)[0][-1] == f'midi: {{in: "{inputs[0]}", out: "{outputs[0]}"}}'


def test_a_models_number_is_not_taken_for_a_clients():
    assert offers(["TD-17:pads"], ["TD-27:pads"]) == [
        ("TD-17:pads", "in", "midi: TD-17"),
        ("TD-27:pads", "out", "midi: TD-27"),
    ]
    assert offers(["synth-01:keys"], ["synth:keys"]) == [("synth:keys", "in", "out", "midi: synth")]


@pytest.mark.parametrize(
    "name",
    ["Thru", "midi-bridge", "midi-bridge:Thru", "midi-bridge-01:Thru", "midi-bridge-01", "bridge:thru"],
)
@pytest.mark.parametrize("port", ["midi-bridge:Thru", "midi-bridge:in:Thru"])
def test_the_names_that_virtual_ports_had_on_jack_in_version_1_still_match(name, port):
    assert found(name, ["synth:in", port], "jack") == [port]


def test_pipewires_own_ports_do_not_pass_for_a_second_bridges():
    assert found("midi-bridge-01", ["Midi-Bridge:TB-3:(capture_0) TB-3 MIDI 1"], "jack") == []

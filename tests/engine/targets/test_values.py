"""From a source's position to a target's value."""

import pytest

from tests.desk import Desk, box_desk, nibbles, roland, tb3, td17

CUTOFF = "00 10 00 00"


def one(rule, event):
    return Desk(f"- {rule}").play(event)


def test_rolands_example():
    sent = one("{from: knobs cc 1, to: tb3 distortion.type, value: Blues OD}", "knobs cc 1 = 127")
    assert sent == ["tb3 F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7"]


@pytest.mark.parametrize(
    ("options", "value", "raw"),
    [
        ("", 127, 255),
        ("", 0, 0),
        ("", 64, 129),
        ("range: [200, 40]", 0, 200),
        ("range: [200, 40]", 127, 40),
        ("input: [0, 90]", 45, 128),
        ("input: [0, 90]", 104, 255),
        ("input: [90, 0]", 90, 0),
        ("input: [0, 100], curve: exp", 50, 64),
        ("input: [0, 100], curve: 3", 50, 32),
        ("input: [0, 100], curve: log", 25, 128),
        ("input: [0, 100], curve: [[0, 0], [0.5, 0.2], [1, 1]]", 50, 51),
        ("input: [0, 100], curve: [[0, 0], [0.5, 0.2], [1, 1]]", 75, 153),
        ("input: [0, 100], curve: [[0, 1], [1, 0]]", 20, 204),
        ("direct: true", 77, 77),
        ("direct: true, range: [10, 20]", 77, 20),
    ],
)
def test_shaping(options, value, raw):
    sent = one(f"{{from: knobs cc 1, to: tb3 cutoff, {options}}}", f"knobs cc 1 = {value}")
    assert sent.to("tb3") == [tb3(CUTOFF, nibbles(raw))]


def test_a_fader_reaches_all_256_values():
    desk = Desk("- {from: ipad /f, to: tb3 cutoff}")
    sent = desk.play(*(f"ipad /f {n / 1000}" for n in range(1001)), gap=5)
    assert sent.to("tb3") == [tb3(CUTOFF, nibbles(raw)) for raw in range(256)]


@pytest.mark.parametrize(("event", "source"), [("cc 1 = 64", "cc 1"), ("bend = 0", "bend")])
def test_the_middle_gives_exactly_the_centre(event, source):
    rule = f"{{from: knobs {source}, to: [tb3 tuning, tb3 distortion.tone, daw bend]}}"
    assert sorted(one(rule, f"knobs {event}")) == sorted(
        [f"tb3 {tb3('00 10 00 0C', '08 00')}", f"tb3 {tb3('00 20 10 04', '32')}", "daw E0 00 40"]
    )


def test_the_middle_gives_a_centre_that_is_not_half_way(tmp_path):
    desk = box_desk(tmp_path, "a: {at: 00, raw: [0, 100], centre: 20}", "{from: daw cc 1, to: box a}")
    assert desk.play("daw cc 1 = 64").to("box") == [roland("42", "40 00 00", "14")]


def test_choices_get_equal_shares():
    desk = Desk("- {from: knobs cc 1, to: tb3 distortion.type}")
    starts = [value for value in range(128) if desk.play(f"knobs cc 1 = {value}")]
    assert len(starts) == 25
    assert {b - a for a, b in zip(starts, [*starts[1:], 128], strict=True)} == {5, 6}


def test_a_program_is_not_scaled():
    desk = Desk("- {from: knobs program, to: [drums kit, tb3 distortion.type, daw program]}")
    sent = desk.play("knobs program = 12")
    assert sent == [f"drums {td17('00 00 00 00', '0B')}", f"tb3 {tb3('00 20 10 01', '0B')}", "daw C0 0B"]
    assert desk.play("knobs program = 128") == ["daw C0 7F"]


@pytest.mark.parametrize(
    ("rule", "event", "expected"),
    [
        ("{from: knobs cc 1, to: ipad /out}", "knobs cc 1 = 127", ["ipad /out 1.0"]),
        ("{from: knobs cc 1, to: ipad /out, range: [-1, 3]}", "knobs cc 1 = 0", ["ipad /out -1.0"]),
        ("{from: knobs cc 1, to: ipad /xy 2}", "knobs cc 1 = 127", ["ipad /xy 0.0 1.0"]),
        ("{from: knobs cc 1, to: ipad /go, value: 3}", "knobs cc 1 = 127", ["ipad /go 3"]),
        ("{from: knobs cc 1, to: ipad /go, value: play}", "knobs cc 1 = 127", ['ipad /go "play"']),
        ("{from: ipad /f 2, to: daw ch 3 cc 7, feedback: false}", "ipad /f 0.0 0.5", ["daw B2 07 40"]),
        ("{from: ipad /k, to: daw program, direct: true, feedback: false}", "ipad /k 3", ["daw C0 02"]),
        ("{from: knobs pressure, to: daw cc 1}", "knobs D5 40", ["daw B0 01 40"]),
        ("{from: knobs pressure 60, to: daw pressure}", "knobs A0 3C 40", ["daw D0 40"]),
        ("{from: knobs cc 1, to: daw cc 1 14bit}", "knobs cc 1 = 127", ["daw B0 01 7F", "daw B0 21 7F"]),
        ("{from: knobs cc 1, to: daw sysex F0 7D 01 vv F7}", "knobs cc 1 = 5", ["daw F0 7D 01 05 F7"]),
        ("{from: knobs ch 2 cc 1, to: daw cc 1}", "knobs ch 1 cc 1 = 5", []),
        ("{from: knobs cc 1, to: daw bend, input: [32, 96]}", "knobs cc 1 = 48", ["daw E0 00 20"]),
        ("{from: knobs cc 1, to: daw program 5}", "knobs cc 1 = 127", ["daw C0 04"]),
        (
            "{from: knobs cc 1, to: tb3 dt1 10 00 0A 00, nibbles: 2}",
            "knobs cc 1 = 127",
            [f"tb3 {tb3('10 00 0A 00', '0F 0F')}"],
        ),
        ("{from: tb3 dt1 00 20 00 10, to: daw cc 9}", f"tb3 {tb3('00 20 00 10', '21')}", ["daw B0 09 21"]),
        (
            "{from: knobs cc 1, to: piano master-volume}",
            "knobs cc 1 = 127",
            [f"piano {roland('42', '40 00 04', '7F')}"],
        ),
    ],
)
def test_any_source_to_any_target(rule, event, expected):
    assert one(rule, event) == expected


def test_a_string_is_a_label():
    sent = one("{from: ipad /t, to: tb3 distortion.type}", 'ipad /t "blues od"')
    assert sent.to("tb3") == [tb3("00 20 10 01", "03")]


@pytest.mark.parametrize("argument", ["nan", "inf", '"0.5"', "<0A>"])
def test_what_is_no_position_is_dropped(argument):
    assert one("{from: ipad /f, to: tb3 cutoff}", f"ipad /f {argument}") == []


def test_a_note_gives_its_velocity_and_holds_only_a_switch():
    desk = Desk("- {from: keys note 60, to: [tb3 decay, tb3 distortion.switch]}")
    assert desk.play("keys note 60 = 100").to("tb3") == [tb3("00 20 00 10", "64"), tb3("00 20 10 00", "01")]
    assert desk.play("keys note 60 = 0").to("tb3") == [tb3("00 20 10 00", "00")]


def test_a_note_from_a_source_with_no_release_lasts_its_length():
    desk = Desk(
        "- {from: knobs program 1, to: daw note 60}\n- {from: knobs cc 1, to: daw note 61, length: 30ms}"
    )
    sent = desk.play("knobs program = 1", "knobs cc 1 = 90", gap=500)
    assert sent == ["daw 90 3C 7F", "daw 80 3C 00", "daw 90 3D 5A", "daw 80 3D 00"]
    assert sent.times == [2000, 2100, 2500, 2530]


def test_a_parameter_plays_a_note_each_time_that_it_changes():
    sent = Desk("- {from: tb3 decay, to: daw note 60}").play("tb3 decay = 90", "tb3 decay = 91", gap=500)
    assert sent == ["daw 90 3C 5A", "daw 80 3C 00", "daw 90 3C 5B", "daw 80 3C 00"]


def test_a_moving_control_does_not_repeat_but_a_press_does():
    desk = Desk("- {from: knobs cc 1, to: tb3 decay}\n- {from: knobs cc 2, to: tb3 decay, value: 5}")
    sent = desk.play("knobs cc 1 = 5", "knobs cc 1 = 5", "knobs cc 2 = 127", "knobs cc 2 = 127")
    assert sent.to("tb3") == [tb3("00 20 00 10", "05")] * 3


def test_a_fault_in_one_rule_is_said_once_and_stops_nothing_else(monkeypatch, engine_faults):
    desk = Desk("- {from: knobs cc 1, to: daw bend}\n- {from: knobs cc 1, to: tb3 decay}")
    desk.engine.notices.clear()
    monkeypatch.setattr("bridge.engine.outputs.midi_output.MidiOutput.emit", lambda *_: 1 / 0)
    assert len(desk.play("knobs cc 1 = 1", "knobs cc 1 = 2").to("tb3")) == 2
    (notice,) = desk.engine.notices
    assert notice.startswith("set.yaml:13:3: this rule failed")
    assert len(engine_faults) == 2
    engine_faults.clear()


def test_a_fault_in_a_timer_is_said_and_stops_no_other(engine_faults):
    desk, ran = Desk("- {from: keys, to: daw}"), []
    desk.engine.timer(lambda now: 1 / 0).at(3)
    desk.engine.timer(ran.append).at(3)
    desk.play(2000)
    assert ran == [3] and desk.engine.notices[-1].startswith("a timed step failed (ZeroDivisionError")
    engine_faults.clear()

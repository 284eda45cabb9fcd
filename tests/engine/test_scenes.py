import pytest

from bridge.replay.simulation import Simulation
from tests.desk import Desk, Sent, mapping_of, nibbles, tb3, td17

SET = """
rules:
  - {from: knobs cc 1, to: scene next}
  - {from: knobs cc 2, to: scene previous}
  - {from: knobs cc 3, to: scene three}
  - {from: knobs program, to: scene}
  - {from: knobs cc 4, to: tb3 decay}
scenes:
  one: {set: {tb3 decay: 1, tb3 volume: 9}}
  two: {set: {tb3 decay: 2}}
  three: {set: {tb3 decay: 3}}
"""
DECAY = "00 20 00 10"


@pytest.mark.parametrize(
    ("events", "entered"),
    [
        (["knobs cc 1 = 127"] * 3, [2, 3]),
        (["knobs cc 2 = 127"], []),
        (["knobs cc 3 = 127"] * 2 + ["knobs cc 2 = 127"], [3, 3, 2]),
        (["knobs program = 2", "knobs program = 4"], [2]),
        (["ipad /bridge/scene 3", "ipad /bridge/scene/previous", 'ipad /bridge/scene "three"'], [3, 2, 3]),
    ],
)
def test_switching(events, entered):
    assert Desk(SET).play(*events).to("tb3") == [tb3(DECAY, f"0{n}") for n in entered]


def test_entry_is_one_ordered_sequence(tmp_path):
    loaded = tb3("00 20 00 20", "11")
    (tmp_path / "acid.syx").write_bytes(bytes.fromhex(loaded))
    text = """
    scenes:
      one:
        set: {tb3 efx1.slot3: 20, tb3 cc 7: 5, tb3 efx1.type: delay, tb3 program: 3}
        load: {tb3: acid.syx}
    """
    sent = Desk(text, path=tmp_path / "set.yaml").opening
    assert sent.to("tb3") == [
        "C1 02",
        loaded,
        tb3("00 20 20 00", "08"),
        tb3("00 20 20 06", "01 04"),
        "B1 07 05",
    ]
    assert sent.times[1] == 50


def test_a_real_patch_tells_the_effect(shared):
    path = shared / "data" / "dumps" / "tb3-rias-seq-dly.syx"
    desk = Desk(f"rules: [{{from: ipad /f, to: tb3 efx1.type}}]\nscenes: {{one: {{load: {{tb3: {path}}}}}}}")
    assert bytes.fromhex(" ".join(desk.opening.to("tb3"))) == path.read_bytes()
    assert any(line.startswith("/f/text") for line in desk.opening.to("ipad"))


def test_a_kit_goes_before_its_values():
    sent = Desk("scenes: {one: {set: {drums kit.volume: 6 dB, drums kit: 12}}}").opening
    assert sent.to("drums") == [td17("00 00 00 00", "0B"), td17("03 16 00 1C", "00 00 03 0C")]


def test_a_value_waits_for_the_kit_to_be_read():
    text = "scenes: {one: {set: {drums kit.volume: 6 dB}}}"
    assert Desk(text, emulate=True).opening.to("drums") == [td17("03 00 00 1C", "00 00 03 0C")]
    silent = Desk(text)
    assert silent.opening == [] and any("not sent" in notice for notice in silent.engine.notices)


def test_a_fade_moves_continuous_values_only():
    desk = Desk("""
    rules: [{from: knobs cc 1, to: scene next}]
    scenes:
      one: {set: {tb3 cutoff: 0, tb3 distortion.type: Mid Boost}}
      two: {fade: 1s, set: {tb3 cutoff: 200, tb3 distortion.type: Blues OD}}
    """)
    sent = desk.play("knobs cc 1 = 127", 2000)
    assert sent.to("tb3") == [
        tb3("00 20 10 01", "03"),
        *(tb3("00 10 00 00", nibbles(n)) for n in range(2, 201, 2)),
    ]
    assert sent.times[-1] == 3000


def test_a_knob_beats_a_scenes_waiting_controller():
    desk = Desk("""
    rules: [{from: knobs cc 1, to: scene one}, {from: knobs cc 7, to: tb3 cc 7}]
    scenes: {one: {set: {tb3 program: 1, tb3 cc 7: 5}}}
    """)
    assert desk.play("knobs B0 01 7F 07 40").to("tb3") == ["C1 00", "B1 07 40"]


def test_a_reload_keeps_the_scene_and_tweaks_and_sends_only_edits():
    desk = Desk(SET)
    desk.play("knobs cc 4 = 99")
    assert desk.reload(SET.replace("volume: 9", "volume: 10")).to("tb3") == [tb3("00 20 00 20", "0A")]
    assert desk.play("knobs cc 4 = 99") == []
    desk.play("knobs cc 1 = 127")
    assert desk.reload(SET.replace("  one:", "  zero: {}\n  one:")) == [] and desk.engine.scene == "two"
    desk.reload(SET.replace("  two:", "  deux:"))
    assert desk.engine.scene == "one" and "no longer" in " ".join(desk.engine.notices)


def test_it_can_start_in_a_named_scene():
    simulation = Simulation(mapping_of(SET), scene="two")
    simulation.advance(1)
    assert Sent(simulation.sent).to("tb3") == [tb3(DECAY, "02")]


def test_a_reload_sends_a_scenes_file_only_if_it_is_another(tmp_path):
    for name in "01", "02":
        (tmp_path / f"{name}.syx").write_bytes(bytes.fromhex(tb3(DECAY, name)))
    text = "scenes: {one: {load: {tb3: %s.syx}}}"
    desk = Desk(text % "01", path=tmp_path / "set.yaml")
    assert desk.reload(text % "01") == []
    assert desk.reload(text % "02").to("tb3") == [tb3(DECAY, "02")]


def test_a_bank_does_not_fade_behind_its_program():
    desk = Desk("""
    rules: [{from: knobs cc 1, to: scene next}]
    scenes:
      one: {set: {synth cc 0: 0, synth program: 1}}
      two: {fade: 1s, set: {synth program: 2, synth cc 0: 9}}
    """)
    assert desk.play("knobs cc 1 = 127", 2000).to("synth") == ["B0 00 09", "C0 01"]

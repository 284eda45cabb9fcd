"""The Edit view's requests, against a real runner and file but with no server, ports or clock."""

import contextlib
import gc
import json

import pytest

from bridge.live import garbage
from bridge.live.midi.ports import Gear
from bridge.live.reloader import Reloader
from bridge.live.runner import Runner
from bridge.mapping.loader import load_mapping
from bridge.web import editor
from bridge.web.editor import Editor

RIG = """# My rig
ports:
  knobs: {midi: nano}
  tb3:   {midi: TB-3, device: tb-3}
  synth: {midi: {out: Moog}}
rules:
  - {from: knobs cc 74, to: tb3 cutoff}  # the big one
  - {from: knobs cc 71, to: tb3 resonance}
"""
SCENES = "scenes:\n  verse: {set: {tb3 program: 9}}\n"
SWEEP = [f"B0 10 {value:02X}" for value in range(20, 40, 3)]


class Rig:
    def __init__(self, path, text):
        path.write_bytes(text.encode())
        self.path, self.sent, self.now = path, [], 0.0
        reloader = Reloader(path)
        self.runner = Runner(reloader.load(), lambda _: None, reloader=reloader)
        self.runner.gear, self.engine = Gear(), self.runner.engine
        self.editor = Editor(self.runner, reloader)
        for port in "tb3", "synth":
            self.engine.plug_output(port, lambda message: self.sent.append(bytes(message)), 0)
        self.engine.start(0)
        self.play()

    @property
    def text(self):
        return self.path.read_bytes().decode()

    def play(self, *messages):
        """What the bridge sends for these, once a second has passed."""
        events = [(self.now, "in", "knobs", bytes.fromhex(message)) for message in messages]
        for *_, message in events:
            self.engine.midi_handler("knobs")(message, self.now)
        self.editor.hear(events)
        for _ in range(100):
            self.now += 0.01
            while self.engine.wake(self.now):
                pass
        self.editor.hear([])
        sent, self.sent[:] = list(self.sent), []
        return sent

    def ask(self, do, **fields):
        usual = {"browser": 0, "version": self.editor.view.version, "part": 0}
        self.editor.ask({"do": do, **usual, **dict.fromkeys(["range", "curve", "mode"]), **fields})
        self.editor.work(True)
        [(_, reply)] = self.editor.update()["replies"]
        return reply

    def moved(self, *messages):
        self.ask("listen")
        self.play(*messages)
        return self.editor.update()["control"]

    def saved_by_hand(self, text):
        self.path.write_bytes(text.encode())
        self.runner.reload()


@pytest.fixture
def rig_of(tmp_path, monkeypatch):
    rigs = []
    for module in "bridge.web.editor", "bridge.live.runner":
        monkeypatch.setattr(f"{module}.now", lambda: rigs[-1].now if rigs else 0)
    return lambda text: rigs.append(Rig(tmp_path / "rig.yaml", text)) or rigs[-1]


@pytest.fixture
def rig(rig_of):
    return rig_of(RIG)


def test_a_moved_control_gets_a_rule_that_plays_at_once(rig):
    assert rig.moved(*SWEEP) == {
        "name": "knobs ch 1 cc 16",
        "sort": "a knob or fader",
        "doubt": "",
        "used": [],
    }
    assert rig.play("B0 10 7F", "B0 11 01", "B0 11 09") == []
    assert "done" in rig.ask("add", control="knobs ch 1 cc 16", target="synth cc 7")
    assert rig.text == RIG + "  - {from: knobs ch 1 cc 16, to: synth cc 7}\n"
    assert rig.play("B0 10 7F") == [b"\xb0\x07\x7f"]


def test_a_doubtful_button_is_settled_by_its_next_press_and_a_used_control_says_so(rig):
    assert "once more" in rig.moved("B0 4A 7F")["doubt"]
    rig.play("B0 4A 00")
    control = rig.editor.update()["control"]
    assert (control["sort"], control["doubt"], control["used"]) == ("a latching button", "", ["tb3 cutoff"])


def test_a_controllers_controls_go_by_their_names(rig_of):
    rule = "  - {from: knobs knob 1..4, to: tb3 efx1.slot2..5}\n"
    rig = rig_of(RIG.replace("{midi: nano}", "{controller: nanokontrol2}") + rule)
    assert rig.moved(*SWEEP)["used"] == ["tb3 efx1.slot2"]
    assert rig.moved("B0 00 20", "B0 00 21")["name"] == "knobs fader 1"
    assert ["synth cc 0", ""] in rig.ask("find", text="synth")["found"]["targets"]
    assert "done" in rig.ask("add", control="knobs fader 1", target="synth cc 7")
    assert rig.play("B0 00 7F") == [b"\xb0\x07\x7f"]
    assert list(map(str, rig.editor.view.rules[2:])) == [
        "knobs knob 1..4 moves tb3 efx1.slot2..5",
        "knobs fader 1 moves synth cc 7",
    ]


def test_the_rule_is_for_the_control_that_the_page_showed(rig):
    rig.moved(*SWEEP)
    assert "move the control again" in rig.ask("add", control="knobs ch 1 cc 17", target="panic")["refused"]
    assert rig.text == RIG


def test_targets_are_offered_before_any_typing_and_found_by_words(rig_of):
    rig = rig_of(RIG + SCENES)
    rig.moved(*SWEEP)

    def found(text):
        return [name for name, _ in rig.ask("find", text=text)["found"]["targets"]]

    assert {"tb3 cutoff", "synth cc 16", "scene verse", "panic"} <= set(found(""))
    assert "tb3 cutoff" in found("TB3") and "scene next" in found("scene")
    assert found("dist drive")[0] == "tb3 distortion.drive"
    assert {"tb3 distortion.drive", "tb3 distortion.tone"} <= set(found("tb3 dist"))
    assert "cutoff" in rig.ask("find", text="cutof x")["found"]["problem"]


def test_edits_are_undone_one_by_one_to_the_very_bytes(rig):
    rig.ask("change", rule=0, range=["0", "100"])
    changed = rig.text
    rig.play("B0 4A 7F")
    assert rig.engine.parameter("tb3", "cutoff").raw == 100
    rig.ask("delete", rule=0)
    assert rig.play("B0 4A 00") == []
    assert rig.editor.update()["undo"] == "deleting “knobs cc 74 moves tb3 cutoff”"
    assert "done" in rig.ask("undo") and rig.text == changed
    assert "done" in rig.ask("undo") and rig.text == RIG
    rig.play("B0 4A 7E", "B0 4A 7F")
    assert rig.engine.parameter("tb3", "cutoff").raw == 255
    assert "nothing to undo" in rig.ask("undo")["refused"]


@pytest.mark.parametrize("is_reloaded", [False, True])
def test_an_edit_is_refused_if_the_file_is_not_the_one_that_the_page_listed(rig, is_reloaded):
    version, newer = rig.editor.view.version, RIG.replace("cc 74, to: tb3 cutoff", "cc 9, to: tb3 decay")
    rig.path.write_bytes(newer.encode())
    if is_reloaded:
        rig.runner.reload()
    assert "changed meanwhile" in rig.ask("delete", rule=0, version=version)["refused"]
    assert rig.text == newer


@pytest.mark.parametrize("name", ["rig.yaml", "more.yaml"])
def test_undo_is_refused_once_any_of_the_files_has_changed(rig_of, tmp_path, name):
    (tmp_path / "more.yaml").write_text("rules:\n", "utf-8")
    rig = rig_of(RIG + "include: more.yaml\n")
    rig.ask("delete", rule=0)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes() + b"# mine\n")
    rig.runner.reload()
    text = rig.text
    assert "by hand" in rig.ask("undo")["refused"]
    assert rig.text == text and not rig.editor.update()["undo"]


def test_a_file_with_faults_is_left_to_be_mended(rig):
    rig.saved_by_hand(RIG + "  - {from: knobs}\n")
    assert "mend those" in rig.ask("delete", rule=0)["refused"]


def test_numbers_beyond_the_list_are_refused(rig):
    assert "no such rule" in rig.ask("delete", rule=2)["refused"]
    assert "no such target" in rig.ask("change", rule=0, part=1, curve="s")["refused"]


def test_the_first_saved_scene_sends_nothing_and_brings_the_sound_back(rig):
    [bright] = rig.play("B0 4A 7F")
    said = " ".join(rig.ask("save", name=" my  sound ")["done"])
    assert rig.play() == [] and rig.engine.scene == "start"
    assert rig.text == RIG + "\nscenes:\n  start: {}\n  my sound:\n    set:\n      tb3 cutoff: 255\n"
    assert (
        "left out: tb3 resonance" in said and "No control leads to it" in said and "no patch on tb3" in said
    )
    rig.play("B0 4A 00")
    rig.engine.enter("my sound", rig.now)
    assert rig.play() == [bright]
    assert "go to another one" in rig.ask("undo")["refused"]
    rig.engine.enter("start", rig.now)
    assert "done" in rig.ask("undo") and rig.text == RIG


@pytest.mark.parametrize(
    ("rule", "settings"),
    [("scene next", ["tb3 program", "tb3 cutoff"]), ("tb3 program", ["tb3 cutoff"])],
)
def test_a_scene_keeps_the_present_patch_unless_a_rule_may_have_changed_it(rig_of, rule, settings):
    rig = rig_of(f"{RIG}  - {{from: knobs cc 1, to: {rule}}}\n{SCENES}")
    rig.play("B0 4A 7F")
    said = " ".join(rig.ask("save", name="chorus")["done"])
    assert rig.play() == [] and rig.engine.scene == "verse"
    assert [str(each.target) for each in rig.engine.mapping.scenes["chorus"].settings] == settings
    assert ("No control leads" in said) == (rule != "scene next")


@pytest.mark.parametrize(
    "name", ["a: {rules: [x]}", "# 1", "*a", "- b", "<img src>", '"', "start", "é 音", "---"]
)
def test_a_scenes_name_stays_text(rig, name):
    rig.play("B0 4A 7F")
    assert "done" in rig.ask("save", name=name)
    first, saved = load_mapping(rig.path).scenes.values()
    assert (first.settings, saved.name, len(saved.settings)) == ((), name, 1)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        (" ", "type one"),
        ("VERSE", "already"),
        ("next", "another name"),
        ("a\0", "cannot name"),
        ("<<", "name"),
    ],
)
def test_a_name_that_no_scene_can_have(rig_of, name, advice):
    rig = rig_of(RIG + SCENES)
    rig.play("B0 4A 7F")
    assert advice in rig.ask("save", name=name)["refused"]
    assert rig.text == RIG + SCENES


def test_with_no_value_known_there_is_no_scene_to_save(rig):
    assert "nothing to save" in rig.ask("save", name="a")["refused"]


def test_an_error_of_our_own_is_answered_too(rig, monkeypatch):
    monkeypatch.setattr(editor.editing, "without_rule", lambda *_: 1 / 0)
    assert "text editor" in rig.ask("delete", rule=0)["refused"]


def test_editing_leaves_nothing_for_the_collector(rig, monkeypatch):
    monkeypatch.setattr(garbage, "reloading", contextlib.nullcontext)  # it would hide what is left

    def edit():
        rig.moved(*SWEEP)
        rig.play("B0 4A 7F")
        assert len(json.loads(rig.editor.view.listing["rules"])) == 2
        for text in "", "tb3 nothing", "nothing":
            rig.ask("find", text=text)
        assert "done" in rig.ask("add", control="knobs ch 1 cc 16", target="tb3 decay")
        assert "refused" in rig.ask("change", rule=0, range=["0", "999"])
        assert "done" in rig.ask("change", rule=0, curve="s")
        assert "done" in rig.ask("save", name="a")
        assert "done" in rig.ask("delete", rule=0)
        assert all("done" in rig.ask("undo") for _ in range(4))

    edit()
    gc.collect()
    gc.disable()
    try:
        edit()
        assert gc.collect() == 0
    finally:
        gc.enable()

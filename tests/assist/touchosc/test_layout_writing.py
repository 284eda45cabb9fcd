"""Generated layouts, worked by a stand-in for the app that goes by the file alone."""

import itertools
import re

import py2tosc
import pytest

import bridge
from bridge.devices.library import load_device
from tests.commands import output, refusal, run

PORTS = """
ports:
  tb3: {device: tb-3}
  drums: {device: td-17}
  ipad: {osc: "127.0.0.1:8000", reply: 9000, expose: [%s]}
"""
SET = (
    PORTS % ""
    + """
rules:
  - {from: ipad /1/cut, to: tb3 cutoff, input: [0, 127]}
  - {from: ipad /1/xy 2, to: tb3 env-mod.x}
  - {from: ipad /1/xy, to: tb3 env-mod.y}
  - {from: ipad /1/second 2, to: tb3 decay}
  - {from: ipad /1/tune, to: tb3 tuning}
  - {from: ipad /1/dist, to: tb3 distortion.switch, mode: toggle}
  - {from: ipad /1/saw, to: tb3 saw.switch}
  - {from: ipad /2/type, to: tb3 efx1.type, direct: true}
  - {from: ipad /2/slot, to: tb3 efx1.slot3}
  - {from: ipad /2/kit, to: drums kit, direct: true}
  - {from: ipad /2/song, to: scene, direct: true}
  - {from: ipad /2/dial, to: tb3 accent, encoder: offset}
  - {from: drums pedal, to: ipad /pedal}
scenes:
  intro:
  Acid drop: {set: {tb3 resonance: 200, tb3 tuning: 0, tb3 env-mod.x: 9}}
"""
)


class Tablet:
    def __init__(self, folder, text):
        self.mapping, self.file = folder / "rig.yaml", folder / "rig.tosc"
        self.mapping.write_text(text, "utf-8")
        result = run("touchosc", self.mapping, "-o", self.file)
        assert result.exit_code == 0, result.stderr
        self.said, self.layout = result.stderr, py2tosc.load(self.file)
        pairs = [(c, m) for c in self.layout.walk() for m in c.messages]
        self.senders = {m.path[0].value: (c, m) for c, m in pairs if m.send}
        self.followed = {m.path[0].value for _, m in pairs if m.receive}

    def touch(self, address, **values):
        """What the control sends with these values, as event text."""
        numbers = [
            each.scale_min + values[each.value] * (each.scale_max - each.scale_min)
            if each.type == "VALUE"
            else float(each.value)
            for each in self.senders[address][1].arguments
        ]
        return " ".join(["ipad", address, *(f"{number:.7f}" for number in numbers)])

    def play(self, *touches):
        events = "\n".join(f"{1000 + 200 * n} {touch}" for n, touch in enumerate(touches))
        return bridge.simulate(self.mapping, events, emulate=True)


def meanings(lines):
    return [line.partition("# ")[2] for line in lines]


@pytest.fixture(scope="module")
def tablet(tmp_path_factory):
    return Tablet(tmp_path_factory.mktemp("set"), SET)


@pytest.mark.parametrize(
    ("address", "kind", "values", "expected"),
    [
        ("/1/cut", "FADER", {"x": 1}, ["cutoff = 255"]),
        ("/1/xy", "XY", {"x": 1, "y": 0.2}, ["env-mod.y = 255", "env-mod.x = 51"]),
        ("/1/second", "FADER", {"x": 1}, ["decay = 127"]),
        ("/1/saw", "BUTTON", {"x": 1}, ["saw.switch = ON"]),
        ("/1/dist", "BUTTON", {"x": 1}, ["distortion.switch = ON"]),
        ("/2/type", "RADIO", {"x": 8}, ["efx1.type = DELAY"]),
        ("/2/kit", "FADER", {"x": 1}, ["kit = 100"]),
        ("/2/song", "RADIO", {"x": 1}, ["resonance = 200"]),
        ("/bridge/scene/acid-drop", "BUTTON", {"x": 1}, ["resonance = 200"]),
        ("/bridge/scene/next", "BUTTON", {"x": 1}, ["resonance = 200"]),
    ],
)
def test_each_rule_gets_a_control_that_drives_it(tablet, address, kind, values, expected):
    assert tablet.senders[address][0].control_type == kind
    assert set(expected) <= set(meanings(tablet.play(tablet.touch(address, **values))))


def test_panic_sends_all_notes_off(tablet):
    assert any(" tb3 B1 7B 00" in line for line in tablet.play(tablet.touch("/bridge/panic", x=1)))


def test_the_labels_and_lamps_listen_where_the_bridge_speaks(tablet):
    touches = [("/bridge/sync", 1), ("/2/type", 8), ("/bridge/scene/next", 1)]
    lines = tablet.play("drums B9 04 40", *(tablet.touch(address, x=x) for address, x in touches))
    spoken = {line.split()[2] for line in lines if line.split()[1] == "ipad"}
    assert {"/2/slot/caption", "/1/cut/text", "/bridge/scene/text", "/pedal"} <= tablet.followed <= spoken


def test_what_gets_no_control_is_named(tablet):
    assert "No control was made for /2/dial" in tablet.said
    assert tablet.senders["/1/tune"][0].get("centered")
    assert "/pedal" not in tablet.senders


def test_every_control_of_an_exposed_instrument_reaches_its_parameter(tmp_path):
    tablet, tb3 = Tablet(tmp_path, PORTS % "tb3"), load_device("tb-3")
    touches, expected = [], []
    for address, (control, _) in tablet.senders.items():
        if address.startswith("/tb3/") and "slot" not in address and address != "/tb3/distortion/type":
            parameter = tb3.find(address.removeprefix("/tb3/").replace("/", "."))
            values = parameter.scale.values
            if control.control_type == "BUTTON":  # lit is on, whichever the instrument counts first
                values = [parameter.scale.parse("off"), parameter.scale.parse("on")]
            ends = enumerate(values) if control.control_type == "RADIO" else [(0, values[0]), (1, values[-1])]
            for n, (x, raw) in enumerate(ends):
                touches.append(tablet.touch(address, x=x, y=x))
                # The instrument may hold the first value already, which is then not sent.
                expected += [f"{parameter.name} = {parameter.scale.show(raw)}"] * bool(n)
    assert len(expected) > 200
    assert set(expected) - set(meanings(tablet.play(*touches))) == set()


@pytest.mark.parametrize("device", ["tb-3", "td-17", "td-6v", "fp-3"])
def test_a_layout_is_valid_and_its_controls_are_in_reach(tmp_path, device):
    text = f"ports: {{x: {{device: {device}}}, ipad: {{osc: '127.0.0.1:8000', reply: 9000, expose: x}}}}\n"
    tablet = Tablet(tmp_path, text + "scenes: {" + ", ".join(f"song {n}: " for n in range(23)) + "}")
    assert tablet.layout.validate() == []
    assert "/bridge/scene/song-22" in tablet.senders
    for parent in tablet.layout.walk():
        frames = [child.frame for child in parent.children]
        assert all(
            0 <= f.x <= parent.frame.w - f.w + 1 and 0 <= f.y <= parent.frame.h - f.h + 1 for f in frames
        )
        touched = [child.frame for child in parent.children if child.get("interactive")]
        assert all(min(frame.w, frame.h) >= 44 for frame in touched)
        for a, b in itertools.combinations(touched, 2):
            assert a.x + a.w <= b.x or b.x + b.w <= a.x or a.y + a.h <= b.y or b.y + b.h <= a.y


def test_names_stay_text(tmp_path):
    name = "]]></default><script>&amp; 'é'"
    tablet = Tablet(
        tmp_path, PORTS % "" + f'scenes: {{"{name}": }}\nrules: [{{from: ipad /<a>&/b, to: tb3 cutoff}}]'
    )
    assert name in [control.values[0].default for control in tablet.layout.walk()]
    assert "/<a>&/b" in tablet.senders


def test_the_same_mapping_gives_the_same_file_which_reads_back(tablet, tmp_path):
    assert Tablet(tmp_path, SET).file.read_bytes() == tablet.file.read_bytes()
    read = re.findall(
        r"from: ipad (/[^ ,]+)", "\n".join(output("touchosc", "--read", tablet.file, "--port", "ipad"))
    )
    assert set(read) == set(tablet.senders)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("ports: {tb3: {device: tb-3}}", "no port listens for OSC"),
        (PORTS % "", "add 'expose: [PORT]'"),
        (
            PORTS % ""
            + "rules:\n"
            + "".join(f"- {{from: ipad /{n}/1..999, to: tb3 decay}}\n" for n in "abcde"),
            "over the limit",
        ),
    ],
)
def test_a_mapping_with_no_layout_says_why(tmp_path, text, advice):
    (path := tmp_path / "rig.yaml").write_text(text)
    assert advice in refusal("touchosc", path, "-o", tmp_path / "rig.tosc")
    assert not (tmp_path / "rig.tosc").exists()


def test_the_mapping_cannot_be_the_output(tablet):
    assert run("touchosc", tablet.mapping, "-o", tablet.mapping).exit_code == 2
    assert tablet.mapping.read_text("utf-8") == SET

"""Controllers by name, against the fact tables, and profiles that players write."""

import csv
import re

import pytest

from bridge.assist.gestures import identify
from bridge.assist.targets import Targets
from bridge.devices.library import built_in_controllers, load_controller
from bridge.faults import BridgeError
from bridge.live.midi.port_names import choose, system_ports
from bridge.live.midi.port_rows import recognised, rows_of
from bridge.mapping.needs import needs_of
from bridge.replay.traffic import Traffic
from tests.commands import output
from tests.desk import Desk, mapping_of, nibbles, tb3
from tests.reading import faults_of

# Each profile's rows of the table: the model, and how its factory mode is described there.
ROWS = {
    "nanokontrol2": ("Korg nanoKONTROL2", "CC mode"),
    "launch-control-xl": ("Novation Launch Control XL (not mk3)", "factory template 1"),
    "midimix": ("Akai MIDImix", "factory"),
    "apc-mini-mk2": ("Akai APC mini mk2", "session mode"),
    "lpd8": ("Akai LPD8 (first model)", "program 1, PAD"),
    "x-touch-mini": ("Behringer X-Touch Mini", "standard mode"),
    "minilab-3": ("Arturia MiniLab 3", "Arturia program"),
    "midi-fighter-twister": ("Midi Fighter Twister", "factory"),
    "mackie": ("Mackie Control", "the protocol"),
}


def spelt_out(text):
    found = []
    for part in re.sub(r" \(.*", "", text).replace("foot a, b", "foot a, foot b").split(","):
        run = re.fullmatch(r"(.*?)([0-9]+)\.\.([0-9]+)", part.strip())
        found += [f"{run[1]}{n}" for n in range(int(run[2]), int(run[3]) + 1)] if run else [part.strip()]
    return found


@pytest.mark.parametrize("name", built_in_controllers())
def test_every_control_is_as_in_the_fact_table(shared, name):
    model, mode = ROWS[name]
    table = csv.DictReader(
        (shared / "devices/controllers.tsv").read_text("utf-8").splitlines(), delimiter="\t"
    )
    controller, seen = load_controller(name), set()
    for row in (row for row in table if row["controller"] == model):
        is_minilab_pad = name == "minilab-3" and row["kind"] == "pad"
        if not (row["mode or template"].startswith(mode) or is_minilab_pad):
            continue
        names = ["layer-b " * ("layer B" in row["mode or template"]) + n for n in spelt_out(row["control"])]
        channels = spelt_out(row["channel"]) * len(names)
        numbers = spelt_out(row["numbers"]) if row["numbers"] else [None] * len(names)
        for each, channel, number in zip(names, channels[: len(names)], numbers, strict=True):
            control = controller.named(each)
            status = {"cc": 0xB0, "note": 0x90, "bend": 0xE0}[row["message"]]
            assert control[2:5] == (status, int(channel), number and int(number)), each
            assert control.encoding == "".join(re.findall(r"^relative, ([a-z-]+)", row["kind"])), each
            assert control.is_pressed == row["kind"].startswith(("momentary", "pad")), each
            assert not (control.light and row["LED feedback"] == "none sourced"), each
            assert control.doubt or not (row["agreement"] == "one source" or is_minilab_pad), each
            seen.add(control)
    assert seen == set(controller.controls)


def desk_with(controller, *rules, more=""):
    ports = "ports:\n  synth: {midi: S}\n  tb3: {device: tb-3}"
    ports += f"\n  k: {{controller: {controller}, midi: K{more}}}"
    return Desk(f"{ports}\nrules: [{', '.join(f'{{{rule}}}' for rule in rules)}]")


def test_names_and_runs_of_them_need_no_numbers():
    desk = desk_with("midimix", "from: k Knob Top 1-3, to: synth cc 1..3", "from: k fader1, to: tb3 cutoff")
    assert desk.play("k B0 18 05", "k B0 13 7F", "k B1 13 00", "k knob top 2 = 9") == [
        "synth B0 03 05",
        f"tb3 {tb3('00 10 00 00', nibbles(255))}",
        "synth B0 02 09",
    ]


def test_the_ports_channel_moves_the_controls_and_their_lights():
    desk = desk_with(
        "launch-control-xl", "from: k focus 5, to: synth cc 1, mode: toggle", more=", channel: 1"
    )
    assert desk.play("k 98 39 7F", "k 90 39 7F") == ["synth B0 01 7F", "k 90 39 3C"]


@pytest.mark.parametrize(
    ("controller", "control", "press", "on", "off"),
    [
        ("nanokontrol2", "solo 3", "B0 22", "B0 22 7F", "B0 22 00"),
        ("launch-control-xl", "focus 1", "98 29", "98 29 3C", "98 29 0C"),
        ("apc-mini-mk2", "pad 1", "90 00", "96 00 15", "96 00 00"),
        ("apc-mini-mk2", "scene 1", "90 70", "90 70 01", "90 70 00"),
        ("mackie", "mute 1", "90 10", "90 10 7F", "90 10 00"),
    ],
)
@pytest.mark.parametrize("mode", ["", ", mode: toggle"])
def test_a_button_is_lit_in_its_own_way(controller, control, press, on, off, mode):
    desk = desk_with(controller, f"from: k {control}, to: tb3 distortion.switch{mode}")
    assert desk.play(f"k {press} 7F").to("k") == [on]
    assert desk.play(f"k {press} 00", *[f"k {press} 7F"] * bool(mode)).to("k")[-1] == off


def test_a_control_with_no_light_or_told_not_to_is_sent_nothing():
    rules = "from: k fader 1, to: tb3 cutoff", "from: k solo 1, to: tb3 cutoff, feedback: false"
    assert desk_with("nanokontrol2", *rules).play("tb3 cutoff = 200").to("k") == []


def test_an_encoder_turns_and_its_ring_follows():
    desk = desk_with("mackie", "from: k knob 2, to: tb3 cutoff")
    assert desk.play("tb3 cutoff = 255") == ["k B0 31 2B"]
    assert desk.play("k B0 11 43").to("tb3") == [tb3("00 10 00 00", nibbles(252))]
    assert desk.play("tb3 cutoff = 0").to("k") == ["B0 31 21"]


def test_a_motor_fader_follows_and_does_not_spring_back():
    desk = desk_with("mackie", "from: k fader 2, to: tb3 cutoff")
    assert desk.play("tb3 cutoff = 255") == ["k E1 7F 7F"]
    assert desk.play("k E1 00 00", "k unplug", 500) == [f"tb3 {tb3('00 10 00 00', nibbles(0))}"]


def test_a_button_on_a_controller_is_let_go_at_an_unplug():
    desk = desk_with("nanokontrol2", "from: k marker-set, to: tb3 cutoff")
    assert desk.play("k B0 3C 7F", "k unplug").to("tb3")[1:] == [tb3("00 10 00 00", nibbles(0))]


def test_an_encoder_around_16_is_not_turned_by_what_comes_between_its_ticks():
    desk = Desk("- {from: knobs cc 1, to: tb3 cutoff, encoder: offset-16}")
    sent = desk.play("tb3 cutoff = 100", *(f"knobs cc 1 = {value}" for value in (0, 17, 16, 19, 0, 15)))
    assert sent.to("tb3") == [tb3("00 10 00 00", nibbles(value)) for value in (101, 104, 103)]


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ([0, 17, 0, 17, 0, 17, 0, 18], "an encoder (offset-16)"),
        ([16, 15, 16, 15, 16, 17, 16, 17], "an encoder (offset-16)"),
        ([64, 65, 64, 65, 64, 63, 64, 63], "an encoder (offset)"),
        ([13, 14, 15, 16, 17, 18, 19], "a knob or fader"),
        ([15, 16, 17, 16, 15], "a knob or fader"),
    ],
)
def test_learn_knows_such_encoders(values, found):
    traffic = Traffic(mapping_of("rules:").ports["knobs"])
    assert str(identify([traffic.move(bytes((0xB0, 9, value))) for value in values])) == found


@pytest.mark.parametrize(
    ("message", "line", "rule"),
    [
        ("B0 10 01", "knob 1 = 1  # ch 1 cc 16", "{from: k knob 1, to: tb3 saw.switch}"),
        ("90 08 7F", "solo 1 = 127  # ch 1 note 8", "{from: k solo 1, to: tb3 saw.switch, mode: toggle}"),
        ("E8 7F 7F", "master = 8191  # ch 9 bend", "{from: k master, to: tb3 saw.switch}"),
        ("B0 4A 05", "ch 1 cc 74 = 5", "{from: k ch 1 cc 74, to: tb3 saw.switch}"),
    ],
)
def test_the_monitor_and_learn_use_the_names(message, line, rule):
    mapping = desk_with("mackie").engine.mapping
    traffic, targets = Traffic(mapping.ports["k"]), Targets(mapping)
    assert traffic.line(bytes.fromhex(message)) == line
    control = identify([traffic.move(bytes.fromhex(message))])
    assert targets.rule(control, targets.find("tb3 saw.switch")[0]) == rule


def test_the_running_monitor_uses_the_names(tmp_path):
    (tmp_path / "a.yaml").write_text(
        "ports: {k: {controller: lpd8}, s: {midi: S}}\nrules: [{from: k knob 2, to: s cc 1}]", "utf-8"
    )
    (line,) = output("simulate", tmp_path / "a.yaml", "-", "--monitor", input="0 k B0 02 09")
    assert "k knob 2 = 9  [a.yaml:2]" in line


# The names are those of the fact table. Each list has the right port last.
@pytest.mark.parametrize(
    ("name", "backend", "ports"),
    [
        ("nanokontrol2", "alsa", ["nanoKONTROL2:nanoKONTROL2 nanoKONTROL2 _ CTR 20:0"]),
        ("nanokontrol2", "coremidi", ["nanoKONTROL2 SLIDER/KNOB"]),
        ("nanokontrol2", "winmm", ["2- nanoKONTROL2 0"]),
        ("launch-control-xl", "alsa", ["X:Launch Control XL MIDI 2 20:1", "X:Launch Control XL MIDI 1 20:0"]),
        ("launch-control-xl", "winmm", ["MIDIIN2 (2- Launch Control XL) 0", "2- Launch Control XL 1"]),
        ("midimix", "alsa", ["MIDI Mix:MIDI Mix MIDI 1 20:0"]),
        (
            "apc-mini-mk2",
            "alsa",
            ["APC mini mk2:APC mini mk2 Notes 20:1", "APC mini mk2:APC mini mk2 Contr 20:0"],
        ),
        ("apc-mini-mk2", "coremidi", ["APC mini mk2 Notes", "APC mini mk2 Control"]),
        ("apc-mini-mk2", "winmm", ["MIDIIN2 (APC mini mk2) 0", "APC mini mk2 1"]),
        ("lpd8", "alsa", ["LPD8:LPD8 MIDI 1 20:0"]),
        ("x-touch-mini", "coremidi", ["X-TOUCH MINI"]),
        ("minilab-3", "alsa", ["Minilab3:Minilab3 DIN THRU 20:1", "Minilab3:Minilab3 MIDI 20:0"]),
        ("minilab-3", "winmm", ["MIDIIN2 (Minilab3) 0", "Minilab3 1"]),
        ("midi-fighter-twister", "coremidi", ["Midi Fighter Twister"]),
    ],
)
def test_its_port_is_found_and_recognised_on_each_system(name, backend, ports):
    listed = system_ports(ports, backend)
    port = mapping_of(f"ports: {{k: {{controller: {name}}}}}").ports["k"]
    assert choose(port.in_name, listed, "in") == choose(port.out_name, listed, "out") == listed[-1]
    both = {"in": listed, "out": listed}
    assert [recognised(row, both).keys == [f"controller: {name}"] for row in rows_of(both)] == [
        each is listed[-1] for each in listed
    ]


@pytest.mark.parametrize(
    ("backend", "ports", "keys"),
    [
        ("coremidi", ["LPD8", "LPD8"], ["controller: lpd8, nth: 1", "controller: lpd8, nth: 2"]),
        ("winmm", ["LPD8 0", "2- LPD8 1"], ["controller: lpd8", "controller: lpd8, nth: 2"]),
        ("coremidi", ["LPD8 mk2"], ["midi: LPD8 mk2"]),
    ],
)
def test_two_of_a_kind_and_another_model(backend, ports, keys):
    listed = {"in": system_ports(ports, backend), "out": []}
    assert [recognised(row, listed).keys[0] for row in rows_of(listed)] == keys


@pytest.mark.parametrize(
    ("port", "rule", "words"),
    [
        ("controller: nanokontrol", "k cc 1", "did you mean 'nanokontrol2'?"),
        ("controller: tb-3", "k cc 1", "write 'device: tb-3'"),
        ("device: lpd8", "k cc 1", "write 'controller: lpd8'"),
        ("controller: lpd8, device: tb-3", "k cc 1", "not both"),
        ("controller: mackie", "k cc 1", "add 'midi: NAME'"),
        ("controller: lpd8", "k knob 9", "it has 'knob 1..8'"),
        ("controller: lpd8", "k pad", "it has 'pad 1..8'"),
        ("controller: launch-control-xl", "k control 1-9", "no 'control 9'; it has 'control 1..8'"),
        ("controller: nanokontrol2", "k fadr 1", "did you mean 'fader 1'"),
        ("controller: nanokontrol2", "k wheel", "it has fader 1..8, knob 1..8"),
        ("controller: mackie, midi: M", "k jog, takeover: pickup", "is an endless encoder"),
    ],
)
def test_mistakes(port, rule, words):
    (fault,) = faults_of(f"ports: {{k: {{{port}}}, s: {{midi: S}}}}\nrules: [{{from: {rule}, to: s cc 1}}]")
    assert words in fault


def own_desk(folder, controls, rules=""):
    (folder / "mine.yaml").write_text(f"name: Mine\nport: Box\nchannel: 3\ncontrols:\n  {controls}", "utf-8")
    text = f"ports: {{k: {{controller: mine.yaml}}, s: {{midi: S}}}}\nrules: [{rules}]"
    return Desk(text, path=folder / "set.yaml")


def test_a_profile_of_ones_own(tmp_path):
    controls = "stomp 1..2: {program: 1..2, light: {cc: 20..21, on: 5}}\n  dial: {cc: 9, encoder: offset-16}"
    rules = "{from: k stomp 2, to: s cc 1, mode: toggle}, {from: k dial, to: s cc 1}"
    desk = own_desk(tmp_path, controls, rules)
    assert desk.play("k C2 01", "k B2 09 0F") == ["s B0 01 7F", "k B2 15 05", "s B0 01 7E"]
    assert output("params", tmp_path / "mine.yaml") == ["  stomp 1..2  button, lit", "  dial        encoder"]


@pytest.mark.parametrize(
    ("controls", "place", "words"),
    [
        ("", "1:1", "it has no controls"),
        ("knob 1..8: {cc: 16..20}", "5:19", "5 numbers for 8 controls"),
        ("knob: {cc: 128}", "5:14", "must be 0-127"),
        ("knob: {sort: knob}", "5:3", "say what it sends"),
        ("knob: {cc: 1, sort: encoder}", "5:3", "encoder: sign-bit"),
        ("knob: {cc: 1, ligth: true}", "5:17", "did you mean 'light'?"),
        ("a: {program: 1, light: true}", "5:26", "lights nothing"),
        ("a, A: {cc: 1..2}", "5:3", "is here twice"),
        ("1..8: {cc: 1..8}", "5:3", "cannot name a control"),
    ],
)
def test_a_faulty_profile_gets_its_file_and_line(tmp_path, controls, place, words):
    with pytest.raises(BridgeError) as caught:
        own_desk(tmp_path, controls)
    assert f"mine.yaml:{place}: " in str(caught.value) and words in str(caught.value)


def test_a_controller_whose_lights_cannot_be_reached_is_not_missing():
    mapping = desk_with("nanokontrol2", "from: k solo 1, to: tb3 saw.switch").engine.mapping
    assert needs_of(mapping).directions(mapping.ports["k"]) == {"in": True, "out": False}


def test_learn_takes_a_bare_word_for_part_of_a_parameters_name():
    targets = Targets(desk_with("midimix").engine.mapping)
    assert [str(targets.find(typed)[0]) for typed in ("master", "k master")] == [
        "tb3 engine.vca.master-volume",
        "k master",
    ]


def test_a_run_of_function_keys_is_no_run_of_notes():
    rules = desk_with("mackie", "from: k F1-F3, to: synth cc 1").engine.mapping.rules
    assert [rule.source.number for rule in rules] == [54, 55, 56]

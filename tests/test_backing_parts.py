"""A TD-6V's songs play on other channels than its kit. Notes in hex: 26 snare, 29 tom 3, 31 crash 1."""

import pytest

from bridge.assist.gestures import identify
from bridge.mapping.advice import warnings_for
from bridge.replay.traffic import Traffic
from tests.commands import output, run
from tests.desk import Desk, mapping_of

TD6V = "device: td-6v"
PAN = "F0 41 10 00 3F 12 01 00 03 26 20 36 F7"  # Roland's example, by which a TD-6V is recognised
DRUM_RULES = """
  - {from: kit pad snare, to: synth note 60}
  - {from: kit choke crash1, to: synth cc 1}
  - {from: kit pedal, to: synth cc 2}
"""
FIRED = ["90 3C 40", "80 3C 00", "B0 01 7F", "B0 02 5A"]


def rig(keys, rules="  - {from: kit, to: synth}"):
    return f"ports:\n  kit: {{midi: UM-ONE, {keys}}}\n  synth: {{midi: Synth}}\nrules:\n{rules}"


def drumming(channel):
    """A snare's hit, a choke and the pedal, if the channel is the kit's."""
    n = f"{channel - 1:X}"
    return [f"9{n} 26 40", f"8{n} 26 00", f"A{n} 31 7F", f"B{n} 04 5A"]


def played(desk, *messages):
    return desk.play(*(f"kit {message}" for message in messages)).to("synth")


def channels_heard(keys, path="set.yaml"):
    sent = {n: played(Desk(rig(keys, DRUM_RULES), path=path), *drumming(n)) for n in range(1, 17)}
    assert all(each in (FIRED, []) for each in sent.values())
    return [channel for channel, each in sent.items() if each]


@pytest.mark.parametrize(
    ("keys", "heard"),
    [
        (TD6V, [10]),
        (f"{TD6V}, channel: 1", [1]),
        ("device: td-17", list(range(1, 17))),
        ("device: td-17, channel: 3", [3]),
    ],
)
def test_the_channels_of_pads_chokes_and_the_pedal(keys, heard):
    assert channels_heard(keys) == heard


@pytest.mark.parametrize(("line", "heard"), [("", list(range(1, 17))), ("other-parts: true", [5])])
def test_a_players_own_device_file_chooses(tmp_path, line, heard):
    pads = "pedal: 4\npads: {snare.head: {note: 38}, crash1.bow: {note: 49}}"
    (tmp_path / "box.yaml").write_text(f"name: Box\nmodel: 42\nchannel: 5\n{line}\n{pads}", "utf-8")
    assert channels_heard("device: box.yaml", tmp_path / "set.yaml") == heard


def test_a_part_is_neither_mapped_nor_cleaned():
    keys = f"{TD6V}, pads: {{all: {{threshold: 20}}}}, pedal: {{input: [0, 90]}}"
    desk = Desk(rig(keys, "  - {from: kit, to: synth, map: {tom3: 43, choke crash1: 83}}"))
    part = ["90 29 40", "90 26 05", "B0 04 5A", "A0 31 7F"]
    assert played(desk, *part) == part
    assert played(desk, *(f"{each[0]}9{each[2:]}" for each in part))[:3] == [
        "99 2B 40",
        "B9 04 7F",
        "99 53 7F",
    ]


def test_a_parts_note_does_not_mask_a_hit():
    desk = Desk(rig(f"{TD6V}, pads: {{all: {{retrigger: 20ms, crosstalk: 50%}}}}"))
    sent = desk.play("kit 90 26 7F", "kit 90 24 7F", "kit 99 26 10", gap=1)
    assert sent.to("synth")[-1] == "99 26 10"


def test_a_parts_program_selects_no_kit():
    desk = Desk(rig(TD6V, "  - {from: synth cc 1, to: kit kit.snare.pan, value: ALTERNATE}"))
    assert desk.play("kit C9 00", "kit C0 20", "synth B0 01 7F").to("kit") == [PAN]


@pytest.mark.parametrize(("program", "again"), [("C0 05", ["C9 20"]), ("C9 05", [])])
def test_a_returning_module_gets_its_kit_unless_the_player_chose_another(program, again):
    desk = Desk(rig(TD6V, "  - {from: synth program, to: kit}\n  - {from: synth cc 1, to: kit kit.volume}"))
    assert desk.play("synth C0 20", 1000).to("kit") == ["C9 20"]
    sent = desk.play(f"kit {program}", "kit unplug", "kit plug", 3000).to("kit")
    assert [message for message in sent if message.startswith("C")] == again


@pytest.mark.parametrize(
    ("keys", "kit", "part"), [(TD6V, 10, 1), (f"{TD6V}, channel: 1", 1, 10), ("nth: 1", 10, 1)]
)
def test_the_monitor_and_learn_take_a_part_as_plain_messages(keys, kit, part):
    traffic = Traffic(mapping_of(rig(keys)).ports["kit"])
    traffic.line(bytes.fromhex(PAN))

    def lines(channel):
        return [traffic.line(bytes.fromhex(each)) for each in (*drumming(channel), f"C{channel - 1:X} 20")]

    def learnt(channel):
        return str(identify([traffic.move(bytes.fromhex(drumming(channel)[0]))]).endpoint)

    assert [line.split()[0] for line in lines(kit)[:4]] == ["pad", "pad", "choke", "pedal"]
    assert lines(kit)[4].endswith("# kit = 33")
    assert all(line.startswith(f"ch {part} ") and "#" not in line for line in lines(part))
    assert (learnt(kit), learnt(part)) == ("kit pad snare.head", f"kit ch {part} note 38")


def test_calibrate_leaves_the_parts_out():
    take = "1 kit 90 26 40\n2 kit 90 3C 40\n3 kit B0 04 5A\n4 kit 99 24 40\n"
    report = "\n".join(output("calibrate", "-", "--device", "td-6v", input=take))
    assert "kick" in report
    assert not [word for word in ("snare", "Note 60", "pedal position", "channel") if word in report]


def test_calibrate_leads_to_a_kit_on_another_channel():
    take = "1 kit 9A 26 40\n"
    refused = run("calibrate", "-", "--device", "td-6v", input=take)
    assert refused.exit_code == 1 and "on channel 10" in refused.stderr and "--channel" in refused.stderr
    report = output("calibrate", "-", "--device", "td-6v", "--channel", "11", input=take)
    block = report[[line.startswith("Paste") for line in report].index(True) + 1 :]
    assert channels_heard(", ".join([TD6V, *block])) == [11]


@pytest.mark.parametrize(
    ("keys", "rule", "warns"),
    [
        (TD6V, "from: kit ch 11 pad snare, to: synth note 60", True),
        (TD6V, "from: kit ch 11 pad, to: synth", True),
        (TD6V, "from: kit ch 11 pedal, to: synth cc 1", True),
        (TD6V, "from: kit ch 11 choke, to: synth", True),
        (TD6V, "from: kit ch 11, to: synth, map: ezdrummer-3", True),
        (TD6V, "from: synth cc 1, to: synth cc 2, when: kit ch 11 pedal = 64..127", True),
        (TD6V, "from: kit ch 11, to: synth", False),
        (TD6V, "from: kit ch 10 pad snare, to: synth note 60", False),
        (f"{TD6V}, channel: 11", "from: kit ch 11 pad snare, to: synth note 60", False),
        ("device: td-17", "from: kit ch 11 pad snare, to: synth note 60", False),
    ],
)
def test_a_rule_that_looks_for_pads_on_a_parts_channel_gets_a_warning(keys, rule, warns):
    warnings = warnings_for(mapping_of(rig(keys, f"  - {{{rule}}}")))
    assert ["'channel: 11'" in str(each) for each in warnings] == [True] * warns

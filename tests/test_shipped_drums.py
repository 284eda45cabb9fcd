"""The shipped drum mappings, and pads as controllers."""

import pytest

import bridge
from bridge.devices.library import load_device
from bridge.devices.pads import PadNotes
from tests.commands import output
from tests.desk import Desk, tb3
from tests.drumming import MAPPINGS, left_on, shipped
from tests.drumming import read_performance as read

CUTOFF, RESONANCE = "00 10 00 00", "00 10 00 02"


@pytest.mark.parametrize("name", ["td-17-to-gm", "td-17-to-sampler", "td-17-plays-tb-3", "td-6v"])
def test_it_loads_with_no_warning(name):
    assert bridge.check(MAPPINGS / f"{name}.yaml") == []
    assert shipped(name).startswith("# yaml-language-server: $schema=mapping.schema.json\n")


def test_td_17_to_gm():
    lines = ["pad hihat.edge.closed = 100", "pad tom3.rim = 100", "pad aux = 100", "pedal = 9", "program 2"]
    assert Desk(shipped("td-17-to-gm")).play(*(f"drums {n}" for n in lines)).to("daw") == [
        "99 2A 64",
        "99 2B 64",
    ]


def test_td_17_to_sampler():
    desk = Desk(shipped("td-17-to-sampler"))
    sent = desk.play("drums 99 2E 10", "drums B9 04 5A", "drums 99 2C 64", "drums 99 2E 40", gap=5)
    assert sent.to("daw") == ["B9 04 7F", "99 15 64"]


def test_td_6v():
    sent = Desk(shipped("td-6v")).play(*(f"drums 99 {note} 64" for note in ("29", "1F", "1A", "20")))
    assert sent.to("daw") == ["99 2B 64", "99 29 64", "99 2E 64", "99 38 64"]


def test_a_td_6vs_closed_edge_and_stomp_are_pads():
    assert Desk(shipped("td-6v")).play("drums 99 16 64").to("daw") == ["99 2A 64"]
    desk = Desk("- {from: td6 pad hihat.pedal, to: synth note 60}")
    assert desk.play("td6 99 2C 64").to("synth") == ["90 3C 64"]


def test_a_td_6vs_kit_may_give_the_stomps_note_to_another_pad():
    pads = PadNotes(load_device("td-6v"), {})
    pads.follow_kit({"aux.head": 44})
    assert pads.pad_at(9, 44) == "aux.head"


def test_td_17_plays_tb_3():
    desk = Desk(shipped("td-17-plays-tb-3"), emulate=True)
    synth = desk.emulators["tb3"]
    assert desk.play("drums 99 24 64", "drums 89 24 40").to("tb3") == ["91 24 64", "81 24 00"]
    sweep = desk.play("drums B9 04 5A", "drums B9 04 00").to("tb3")
    assert sweep == [tb3(CUTOFF, "02 08"), tb3(CUTOFF, "0F 0F")]
    assert desk.play("drums 99 26 7F", "drums 89 26 40").to("tb3") == [tb3(RESONANCE, "0F 0F")]
    before = synth.value("distortion.switch")
    for expected in 1 - before, before:
        desk.play("drums 99 37 30", "drums 89 37 40")
        assert synth.value("distortion.switch") == expected
    for note, accent in ("1B", 220), ("1C", 60):
        desk.play(f"drums 99 {note} 30", f"drums 89 {note} 40")
        assert synth.value("accent") == accent


def test_a_real_drummer_leaves_no_note_on_the_tb_3(shared, tmp_path):
    take = shared / "data/performances/drummer1__session2__32_punk_140_beat_4-4.mid"
    mapping, bass = MAPPINGS / "td-17-plays-tb-3.yaml", tmp_path / "bass.mid"
    output("simulate", mapping, "--emulate", "--play", f"drums={take}", "--write", f"tb3={bass}")
    sent = read(bass)
    assert {message[0] for _, message in sent} == {0x81, 0x91, 0xF0}
    assert not left_on(sent)


def test_pads_the_pedal_and_chokes_as_targets():
    desk = Desk("""
        - {from: keys note 60, to: drums pad snare.rim}
        - {from: knobs cc 1, to: drums pedal}
        - {from: knobs cc 2, to: drums choke crash1}
        - {from: drums choke ride, to: daw cc 20}
    """)
    assert desk.play("keys 90 3C 64", "keys 80 3C 00").to("drums") == ["99 28 64", "89 28 00"]
    assert desk.play("knobs B0 01 40").to("drums") == ["B9 04 40"]
    assert desk.play("knobs B0 02 7F").to("drums") == ["A9 31 7F", "A9 37 7F"]
    assert desk.play("drums A9 33 7F", "drums A9 3B 7F", gap=1).to("daw") == ["B0 14 7F"]


@pytest.mark.parametrize(
    ("option", "kept"),
    [
        ("only: [pad snare]", ["99 26 64", "99 28 64"]),
        ("only: [pedal, choke]", ["B9 04 10", "A9 31 7F"]),
        ("drop: [pad snare.rim, pedal, choke crash1]", ["99 26 64", "99 24 64"]),
    ],
)
def test_only_and_drop(option, kept):
    played = ["99 26 64", "99 28 64", "99 24 64", "B9 04 10", "A9 31 7F"]
    desk = Desk(f"- {{from: drums, to: daw, {option}}}")
    assert desk.play(*(f"drums {each}" for each in played)).to("daw") == kept

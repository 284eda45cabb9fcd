import re

import pytest

from bridge.faults import BridgeError
from tests.desk import Desk, mapping_of, td17
from tests.drumming import kit

COLUMNS = {
    "gm": "GM",
    "ezdrummer-3": "EZdrummer 3",
    "superior-drummer-3": "Superior 3",
    "addictive-drums-2": "AD2",
    "ssd5": "SSD5",
    "hydrogen": "Hydrogen",
}


@pytest.fixture(scope="module")
def table(shared):
    """The fact table's rows by their first cell, each as {column: cell}."""
    lines = (shared / "devices/drum-notes.md").read_text().split("| pad |")[1].split("\n\n")[0]
    head, _, *rows = ([c.strip() for c in line.strip("|").split("|")] for line in f"pad|{lines}".split("\n"))
    return {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def mapped(drum_map, *messages, settings="", path="set.yaml"):
    desk = Desk(kit(settings, f"map: {drum_map}"), path=path)
    return desk.play(*(f"drums {each}" for each in messages), 1000, gap=10).to("daw")


def notes(drum_map, played, **options):
    sent = mapped(drum_map, *(f"note {note} = 100" for note in played), **options)
    return [bytes.fromhex(line)[1] for line in sent]


@pytest.mark.parametrize(("name", "column"), COLUMNS.items())
def test_each_pad_plays_the_note_in_the_fact_table(table, name, column):
    expected = {}
    for pad, row in table.items():
        if row["TD-17"]:
            head = table.get(re.sub("rim$", "head", pad), row)
            expected[row["TD-17"]] = next(n for n in (row[column], head[column], row["TD-17"]) if n != "-")
    assert len(expected) == 24
    assert notes(name, expected) == list(map(int, expected.values()))


@pytest.mark.parametrize(("name", "column"), COLUMNS.items())
def test_chokes_are_the_tables_notes_or_else_follow_the_cymbal(table, name, column):
    cell = table["choke note crash 1 / crash 2 / ride"][column]
    for number, pad in enumerate(["crash 1 edge", "crash 2 edge", "ride edge"]):
        sent = mapped(name, f"A9 {int(table[pad]['TD-17']):02X} 7F")
        if cell == "-":
            assert sent == [f"A9 {int(table[pad][column]):02X} 7F"]
        else:
            note = int(cell.split("/")[number])
            assert sent == [f"99 {note:02X} 7F", f"89 {note:02X} 00"]


@pytest.mark.parametrize("name", ["ezdrummer-3", "superior-drummer-3", "addictive-drums-2", "ssd5"])
def test_a_cc_map_differs_only_in_putting_the_hihat_on_one_note_a_zone(table, name):
    tip, edge = map(int, table["CC-driven hat, tip / edge"][COLUMNS[name]].split("/"))
    assert notes(f"{name}-cc", [46, 42, 26, 22]) == [tip, tip, edge, edge]
    assert notes(f"{name}-cc", [44, 36, 48, 55]) == notes(name, [44, 36, 48, 55])


def test_report_32_a_release_follows_the_zone_chosen_at_the_hit():
    sent = mapped("{hihat.bow: {0: 46, 100: 42}}", "B9 04 7F", "99 2E 22", "B9 04 00", "89 2E 40")
    assert sent == ["B9 04 7F", "99 2A 22", "B9 04 00", "89 2A 40"]


@pytest.mark.parametrize(("position", "note"), [(0, 46), (28, 46), (29, 23), (70, 23), (71, 42), (90, 42)])
def test_zones_go_by_the_stretched_position(position, note):
    zones = "{hihat.bow: {100: 42, 0: 46, 41: 23}}"
    sent = mapped(zones, f"pedal = {position}", "99 2A 40", settings="pedal: {input: [0, 90]}")
    assert sent[-1] == f"99 {note:02X} 40"


def test_a_choke_follows_the_map_after_the_note_has_ended():
    sent = mapped("{crash1.edge: 60}", "99 37 64", "89 37 40", "A9 37 7F", "A9 37 00")
    assert sent == ["99 3C 64", "89 3C 40", "A9 3C 7F", "A9 3C 00"]


def test_a_choke_finds_a_note_that_was_struck_before_a_reload():
    desk = Desk(kit("", "map: {crash1.edge: 60}"))
    desk.play("drums 99 37 64", "drums 89 37 40")
    desk.reload(kit("", "map: {crash1.edge: 61}"))
    assert desk.play("drums A9 37 7F", "drums A9 37 00").to("daw") == ["A9 3C 7F", "A9 3C 00"]


def test_a_choke_becomes_one_note_a_grab():
    grab, let_go = ["A9 31 7F", "A9 37 7F"], ["A9 31 00", "A9 37 00"]
    sent = mapped("{choke crash1: 83}", *let_go, *grab, *let_go, *grab, *let_go)
    assert [line for line in sent if line[0] == "9"] == ["99 53 7F"] * 2
    assert {line for line in sent if line[0] != "9"} == {"89 53 00"} == {sent[-1]}


def test_a_choke_can_go_back_to_pressure():
    assert mapped("{base: ssd5, choke crash1: pressure}", "A9 37 7F") == ["A9 37 7F"]


def test_an_inline_map_changes_only_what_it_names():
    assert notes("{tom1.head: C4}", [48, 50, 22]) == [60, 50, 22]
    assert notes("{base: gm, crash1.edge: 55, tom2: 47}", [55, 22, 45, 47]) == [55, 42, 47, 47]


def test_a_map_file_is_beside_the_mapping_and_fills_the_zones_that_it_lacks(tmp_path):
    (tmp_path / "mine.yaml").write_text(
        "snare.head: 60\ntom4: 61\nhihat.bow.open: 70\nhihat.bow.closed: 71\n"
    )
    assert notes("mine.yaml", [38, 40, 26, 22, 36], path=tmp_path / "set.yaml") == [60, 60, 70, 71, 36]


@pytest.mark.parametrize(
    ("drum_map", "advice"),
    [
        ("ezdrumer", "did you mean 'ezdrummer-3'.*The maps are addictive-drums-2, "),
        ("kontakt", "choose from addictive-drums-2, .*hydrogen"),
        ("{tom4: 41}", "unknown pad 'tom4'"),
        ("{kick: 128}", "127"),
        ("{hihat.bow: {}}", "each pedal position once"),
        ("loop.yaml", "its own base"),
        ("gone.yaml", "gone.yaml: there is no such file"),
    ],
)
def test_bad_maps_say_what_to_write(tmp_path, drum_map, advice):
    (tmp_path / "loop.yaml").write_text("base: loop.yaml\n")
    with pytest.raises(BridgeError, match=advice):
        mapping_of(kit("", f"map: {drum_map}"), tmp_path / "set.yaml")


def test_pad_notes_follow_the_selected_kit_as_read():
    desk = Desk(kit("", "map: {snare.head: 70}"), emulate=True)
    desk.emulators["drums"].turn("kit2.snare.head.note", 60)
    both = ["drums 99 26 64", "drums 89 26 40", "drums 99 3C 64", "drums 89 3C 40"]
    assert desk.play(*both).to("daw")[::2] == ["99 46 64", "99 3C 64"]
    desk.emulators["drums"].turn("kit", 1)  # its program change is lost, so only asking finds it
    assert desk.play(3000, *both).to("daw")[::2] == ["99 26 64", "99 46 64"]
    desk.play("drums 99 3C 64", f"drums {td17('00 00 00 00', '00')}")
    desk.emulators["drums"].turn("kit", 0)
    assert desk.play(3000, "drums 89 3C 40").to("daw") == ["89 46 40"]


def test_a_pads_own_note_wins_over_the_kits():
    desk = Desk(kit("pads: {aux.head: {note: 38}}", "map: {aux.head: 70, snare.head: 71}"), emulate=True)
    assert desk.play("drums 99 26 64", "drums 99 1B 64").to("daw") == ["99 46 64", "99 1B 64"]

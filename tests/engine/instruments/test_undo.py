"""A drum module stores every write, so none leaves until what it replaces has been read."""

import pytest

from tests.desk import PORTS, Desk, td17

RULES = """
- {from: knobs cc 1, to: drums kit7.volume}
- {from: knobs cc 2, to: drums kit, direct: true}
- {from: knobs cc 3, to: drums kit.volume}
- {from: knobs cc 4, to: drums dt1 03 0C 00 1C}
- {from: knobs cc 5, to: drums kit9.volume}
- {from: keys, to: drums}
"""
LOUDEST = td17("03 0C 00 1C", "00 00 03 0C")  # kit 7 at +6 dB
STORED = -123


def desk_with(habits, rules=RULES):
    """Kit 7 is edited on the panel, which is not reported, long after the bridge's first reading."""
    desk = Desk(rules, habits=habits)
    desk.play(20_000)
    desk.emulators["drums"].turn("kit7.volume", STORED)
    return desk


def undone(desk):
    module = desk.emulators["drums"]
    for address, data in desk.engine.undo_pieces("drums"):
        module.receive(module.device.model.dt1(address, data), 999)
    return module.value("kit7.volume")


@pytest.mark.parametrize(
    "habits", ["late=80ms", "late=400ms thru", *(f"lost=40% seed={n}" for n in range(4))]
)
@pytest.mark.parametrize(
    "write",
    [["knobs cc 1 = 127"], ["knobs cc 2 = 7", "knobs cc 3 = 127"], ["knobs cc 4 = 0"], [f"keys {LOUDEST}"]],
    ids=["named", "selected", "by address", "forwarded"],
)
def test_the_undo_file_has_what_was_there(habits, write):
    desk = desk_with(habits)
    assert any(line.startswith("F0") for line in desk.play(*write, 5000, gap=0).to("drums"))
    assert undone(desk) == STORED and desk.engine.undo_pieces("drums")


def test_the_write_waits_for_the_answer_and_notes_do_not():
    desk = desk_with("late=80ms")
    start = desk.simulation.now * 1000
    sent = desk.play("knobs cc 1 = 5", "keys 99 26 64", "knobs cc 1 = 127", 500, gap=1)
    assert sent.to("drums") == ["99 26 64", LOUDEST]
    assert sent.times[0] == start + 1 and 80 <= sent.times[1] - start < 150


def test_later_writes_to_the_block_do_not_wait():
    desk = desk_with("late=80ms")
    desk.play("knobs cc 1 = 5", 20_000)
    assert desk.play("knobs cc 1 = 127", gap=30).to("drums") == [LOUDEST]  # a poll may have the port


def test_a_block_that_cannot_be_read_is_named_before_it_is_written():
    desk = desk_with("silent=kit7")
    desk.play("knobs cc 1 = 127", gap=0)
    while not (sent := desk.play(10)) and desk.simulation.now < 30:
        assert not any("undo" in notice for notice in desk.engine.notices)
    assert sent.to("drums") == [LOUDEST]
    assert "its kit7 cannot be read for an undo file; keep a backup" in desk.engine.notices[-1]


def test_a_silent_block_holds_up_no_other():
    desk = desk_with("silent=kit7")
    sent = desk.play("knobs cc 1 = 127", "knobs cc 5 = 127", 200, gap=0)
    assert sent.to("drums") == [td17("03 10 00 1C", "00 00 03 0C")]


def test_a_module_that_is_cabled_one_way_is_written_to_at_once_with_a_warning():
    desk = Desk(PORTS.replace("midi: TD-17", "midi: {out: TD-17}") + "rules:" + RULES)
    assert desk.play("knobs cc 1 = 127", gap=0).to("drums") == [LOUDEST]
    assert "connect it both ways" in desk.engine.notices[-1]


def test_a_write_that_is_held_at_a_stop_still_arrives():
    desk = desk_with("late=80ms")
    desk.play("knobs cc 1 = 127", gap=0)
    desk.engine.stop(desk.simulation.now)
    assert desk.engine.sending
    assert desk.play(500).to("drums") == [LOUDEST] and not desk.engine.sending
    assert undone(desk) == STORED


def test_a_write_that_is_held_at_an_unplug_is_guarded_again_on_return():
    desk = desk_with("late=80ms")
    assert desk.play("knobs cc 1 = 127", "drums unplug", 1000, gap=1) == []
    assert LOUDEST in desk.play("drums plug", 2000).to("drums")
    assert undone(desk) == STORED

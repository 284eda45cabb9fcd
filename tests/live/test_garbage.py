import contextlib
import gc
import time
import weakref

import pytest

from bridge.faults import BridgeError
from bridge.live import garbage
from bridge.mapping.advice import warnings_for
from bridge.mapping.ports import MidiPort
from tests import ROOT
from tests.desk import Desk, mapping_of

MAPPINGS = sorted((ROOT / "mappings").glob("*.yaml"))
PLAYING = (
    "B0 4A 7F",
    "B0 10 20",
    "99 26 40",
    "89 26 00",
    "90 3C 40",
    "80 3C 00",
    "B9 04 10",
    "C0 01",
    "E0 00 50",
)


class Knot:
    def __init__(self):
        self.self = self


@pytest.fixture
def searched():
    """How many objects each of the collector's searches could meet."""
    sizes = []

    def note(phase, counts):
        if phase == "start":
            sizes.append(sum(len(gc.get_objects(age)) for age in range(counts["generation"] + 1)))

    gc.callbacks.append(note)
    yield sizes
    gc.callbacks.remove(note)


@pytest.mark.parametrize("path", MAPPINGS, ids=lambda path: path.stem)
def test_a_reload_leaves_nothing_for_the_collector_whether_or_not_it_fails(path):
    text = path.read_text("utf-8")
    desk = Desk(text, emulate=True, path=path)
    ports = [name for name, port in desk.engine.mapping.ports.items() if isinstance(port, MidiPort)]

    def play_and_save(text):
        desk.play(*(f"{port} {each}" for port in ports for each in (*PLAYING, "unplug", "plug")), 3000)
        desk.engine.look_for_loops(desk.simulation.now)
        with contextlib.suppress(BridgeError):
            warnings_for(mapping := mapping_of(text, path))
            desk.engine.install(desk.engine.prepare(mapping), desk.simulation.now)()

    play_and_save(text)
    gc.collect()
    gc.disable()
    try:
        for each in text, f"{text}\nbad: [", f"{text}\nnope: 1", text, text:
            play_and_save(each)
        assert gc.collect() == 0
    finally:
        gc.enable()


def test_no_search_is_long_however_much_is_kept_or_reloaded(searched):
    usual, kept = gc.get_threshold(), []
    with garbage.kept_brief():
        for _ in range(200):
            kept += [[] for _ in range(1_000)]
            garbage.collect()
        with garbage.reloading():
            kept += [[] for _ in range(20_000)]
        garbage.collect()
    assert len(searched) > 500 and max(searched) < 6_000
    assert gc.get_threshold() == usual


def test_a_cycle_that_grew_old_while_playing_is_still_freed():
    with garbage.kept_brief():
        watched = weakref.ref(knot := Knot())
        gc.collect(1)
        del knot
        garbage.collect()
    assert watched() is None


def test_a_reload_rests_so_that_it_is_no_flood(monkeypatch):
    rests, ticks = [], iter(range(10**6))
    monkeypatch.setattr(time, "sleep", rests.append)
    monkeypatch.setattr(garbage, "now", lambda: next(ticks) * 0.0001)
    with garbage.reloading():
        kept = [[] for _ in range(30_000)]
    assert kept and sum(rests) > 0.3 * next(ticks) * 0.0001

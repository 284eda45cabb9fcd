from bridge.engine.engine import Engine
from bridge.mapping.loader import load_mapping
from bridge.replay.narrator import Narrator
from bridge.web.view import Listing, newest_lines

RIG = """
ports:
  drums: {midi: TD-17, device: td-17}
  tb3:   {midi: TB-3, device: tb-3}
rules:
  - {from: drums pad snare, to: tb3 resonance}
  - {from: drums pad kick, to: tb3 accent}
scenes:
  verse: {set: {tb3 cutoff: 10}}
"""


def engine_for(tmp_path):
    return Engine(load_mapping(tmp_path / "rig.yaml", RIG))


def test_the_pad_notes_that_the_bridge_reads_for_itself_are_not_listed(tmp_path):
    engine = engine_for(tmp_path)
    assert engine.parameter("drums", "kit.kick.head.note")
    assert list(Listing(engine).names) == ["tb3 resonance", "tb3 accent", "tb3 cutoff"]


def test_a_drum_shows_its_hardest_hit_of_a_tick(tmp_path):
    messages = [0x99, 38, 50], [0x99, 40, 110], [0x99, 38, 0], [0x89, 36, 64], [0x99, 1, 127], [0xF8]
    events = [(0.0, "in", "drums", message) for message in messages]
    assert Listing(engine_for(tmp_path)).hits(events) == {"drums snare": ("snare.rim", 110)}


def test_the_monitor_tells_only_the_end_of_a_flood(tmp_path):
    events = [(n / 1000, "in", "drums", [0xB9, 4, n % 100]) for n in range(10_000)]
    first, *lines = newest_lines(Narrator(engine_for(tmp_path)), events)
    assert "too fast" in first and len(lines) < 100 and "pedal = 99" in lines[-1]

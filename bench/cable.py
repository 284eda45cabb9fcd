"""Eight knobs and a drummer on one simulated 31,250 baud cable, on a virtual clock."""

import bisect
from typing import NamedTuple

from bench.material import KNOBS, drum_take, knob_rules, sweeps
from bench.report import table
from bridge.assist.spread import percentile
from bridge.mapping.loader import load_mapping
from bridge.replay.events import Event
from bridge.replay.simulation import Simulation

BYTE = 10 / 31_250
_SECONDS = 30
_RIG = """
ports:
  knobs: {midi: knobs}
  drums: {midi: TD-17}
  tb3: {midi: TB-3, device: tb-3, pace: %s}
rules:
  - {from: drums, to: tb3}
"""
_ADDRESS = slice(7, 11)


class Passage(NamedTuple):
    message: bytes
    sent: float
    starts: float
    ends: float


def down_the_cable(events):
    """First come, first served, as in a MIDI interface's driver."""
    passages, free = [], 0.0
    for sent, message in events:
        starts = max(sent, free)
        free = starts + len(message) * BYTE
        passages.append(Passage(message, sent, starts, free))
    return passages


def lags(moves, writes):
    """For each move of one knob, how long until the synth has that value or a newer one."""
    sent = [write.sent for write in writes]
    return [writes[bisect.bisect_left(sent, move)].ends - move for move in moves]


def sysex_ahead(note, writes):
    """How many were still to finish when the note was handed over."""
    ends = [bisect.bisect_right(writes, at, key=lambda write: write.ends) for at in (note.sent, note.starts)]
    return ends[1] - ends[0]


def _through(pace, events):
    simulation = Simulation(load_mapping("cable.yaml", _RIG % pace + knob_rules()))
    start = 5  # once it has stopped asking the synth for its values
    simulation.advance(start)
    simulation.sent.clear()
    played = simulation.run(Event(start + at, "knobs" if m[0] == 0xB0 else "drums", m) for at, m in events)
    return down_the_cable((event.time - start, event.payload) for is_output, event in played if is_output)


def figures(pace, seconds=_SECONDS):
    """The knobs' lags and the notes' waits in milliseconds, and the most SysEx that a note waited for."""
    turns = sweeps(seconds)
    passages = _through(pace, sorted(turns + drum_take(seconds)))
    writes = [each for each in passages if each.message[0] == 0xF0]
    notes = [each for each in passages if each.message[0] & 0xF0 == 0x90]
    behind = []
    # The knobs all start at once, in order, so their first writes give their addresses.
    for knob, first in enumerate(writes[: len(KNOBS)]):
        own = [write for write in writes if write.message[_ADDRESS] == first.message[_ADDRESS]]
        behind += lags([at - 1e-9 for at, message in turns if message[1] == 16 + knob], own)
    waits = [(note.starts - note.sent) * 1000 for note in notes]
    return [lag * 1000 for lag in behind], waits, max(sysex_ahead(note, writes) for note in notes)


def measure(run):
    # With no pacing the bridge sends what a plain script does: every write, at once.
    results = [figures("din"), figures("none")]
    rows = [
        [f"{what}, {name}, ms", *(percentile(each[column], share) for each in results)]
        for column, what in enumerate(["The synth lags the hand", "A note waits"])
        for name, share in (("median", 50), ("worst", 100))
    ]
    rows.append(["Most SysEx ahead of a note", *(each[2] for each in results)])
    table(["", "midi-bridge", "sending every write"], rows)
    run.at_most("the synth's lag", max(results[0][0]), 50, " ms")
    run.at_most("SysEx ahead of a note", results[0][2], 1)

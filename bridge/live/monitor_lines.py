"""A running bridge's monitor. It gives up lines before it falls behind the music."""

from collections.abc import Sequence

from bridge.engine.views import TraceEntry
from bridge.faults import Say
from bridge.live.runner import Runner
from bridge.replay.narrator import Narrator, newest

_MOST_AT_ONCE = 3_000  # events; each message makes about three


class MonitorLines:
    def __init__(self, runner: Runner, line: Say) -> None:
        self._narrator, self._line = Narrator(runner.engine), line

    def take(self, events: Sequence[TraceEntry]) -> None:
        skipped, events = newest(events, _MOST_AT_ONCE)
        if skipped:
            self._line(f"# {sum(event[1] == 'in' for event in skipped)} messages came too fast to show")
        for line in self._narrator.monitor(events):
            self._line(line)

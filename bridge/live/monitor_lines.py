"""A running bridge's monitor. It gives up lines before it falls behind the music."""

from collections.abc import Callable, Sequence

from bridge.engine.context import Event
from bridge.live.runner import Runner
from bridge.replay.narrator import Narrator

_MOST_AT_ONCE = 3_000  # events; each message makes about three


class MonitorLines:
    def __init__(self, runner: Runner, line: Callable[[str], None]) -> None:
        self._narrator, self._line = Narrator(runner.engine), line

    def take(self, events: Sequence[Event]) -> None:
        first = max(len(events) - _MOST_AT_ONCE, 0)
        if first:
            first = next((n for n in range(first, len(events)) if events[n][1] == "in"), first)
            skipped = sum(event[1] == "in" for event in events[:first])
            self._line(f"# {skipped} messages came too fast to show")
        for line in self._narrator.monitor(events[first:]):
            self._line(line)

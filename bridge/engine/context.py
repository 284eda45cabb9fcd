"""What all parts of one engine share: timers, the scene, who watches what, and word for the player."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from bridge.engine.timers import Action, Timer, Timers
from bridge.faults import BridgeError, Place

# The time; "in", "out", "rule", "why", "scene" or "cable"; a port's name; and what it was.
Event = tuple[float, str, str, Any]
_NOTICES_KEPT = 1_000


class Cell:
    """One value that the bridge knows of, or None while it does not."""

    __slots__ = ("aliases", "busy", "grips", "value", "watched", "writer")

    def __init__(self) -> None:
        self.value: int | None = None
        self.writer: object = None  # None if the value came from the instrument
        self.watched = False
        self.grips = 0  # buttons and keys that hold it
        self.busy = False  # its watchers are being told, so a rule that writes it now is in a loop
        self.aliases: list[object] = []  # whose watchers are this cell's too, for now


class Context:
    def __init__(self, trace: "deque[Event] | None") -> None:
        self.trace = trace
        self.traced_at = 0.0  # kept up only while tracing
        self.notices: deque[str] = deque(maxlen=_NOTICES_KEPT)
        self.timers = Timers(self.fault)
        self.scene = Cell()  # its place among the mapping's
        self.watchers: Mapping[object, Sequence[Action]] = {}
        self.ending = False  # nothing that repeats for ever may go on
        self._said: set[Hashable] = set()

    def timer(self, action: Action) -> Timer:
        return Timer(self.timers, action)

    def store(self, cell: Cell, value: int | None, writer: object, now: float) -> None:
        cell.value, cell.writer = value, writer
        if cell.watched:
            self.changed(cell, now)

    def changed(self, cell: Cell, now: float) -> None:
        if cell.busy:
            return
        cell.busy = True
        try:
            for subject in (cell, *cell.aliases):
                for watcher in self.watchers.get(subject, ()):
                    watcher(now)
        finally:
            cell.busy = False

    def say(self, text: str) -> None:
        self.notices.append(text)

    def say_once(self, topic: Hashable, text: str) -> None:
        """Once for each loading of the mapping."""
        if topic not in self._said and len(self._said) < _NOTICES_KEPT:
            self._said.add(topic)
            self.say(text)

    def forget_said(self) -> None:
        self._said.clear()

    def note(self, kind: str, port: str, detail: object) -> None:
        if self.trace is not None:
            self.trace.append((self.traced_at, kind, port, detail))

    def why(self, reason: str, place: Place | None = None) -> None:
        """For the monitor: why nothing was sent."""
        self.note("why", "", (place, reason))

    def fault(self, error: Exception, place: Place | None = None) -> None:
        what = f"{place}: this rule" if place else "a timed step"
        text = f"{what} failed ({error!r}), and the rest carries on; please report this with your mapping"
        if isinstance(error, BridgeError) and place:
            text = f"{place}: {error.message}"
        self.say_once((place, type(error).__name__), text)

    def traced(self, port: str, handle: Callable[[Any, float], None]) -> Callable[[Any, float], None]:
        """A port's handler that also notes what comes in."""
        trace = self.trace
        if trace is None:
            return handle

        def noting(message: object, now: float) -> None:
            self.traced_at = now
            trace.append((now, "in", port, message))
            handle(message, now)

        return noting

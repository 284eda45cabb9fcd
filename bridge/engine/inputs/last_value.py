"""Remembering what a control last sent, for conditions, and what a target has reported."""

from collections import deque

from bridge.engine.context import Cell, Context
from bridge.engine.rules.route import ControlState
from bridge.engine.targets.target import Target
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.scales import FRACTION, ONE

_ECHO, _MOST_ECHOES = 0.3, 512
_ROUNDING = ONE // 200  # a program may keep an OSC value less finely than it was sent


class LastValue(Target):
    """An endpoint's latest value. For several keys, that is the velocity of the newest still down."""

    def __init__(self, context: Context, endpoint: Endpoint) -> None:
        super().__init__(context, str(endpoint), endpoint.scale, Cell())
        self.narrow = endpoint.narrow
        self._keyed = endpoint.kind.is_note
        self._down: dict[ControlState, int] = {}

    def hear(self, control: ControlState, value: int, now: float) -> None:
        if self._keyed:
            self._down.pop(control, None)
            if value:
                self._down[control] = value
            value = next(reversed(self._down.values()), 0)
        if value != self.cell.value:
            self.context.store(self.cell, value, None, now)

    def let_go(self, now: float) -> None:
        self._down.clear()
        self.context.store(self.cell, None, None, now)


class Reported:
    """What a synth or program says of a target's value, on the target's own message."""

    def __init__(self, target: Target, narrow: bool) -> None:
        self.narrow, self._context, self._cell = narrow, target.context, target.cell
        self._rounding = _ROUNDING if target.scale is FRACTION else 0
        self._sent: deque[tuple[int, float]] = deque(maxlen=_MOST_ECHOES)

    def changed(self, now: float) -> None:
        if self._cell.writer is not None and self._cell.value is not None:
            self._sent.append((self._cell.value, now))

    def hear(self, control: ControlState, value: int, now: float) -> None:
        """Many programs repeat each value that they are sent. That is no news, and comes late in a sweep."""
        sent = self._sent
        while sent and (now - sent[0][1] > _ECHO or abs(sent[0][0] - value) > self._rounding):
            sent.popleft()
        if not sent and value != self._cell.value:
            self._context.store(self._cell, value, None, now)

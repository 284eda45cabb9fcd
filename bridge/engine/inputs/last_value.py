"""Remembering what a control last sent, for conditions and feedback."""

from bridge.engine.context import Cell, Context
from bridge.engine.rules.route import ControlState
from bridge.engine.targets.target import Target
from bridge.mapping.kinds.kind import Endpoint


class LastValue(Target):
    """An endpoint's latest value. For several keys, that is the velocity of the newest still down."""

    def __init__(self, context: Context, endpoint: Endpoint, cell: Cell | None = None) -> None:
        super().__init__(context, str(endpoint), endpoint.scale, cell or Cell())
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

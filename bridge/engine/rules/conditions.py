"""A rule's `when`."""

from typing import TYPE_CHECKING

from bridge.devices.scale import Scale
from bridge.engine.context import Cell, Context
from bridge.engine.targets.messages import Target
from bridge.faults import BridgeError
from bridge.mapping.model import Condition, Endpoint
from bridge.mapping.scales import message_scale

if TYPE_CHECKING:
    from bridge.engine.inputs.control import Control


class LastValue(Target):
    """The value of a control that a condition names. Of several keys, any that is down counts."""

    def __init__(self, context: Context, endpoint: Endpoint, cell: Cell | None = None) -> None:
        super().__init__(context, str(endpoint), message_scale(endpoint), cell or Cell())
        self.narrow = endpoint.narrow
        self._keyed = endpoint.kind in ("note", "pad")
        self._down: dict[Control, int] = {}

    def hear(self, control: "Control", value: int, now: float) -> None:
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


class Check:
    def __init__(self, subject: Target, condition: Condition) -> None:
        self.subject, self._negated = subject, condition.negated
        self._is_program = condition.endpoint.kind == "program"
        self._between = (
            (condition.endpoint.name,) * 2 if condition.endpoint.kind == "scene" else condition.between
        )
        self._scale: Scale | None = None
        self._low = self._high = 0

    def holds(self) -> bool:
        subject = self.subject
        value = subject.cell.value if subject.bind() else None
        return (value is not None and self._passes(subject.scale, value)) != self._negated

    def _passes(self, scale: Scale, value: int) -> bool:
        if self._between is None:
            return self._is_program or _is_on(scale, value)
        if scale is not self._scale:
            self._scale = scale
            try:
                self._low, self._high = sorted(_place(scale, scale.parse(end)) for end in self._between)
            except BridgeError:  # a slot, whose present meaning has no such value
                self._low, self._high = 1, 0
        slack = 100 * (scale.step < 1e-6)  # OSC's floats have seven digits
        return self._low - slack <= _place(scale, value) <= self._high + slack


def _place(scale: Scale, raw: int) -> int:
    return scale.index(raw) if scale.is_list and scale.holds(raw) else raw


def _is_on(scale: Scale, raw: int) -> bool:
    if raw in scale.labels and (scale.is_list or scale.labels[raw].lower() == "off"):
        return scale.labels[raw].lower() != "off"
    return scale.number(raw) != 0

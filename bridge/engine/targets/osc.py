"""An OSC address as a target."""

import re
import struct

from bridge.engine.outputs.osc_output import OscOutput
from bridge.engine.targets.target import Target
from bridge.files import words
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.scales import FRACTION, ONE
from bridge.osc.packets import Argument, float_head

_FLOAT = struct.Struct(">f").pack


class OscTarget(Target):
    """One argument of an address. The others go with it, as they last were."""

    def __init__(self, output: OscOutput, endpoint: Endpoint, arguments: int, fixed: str | None) -> None:
        address = endpoint.name
        super().__init__(output.context, str(endpoint), FRACTION, output.cell(address, endpoint.argument))
        self._output, self._name, self._place = output, address, endpoint.argument - 1
        self._head, self._arguments = float_head(address, 1), arguments
        argument = None if fixed is None else _argument(fixed)
        self._fixed = None if isinstance(argument, float) else argument
        self.glides = self._fixed is None
        self._alone = arguments == 1 and self._fixed is None

    def parse(self, text: str) -> int:
        argument = _argument(text)
        return round(argument * ONE) if isinstance(argument, int | float) else ONE

    def write(self, raw: int, now: float, writer: object) -> None:
        cell = self.cell
        if self._alone:
            self._output.send(self._head + _FLOAT(raw / ONE))
        else:
            argument = raw / ONE if self._fixed is None else self._fixed
            self._output.set_argument(self._name, self._arguments, self._place, argument, raw, now)
        cell.value, cell.writer = raw, writer
        if cell.watched:
            self.context.changed(cell, now)


def _argument(text: str) -> Argument:
    """A value as written: 3 is an int, 3.0 a float, true a boolean, and anything else text."""
    if re.fullmatch(r"[+-]?[0-9]{1,9}", text):
        return int(text)
    if re.fullmatch(words.NUMBER, text) and abs(float(text)) < ONE:
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)

"""Values for an effect that the instrument has yet to say is on. A slot written blind may be another's."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from bridge.devices.parameter import Block, Parameter
from bridge.engine.context import Context
from bridge.engine.instruments.memory import Memory, Value
from bridge.engine.instruments.reader import Reader
from bridge.engine.outputs.midi_output import MidiOutput
from bridge.faults import BridgeError


class Write(NamedTuple):
    parameter: Parameter
    raw: int
    writer: object
    output: MidiOutput


class Unconfirmed:
    def __init__(self, context: Context, memory: Memory, reader: Reader) -> None:
        self.waiting: dict[Value, Write] = {}
        self._context, self._memory, self._reader = context, memory, reader

    def holds_back(self, write: Write, now: float) -> bool:
        """Keep the value if its effect is in doubt, and the instrument can be asked."""
        blocks = self._to_ask(write.parameter)
        for block in blocks:
            self._reader.hurry(block, now)
        if blocks:
            cell = self._memory.cell(write.parameter)
            self.waiting[cell], cell.sent_at = write, inf
            self._context.why(f"{write.parameter.name} waits to hear whether its effect is on")
        return bool(blocks)

    def _to_ask(self, parameter: Parameter) -> list[Block]:
        device, reader, blocks = self._memory.device, self._reader, []
        for selector in self._memory.in_doubt(parameter):
            places = [each.block for each in (selector, device.twin(selector, same_scale=True)) if each]
            blocks += [b for b in places if reader.may_answer(b) and b.address not in reader.silent][:1]
        return blocks

    def review(self, now: float) -> Iterator[Write]:
        """The writes that need wait no longer. Those whose effect is not on are dropped."""
        for cell, write in list(self.waiting.items()):
            blocks = self._to_ask(write.parameter)
            if any(map(self._reader.is_asking, blocks)):
                continue
            self.forget(cell, now)
            try:
                if blocks:
                    raise BridgeError("the instrument did not say which effect is on; move the control again")
                meant = self._memory.device.meaning(write.parameter, self._memory.known)
                is_same = meant.scale.same_as(scale := write.parameter.scale)
                raw = write.raw if is_same else meant.scale.parse(scale.show(write.raw))
            except BridgeError as error:
                self._drop(cell, write, error.message, now)
            else:
                yield write._replace(parameter=meant, raw=raw)

    def _drop(self, cell: Value, write: Write, reason: str, now: float) -> None:
        if cell.writer is write.writer:
            self._memory.forget(cell, now)
        self._context.why(reason)
        text = f"{write.output.port.name}: {write.parameter.name} was not sent, as {reason}"
        self._context.say_once((self, write.parameter.name), text)

    def forget(self, cell: Value, now: float) -> None:
        if self.waiting.pop(cell, None):
            cell.sent_at = now

    def clear(self, now: float) -> list[Value]:
        cells = list(self.waiting)
        for cell in cells:
            self.forget(cell, now)
        return cells

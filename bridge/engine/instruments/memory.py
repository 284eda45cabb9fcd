"""What an instrument is known to hold, and what one new value tells about the others."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Protocol

from bridge.devices.device import KIT, Device
from bridge.devices.parameter import Block, Parameter
from bridge.engine.context import Cell, Context
from bridge.engine.outputs.pacer import Pacer
from bridge.engine.timers import Action
from bridge.faults import ignore

_BOUND_AT_ONCE = 4  # so that a kit change under a whole exposed module holds up no drum hit
_BETWEEN_BINDINGS = 0.0005


class Value(Cell):
    """One parameter's value. Two names for one value (twins) share it, if they have the same scale."""

    __slots__ = ("before", "is_doubted", "other_twin", "parameter", "selects", "sent_at")

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.parameter = parameter  # the one that a replay writes
        self.other_twin: Parameter | None = None  # on another scale, so a write here makes it unknown
        self.selects: list[Block] = []  # for an effect type: the blocks whose slots follow it
        self.sent_at = -inf  # infinite while a write of it is waiting
        self.before: tuple[int | None, object] = None, None  # its value and writer before that write
        self.is_doubted = False  # an effect type that may have been changed while the instrument was away

    def sent(self, now: float) -> None:
        self.sent_at = now


class Follower(Protocol):
    """A name whose meaning may change with the kit, an effect's type or the firmware."""

    def unbind(self) -> None: ...
    def announce(self, now: float) -> None: ...


class Memory:
    def __init__(self, context: Context, device: Device, pacer: Pacer) -> None:
        self.device = device
        self.on_kit: Callable[[bool, float], None] = ignore  # is told whether another kit was selected
        self.on_type: Action = ignore
        self.reread: Callable[[Iterable[Block], float], None] = ignore
        self._context, self._pacer = context, pacer
        self._values: dict[str, Value] = {}
        self._slots: dict[int, dict[Value, Parameter]] = {}  # by their block's address
        self._followers: dict[str, list[Follower]] = {}
        self._unbound: dict[Follower, None] = {}
        self._timer = context.timer(self._bind_some)
        self.kit = self.cell(device.find(KIT)) if device.kits else None

    def known(self, parameter: Parameter) -> int | None:
        cell = self._values.get(parameter.name)
        return cell.value if cell else None

    def has_cell(self, parameter: Parameter) -> bool:
        return parameter.name in self._values

    def cells(self) -> list[Value]:
        return list(dict.fromkeys(self._values.values()))

    def cell(self, parameter: Parameter) -> Value:
        cell = self._values.get(parameter.name)
        if cell is None:
            cell = self._new(parameter)
            if twin := self.device.twin(parameter):
                if twin.scale.same_as(parameter.scale):
                    self._adopt(cell, twin)
                else:
                    cell.other_twin, self._new(twin).other_twin = twin, parameter
        return cell

    def _new(self, parameter: Parameter) -> Value:
        return self._adopt(Value(parameter), parameter)

    def _adopt(self, cell: Value, parameter: Parameter) -> Value:
        self._values[parameter.name] = cell
        if parameter.field.slot:
            self._slots.setdefault(parameter.block.address, {})[cell] = parameter
        else:
            cell.selects += self.device.blocks_following(parameter)
        return cell

    def store(self, parameter: Parameter, raw: int, writer: object, now: float, read: bool = False) -> None:
        """`read` means that the value was asked for, so nothing need have changed on the instrument."""
        cell = self.cell(parameter)
        if cell.other_twin and not read and raw != cell.value:
            self.forget(self.cell(cell.other_twin), now)
            self.reread([cell.other_twin.block], now)
        self._set(cell, raw, writer, now, parameter.block if read else None)

    def forget(self, cell: Value, now: float) -> None:
        self._pacer.cancel(cell, now)
        self._set(cell, None, None, now, None)

    def _set(self, cell: Value, raw: int | None, writer: object, now: float, read: Block | None) -> None:
        old, cell.value, cell.writer = cell.value, raw, writer
        if cell.selects:
            self.confirm(cell, now)
        if raw == old:
            return
        if cell is self.kit:
            self.unbind(KIT, now)
            self.on_kit(raw is not None and not (read and old is None), now)
        for block in cell.selects:
            self._retype(block, old is None, now)
            if raw is not None and not (read and read.address == block.address):
                self.reread([block], now)
        if cell.watched:
            self._context.changed(cell, now)

    def _retype(self, block: Block, was_unknown: bool, now: float) -> None:
        """Forget a block's slots, as its type has changed. Waiting writes for the new type go last."""
        kind = self.device.type_of(block, self.known)
        for cell, parameter in list(self._slots.get(block.address, {}).items()):
            waits = self._pacer.holds(cell)
            if not cell.parameter.field.slot and (waits or cell.writer):
                continue  # set through a twin that no type decides
            if kind and kind in (parameter.field.type, cell.parameter.field.type) and (waits or was_unknown):
                self._pacer.put_last(cell)
            elif cell.value is not None and not (was_unknown and cell.writer is None):
                self.forget(cell, now)
        self.unbind(_topic(block), now)

    # Whether an effect is known to be on

    def in_doubt(self, parameter: Parameter) -> list[Parameter]:
        """The types that decide what this slot means, and that the instrument should be asked for."""
        selectors = self.device.selectors(parameter.block) if parameter.field.slot else []
        is_known = not selectors or self.device.type_of(parameter.block, self.known) is not None
        cells = [(each, self.cell(each)) for each in selectors]
        return [each for each, cell in cells if cell.is_doubted or (cell.value is None and not is_known)]

    def is_confirmed(self, parameter: Parameter) -> bool:
        return not self.in_doubt(parameter)

    def doubt(self, cell: Value, now: float) -> None:
        self._set_doubt(cell, True, now)

    def confirm(self, cell: Value, now: float) -> None:
        self._set_doubt(cell, False, now)
        self.on_type(now)

    def _set_doubt(self, cell: Value, is_doubted: bool, now: float) -> None:
        if cell.is_doubted != is_doubted:
            cell.is_doubted = is_doubted
            for block in cell.selects:
                self.unbind(_topic(block), now)

    # Names whose meaning moves

    def follow(self, follower: Follower, parameter: Parameter | None, in_selected_kit: bool) -> None:
        slot = [_topic(parameter.block)] if parameter and parameter.field.slot else []
        for topic in ["", *slot, *[KIT] * in_selected_kit]:
            self._followers.setdefault(topic, []).append(follower)

    def unbind(self, topic: str, now: float) -> None:
        """Have names looked up again: those that follow the kit, a block's type, or with no topic all."""
        followers = list(self._followers.get(topic, ()))
        for follower in followers:
            follower.unbind()
        self.bind_soon(followers, now)

    def bind_soon(self, followers: Iterable[Follower], now: float) -> None:
        self._unbound.update(dict.fromkeys(followers))
        if self._unbound:
            self._timer.by(now)

    def _bind_some(self, now: float) -> None:
        if len(self._unbound) > _BOUND_AT_ONCE:
            self._timer.at(now + _BETWEEN_BINDINGS)
        for follower in [f for f, _ in zip(self._unbound, range(_BOUND_AT_ONCE), strict=False)]:
            del self._unbound[follower]
            follower.announce(now)


def _topic(block: Block) -> str:
    """The topic for `unbind` of a block's slots. It is the same in every kit."""
    return "slots of " + (f"{KIT}.{block.name.partition('.')[2]}" if block.kit else block.name)

"""A parameter's name, and whatever it means with the present kit, effect and firmware."""

import contextlib
from collections.abc import Callable
from math import inf

from bridge.devices.device import KIT
from bridge.devices.parameter import Parameter
from bridge.devices.scale import Scale
from bridge.devices.settings import resolve
from bridge.engine.context import Cell
from bridge.engine.instruments.instrument import Instrument
from bridge.engine.instruments.memory import Value
from bridge.engine.outputs.pacer import Job
from bridge.engine.targets.target import Target
from bridge.engine.views import ParameterView
from bridge.faults import BridgeError
from bridge.midi.messages import PEDALS
from bridge.midi.sysex import Model

UNBOUND = Scale(range(1))
_NOTHING = Cell()


class _Frames(dict[int, bytes]):
    """The DT1 for each raw value, built once."""

    def __init__(self, model: Model, parameter: Parameter, unit: int) -> None:
        self._model, self._parameter, self._unit = model, parameter, unit

    def __missing__(self, raw: int) -> bytes:
        parameter = self._parameter
        frame = self[raw] = self._model.dt1(parameter.address or 0, parameter.pack(raw), self._unit)
        return frame


class ParameterTarget(Target):
    """A parameter as a target. Each name in use has one, shared by every rule and kept over reloads."""

    repeats = False

    def __init__(self, instrument: Instrument, name: str) -> None:
        super().__init__(instrument.context, name, UNBOUND, _NOTHING)
        self.instrument = instrument
        self.parameter: Parameter | None = None
        self._output, self._pacer = instrument.output, instrument.output.pacer
        self._stale, self._watched = True, False
        self._frames: _Frames | None = None  # None if a write has more to it than one DT1
        self._value: Value
        self._cost = 0.0
        usual = instrument.device.get(name)
        self.glides = not (usual and usual.field.program)
        self.is_pedal = bool(usual and usual.field.cc in PEDALS)
        self.rest = 0 if self.is_pedal else None
        instrument.memory.follow(self, usual, name.startswith(f"{KIT}."))

    @property
    def label(self) -> str:
        return self.parameter.name if self.parameter and self.parameter.field.slot else self.name

    @property
    def moved(self) -> bool:
        return self in (writer := self.cell.writer, getattr(writer, "target", None))

    def view(self) -> ParameterView:
        port, raw, why = self._output.port.name, self.cell.value, self.why
        return ParameterView(port, self.name, self.label, self.scale, raw, why, self.parameter, self.moved)

    def subject(self) -> object:
        self._watched = self.cell.watched = True
        return self

    def restorer(self, raw: int, writer: object) -> Callable[[float], None]:
        """A button that is let go after a kit change resets the value in the kit of its press."""
        parameter, instrument = self.parameter, self.instrument
        assert parameter

        def restore(now: float) -> None:
            with contextlib.suppress(BridgeError):  # its effect is no longer on
                meant = instrument.device.meaning(parameter, instrument.memory.known)
                instrument.write(meant, raw, now, writer)

        return restore

    def unbind(self) -> None:
        if self.parameter:
            self.cell.aliases.remove(self)
        self.scale, self.cell, self.parameter, self._stale = UNBOUND, _NOTHING, None, True

    def announce(self, now: float) -> None:
        self.bind()
        for watcher in self.context.watchers.get(self, ()):
            watcher(now)

    def bind(self) -> bool:
        if self._stale:
            self._stale = False
            memory = self.instrument.memory
            if self.name.startswith(f"{KIT}.") and memory.kit and memory.kit.value is None:
                self.why = f"{self.name} is in the selected kit, which is not known; select a kit first"
                return False
            try:
                self._bind_to(resolve(memory.device, self.name, memory.known))
            except BridgeError as error:
                self.why = error.message
        return self.parameter is not None

    def _bind_to(self, parameter: Parameter) -> None:
        device, port, layout = self.instrument.device, self._output.port, parameter.block.layout
        self.cell = self._value = cell = self.instrument.memory.cell(parameter)
        self.parameter, self.scale = parameter, parameter.scale
        cell.aliases.append(self)
        cell.watched |= self._watched
        tells_more = cell.selects or cell.other_twin or parameter.field.program or layout.groups
        self._frames = None
        needs_more = device.facts.stored or self.instrument.has_bare_writes or parameter.address is None
        if not (tells_more or needs_more):
            self._frames = _Frames(device.model, parameter, port.unit)
            self._cost = port.pace.of(len(self._frames[0]))

    def write(self, raw: int, now: float, writer: object) -> None:
        assert self.parameter
        if self._frames is None:
            self.instrument.write(self.parameter, raw, now, writer)
            return
        cell, pacer, frame = self._value, self._pacer, self._frames[raw]
        if now >= pacer.open_at:
            self._output.send(frame)
            pacer.open_at = now + self._cost
            pacer.recent.append(frame)
            cell.sent_at = now
        else:
            cell.sent_at = inf
            pacer.submit(cell, Job(frame, self._cost, cell.sent, self.parameter.block.in_patch), now)
        cell.value, cell.writer, cell.parameter = raw, writer, self.parameter
        if cell.watched:
            self.context.changed(cell, now)

"""What a rule can change, other than a parameter by name: messages, notes, OSC and actions."""

import re
import struct
from collections.abc import Callable, Hashable, Sequence

from bridge.devices.scale import Scale
from bridge.engine.context import Cell, Context
from bridge.engine.outputs.midi_output import MidiOutput, Voice
from bridge.engine.outputs.osc_output import OscOutput
from bridge.engine.outputs.pacer import Job
from bridge.files import words
from bridge.mapping.model import VALUE_BYTE, Endpoint
from bridge.mapping.scales import FRACTION, ONE, PITCH, SEVEN_BIT, message_scale
from bridge.midi import messages as midi
from bridge.midi.messages import CC, Message
from bridge.osc.packets import Argument, encode, float_head

_STATUSES = {"bend": midi.BEND, "pressure": midi.PRESSURE, "program": midi.PROGRAM}
_PICKED_VELOCITY = 100


class Target:
    repeats = True  # a moving control may send the value that it already has
    why = ""  # the reason, while `bind` fails
    glides = True  # it can pass through the values in between
    in_pedal = False
    rest: int | None = None  # of a note, pedal or wheel, which must never be left anywhere else

    def __init__(self, context: Context, name: str, scale: Scale, cell: Cell) -> None:
        self.context, self.name, self.scale, self.cell = context, name, scale, cell

    def bind(self) -> bool:
        """Whether it has a meaning now. `scale` and `cell` are right only after this."""
        return True

    def write(self, raw: int, now: float, writer: object) -> None:
        raise NotImplementedError

    def parse(self, text: str) -> int:
        return self.scale.parse(text)

    def restorer(self, raw: int, writer: object) -> Callable[[float], None]:
        """Writes this value later to whatever the target means now."""
        return lambda now: self.write(raw, now, writer)

    def subject(self) -> object:
        """What to watch for its changes."""
        self.cell.watched = True
        return self.cell

    @property
    def label(self) -> str:
        return self.name


def channel_messages(endpoint: Endpoint, channel: int, raw: int) -> list[Message]:
    """What gives a controller, wheel, program or note this value, on channel 0-15."""
    kind, number = endpoint.kind, endpoint.number or 0
    if kind in ("nrpn", "rpn"):
        return [*midi.parameter_number(channel, kind == "rpn", number, raw, not endpoint.narrow)]
    if kind == "cc14":
        halves: list[Message] = [[CC | channel, number, raw >> 7], [CC | channel, number + 32, raw & 127]]
        return halves[::-1] if endpoint.lsb_first else halves
    if kind == "bend":
        return [[midi.BEND | channel, raw & 127, raw >> 7]]
    if kind in _STATUSES:
        return [[_STATUSES[kind] | channel, raw]]
    return [[{"cc": CC, "note": midi.NOTE_ON}.get(kind, midi.KEY_PRESSURE) | channel, number, raw]]


class ChannelTarget(Target):
    """A controller, a wheel or a program."""

    def __init__(self, output: MidiOutput, endpoint: Endpoint, channel: int, lasting: bool) -> None:
        kind = endpoint.kind
        self._key: Hashable = (kind, channel, endpoint.number, endpoint.narrow)
        if kind == "cc" or kind in _STATUSES:
            self._key = (CC | channel, endpoint.number) if kind == "cc" else _STATUSES[kind] | channel
        super().__init__(output.context, str(endpoint), message_scale(endpoint), output.cell(self._key))
        self.repeats = self.glides = kind != "program"
        self.in_pedal = kind == "cc" and endpoint.number in midi.PEDALS
        self._output, self._endpoint, self._channel = output, endpoint, channel
        if self.in_pedal or kind in ("bend", "pressure", "key-pressure"):
            self.rest = midi.BEND_CENTRE if kind == "bend" else 0
        is_command = kind == "cc" and (endpoint.number or 0) >= midi.ALL_SOUND_OFF
        self._lasting = lasting and self.rest is None and not is_command

    def write(self, raw: int, now: float, writer: object) -> None:
        messages = channel_messages(self._endpoint, self._channel, raw)
        for message in messages:
            self._output.emit(message, now)
        if self._lasting:
            self._output.remember(self._key, messages)
        self.context.store(self.cell, raw, writer, now)


class SysexTarget(Target):
    """A template, or a DT1 at a bare address."""

    def __init__(
        self, output: MidiOutput, endpoint: Endpoint, build: Callable[[int, float], bytes] | None = None
    ) -> None:
        self._key = key = (endpoint.kind, endpoint.data, endpoint.nibbles)
        super().__init__(output.context, str(endpoint), message_scale(endpoint), output.cell(key))
        self.repeats = False
        self._output, self._template, self._build = output, endpoint.data, build

    def write(self, raw: int, now: float, writer: object) -> None:
        output, template = self._output, self._template
        if not self._build and VALUE_BYTE not in template:
            output.forward_sysex(template, now)
            return
        message = (
            self._build(raw, now) if self._build else template.replace(bytes([VALUE_BYTE]), bytes([raw]))
        )
        output.pacer.submit(self._key, Job(message, output.port.pace.of(len(message)), None, True), now)
        if output.observe:
            output.observe(message, now)
        output.remember(self._key, [message])
        self.context.store(self.cell, raw, writer, now)


class NoteTarget(Target):
    """Its value is the velocity, and 0 ends it. A pad's note may change with the kit."""

    glides, rest = False, 0

    def __init__(
        self, output: MidiOutput, name: str, channel: int, note: Callable[[], int], latches: bool
    ) -> None:
        self.voice = output.voice(channel, note())
        super().__init__(output.context, name, SEVEN_BIT, output.cell(self.voice))
        self._output, self._channel, self._note = output, channel, note
        self._holder = self.cell if latches else self  # a toggled note is one and the same after a reload

    def write(self, raw: int, now: float, writer: object) -> None:
        if self._holder in self.voice.holders:
            self.voice.stop(self._holder)
        if raw:
            self.voice = self._output.voice(self._channel, self._note())
            self.voice.start(self._holder, raw)
        self.context.store(self.cell, raw, writer, now)


class PitchTarget(Target):
    """A bare `note`: the value picks the note, which lasts for a time or until the next."""

    def __init__(
        self, output: MidiOutput, name: str, channel: int, length: float, velocity: bytes | None
    ) -> None:
        super().__init__(output.context, name, PITCH, output.cell(("pitch", channel)))
        self.repeats = False
        self._output, self._channel, self._length = output, channel, length
        self._velocity = velocity[_PICKED_VELOCITY] if velocity else _PICKED_VELOCITY
        self._voice: Voice | None = None
        self._timer = output.context.timer(self._end)

    def write(self, raw: int, now: float, writer: object) -> None:
        self._end(now)
        self._voice = self._output.voice(self._channel, raw)
        self._voice.start(self, self._velocity)
        self._timer.at(now + self._length)
        self.context.store(self.cell, raw, writer, now)

    def _end(self, _now: float) -> None:
        if self._voice and self in self._voice.holders:
            self._voice.stop(self)


class ChokeTarget(Target):
    """Key pressure on each of a cymbal's notes."""

    rest = 0

    def __init__(
        self, output: MidiOutput, name: str, channel: int, notes: Callable[[], Sequence[int]]
    ) -> None:
        super().__init__(output.context, name, SEVEN_BIT, output.cell(name))
        self._output, self._status, self._notes = output, midi.KEY_PRESSURE | channel, notes

    def write(self, raw: int, now: float, writer: object) -> None:
        for note in self._notes():
            self._output.emit([self._status, note, raw], now)
        self.context.store(self.cell, raw, writer, now)


class OscTarget(Target):
    """One argument of an address. The others go with it, as they last were."""

    def __init__(self, output: OscOutput, endpoint: Endpoint, arguments: int, fixed: str | None) -> None:
        address = endpoint.name
        super().__init__(output.context, str(endpoint), FRACTION, output.cell(address, endpoint.argument))
        self._output, self._address, self._place = output, address, endpoint.argument - 1
        self._cells = [output.cell(address, n + 1) for n in range(arguments)]
        self._head = float_head(address, arguments)
        self._pack = struct.Struct(f">{arguments}f").pack
        argument = None if fixed is None else _argument(fixed)
        self._fixed = None if isinstance(argument, float) else argument
        self.glides = self._fixed is None
        self._alone = arguments == 1 and self._fixed is None

    def parse(self, text: str) -> int:
        argument = _argument(text)
        return round(argument * ONE) if isinstance(argument, int | float) else ONE

    def write(self, raw: int, now: float, writer: object) -> None:
        cell = self.cell
        self._output.send(self._head + self._pack(raw / ONE) if self._alone else self._packet(raw))
        cell.value, cell.writer = raw, writer
        if cell.watched:
            self.context.changed(cell, now)

    def _packet(self, raw: int) -> bytes:
        arguments: list[Argument] = [(cell.value or 0) / ONE for cell in self._cells]
        arguments[self._place] = raw / ONE if self._fixed is None else self._fixed
        return (
            self._head + self._pack(*arguments) if self._fixed is None else encode(self._address, *arguments)
        )


def _argument(text: str) -> Argument:
    """A value as written: 3 is an int, 3.0 a float, true a boolean, and anything else text."""
    if re.fullmatch(r"[+-]?[0-9]{1,9}", text):
        return int(text)
    if re.fullmatch(words.NUMBER, text) and abs(float(text)) < ONE:
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


class SceneTarget(Target):
    repeats = glides = False

    def __init__(self, context: Context, scale: Scale, enter: Callable[[int, float], None]) -> None:
        super().__init__(context, "scene", scale, context.scene)
        self._enter = enter

    def write(self, raw: int, now: float, writer: object) -> None:
        self._enter(raw, now)


class ActionTarget(Target):
    """Panic or refresh."""

    def __init__(self, context: Context, name: str, act: Callable[[float], None]) -> None:
        super().__init__(context, name, SEVEN_BIT, Cell())
        self._act = act

    def write(self, raw: int, now: float, writer: object) -> None:
        self._act(now)

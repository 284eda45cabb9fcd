"""Keeping an instrument's memory true to the messages that pass to and from it."""

from collections import deque
from math import inf

from bridge.devices.channel_reading import ChannelReader
from bridge.devices.identity import firmware_of, is_model, recognise
from bridge.engine.instruments.instrument import Instrument
from bridge.engine.instruments.memory import Value
from bridge.engine.outputs.pacer import SETTLE
from bridge.midi.messages import PROGRAM, SYSEX, Message
from bridge.midi.sysex import DT1, EVERY_ID, Frame, Identity, parse_identity

_ECHO = 0.5  # seconds after a write in which the same value coming back is taken as its echo
_THRU, _MOST_UNECHOED = 0.15, 128
_AWAY = 2.0  # with no active sensing for so long, it was switched off


class Reports:
    def __init__(self, instrument: Instrument) -> None:
        self.instrument = instrument
        self._context, self._output = instrument.context, instrument.output
        self._memory, self._reader = instrument.memory, instrument.reader
        self._told = ChannelReader(instrument.device, instrument.channel)
        self._heard = ChannelReader(instrument.device, instrument.channel)
        self._unechoed: deque[tuple[bytes, float]] = deque(maxlen=_MOST_UNECHOED)  # short messages sent
        self._sensed_at = -inf

    def observe(self, message: Message, now: float) -> None:
        """Take note of a message on its way to the instrument."""
        if message[0] == SYSEX:
            if frame := self._data_in(bytes(message)):
                self.instrument.learn_sent(frame, now)
            return
        self._unechoed.append((bytes(message), now))
        if not self.instrument.writing:
            self._follow(self._told, message, now)

    def hear(self, message: Message, now: float) -> None:
        """Take note of a controller or a program from the instrument."""
        output = self._output
        if self._is_echo(bytes(message), now):
            return
        if message[0] & 0xF0 == PROGRAM:
            self._unechoed.clear()
            if not output.port.is_other_part((message[0] & 15) + 1):
                output.latest.clear()
            self._context.store(output.cell(message[0]), message[1], None, now)
        elif (own := output.cells.get(key := (message[0], message[1]))) and own.value != message[2]:
            output.latest.pop(key, None)
        self._follow(self._heard, message, now)

    def _is_echo(self, message: bytes, now: float) -> bool:
        """Whether we have just sent it, as an instrument's MIDI output may double as its thru."""
        for sent in self._unechoed:
            if sent[0] == message and now - sent[1] < _THRU:
                self._unechoed.remove(sent)
                return True
        return False

    def _follow(self, reader: ChannelReader, message: Message, now: float) -> None:
        instrument, change = self.instrument, reader.read(message)
        if message[0] == PROGRAM | instrument.channel - 1 and not instrument.device.kits:
            instrument.patch_changed(now)
        if change is None or not change[0].scale.holds(change[1]):
            return
        parameter, raw = change
        cell = self._memory.cell(parameter)
        if reader is self._told:
            self._output.pacer.cancel(cell, now)
            cell.sent_at = now
        elif cell.sent_at == inf or (now - cell.sent_at < _ECHO and _is_near(cell, raw)):
            return
        self._memory.store(parameter, raw, None, now)
        if cell is self._memory.kit and self._reader.polled:
            self._reader.ask([self._reader.polled], now + SETTLE)  # its programs need not be its kits

    def sensed(self, now: float) -> None:
        """Read a silent instrument again when its active sensing starts, as it has been switched on."""
        if self._reader.gave_up and now - max(self._sensed_at, self._reader.started_at) > _AWAY:
            self.instrument.start_reading(now)
        self._sensed_at = now

    def hear_sysex(self, message: bytes, now: float) -> bool:
        """Take SysEx from the instrument. True if it answers one of the bridge's own requests."""
        if identity := parse_identity(message):
            return self._identity(identity, message, now)
        instrument, device = self.instrument, self.instrument.device
        frame = self._data_in(message)
        block = frame and device.block_at(device.main_address(frame.address))
        if not (frame and block):
            return False
        asked_at = self._reader.reply(block, frame.address, len(frame.data), now)
        if device.facts.stored:
            instrument.undo.report(block, frame.address, frame.data, asked_at)
        if asked_at is None:
            self._learn(frame, now - _ECHO if message in self._output.pacer.recent else inf, False, now)
        elif not (block.in_patch and self._reader.is_void(asked_at)):
            self._learn(frame, asked_at, True, now)
        return asked_at is not None

    def _data_in(self, message: bytes) -> Frame | None:
        frame = self.instrument.device.model.parse(message)
        if frame is None or frame.command != DT1 or frame.unit not in (self._output.port.unit, EVERY_ID):
            return None
        if not frame.intact:
            self._context.why("its checksum is wrong, so its values are not taken")
        return frame if frame.intact else None

    def _learn(self, frame: Frame, as_of: float, read: bool, now: float) -> None:
        """Take a DT1's values, but for those that the bridge has written since `as_of`."""
        memory = self._memory
        for parameter, raw in self.instrument.values_in(frame):
            cell = memory.cell(parameter)
            if raw == cell.value or cell.sent_at >= as_of:
                continue
            selectors = memory.device.selectors(parameter.block) if parameter.field.slot else ()
            if all(memory.cell(selector).sent_at < as_of for selector in selectors):
                if cell is memory.kit:  # so the program that was last sent is no longer the latest
                    self._output.latest.pop(PROGRAM | self.instrument.channel - 1, None)
                memory.store(parameter, raw, None, now, read)
        if as_of == inf:
            self.instrument.forget_bare_addresses()

    def _identity(self, identity: Identity, message: bytes, now: float) -> bool:
        port, device, asked = self._output.port, self.instrument.device, self._reader.identified(now)
        if not is_model(device, identity):
            if asked:
                other = recognise(message)
                name = f"a {other.name}" if other else "another model"
                advice = "check 'midi:' and 'device:'"
                self._context.say(f"{port.name}: {name} answers, not a {device.name}; {advice}")
        elif (version := firmware_of(device, identity)) and version != device.firmware and not port.firmware:
            self.instrument.change_firmware(version, now)
        return asked


def _is_near(cell: Value, raw: int) -> bool:
    """Whether it is the known value, within the rounding of a 7-bit controller."""
    return cell.value is not None and abs(raw - cell.value) * 128 < len(cell.parameter.scale.values)

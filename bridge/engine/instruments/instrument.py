"""One instrument: writing its parameters, and choosing what to read of it."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from bridge.devices import writing
from bridge.devices.device import KIT, Device
from bridge.devices.parameter import Block, Parameter
from bridge.devices.settings import resolve
from bridge.devices.syx import blocks_under, rest_after
from bridge.engine.context import Context
from bridge.engine.instruments.memory import Memory
from bridge.engine.instruments.reader import Reader
from bridge.engine.instruments.undo import Undo
from bridge.engine.outputs.midi_output import MidiOutput
from bridge.engine.outputs.pacer import SETTLE, Job
from bridge.faults import BridgeError
from bridge.mapping.kinds.kind import Kind
from bridge.mapping.ports import Setting
from bridge.midi.messages import PEDALS, SYSEX
from bridge.midi.sysex import DT1, Frame


class RawWrite(NamedTuple):
    """Tells one `dt1` or `sysex` target from another. The device file knows nothing of their values."""

    kind: Kind
    data: bytes
    nibbles: int


class Instrument:
    def __init__(self, context: Context, output: MidiOutput, device: Device, channel: int) -> None:
        self.context, self.output, self.channel = context, output, channel
        self.memory = Memory(context, device, output.pacer, self._reread)
        self.memory.on_kit = self._kit_changed
        self.reader = Reader(context, output, lambda: self.device)
        self.undo = Undo()
        self._used: frozenset[tuple[str, int]] = frozenset()
        self._loaded: dict[int, bytes] = {}  # by address: what a returning instrument is given
        self.has_bare_writes = False  # by `dt1` targets, whose values any other write may change
        self.writing = False  # what leaves now comes from `write`, so `Reports` need not follow it

    @property
    def device(self) -> Device:
        return self.memory.device

    # What is read

    def use(self, blocks: frozenset[tuple[str, int]], now: float) -> None:
        """Say which blocks the rules need, each as `place_of` gives it, and read the new ones."""
        new, self._used = blocks - self._used, blocks
        kits, selector = self.device.kits, self.memory.kit
        follows_kit = kits and kits.polled and selector and place_of(selector.parameter.block) in blocks
        self.reader.polled = selector.parameter.block if selector and follows_kit else None
        self.reader.keep_polling(now)
        if new:
            self.reader.ask(self._in_use(new), now)

    def _in_use(self, places: frozenset[tuple[str, int]]) -> list[Block]:
        device, kit = self.device, self.memory.kit.value if self.memory.kit else None
        blocks = [device.block_at(address) for kind, address in sorted(places) if kind != KIT]
        if device.kits and kit is not None:
            start = device.kits.address + kit * device.kits.stride
            blocks += [device.block_at(start + offset) for kind, offset in sorted(places) if kind == KIT]
        return [block for block in blocks if block]

    def _uses(self, block: Block) -> bool:
        return place_of(block) in self._used or place_of(block, self.device) in self._used

    def _reread(self, blocks: Iterable[Block], now: float) -> None:
        self.reader.ask(filter(self._uses, blocks), now + SETTLE)

    def _kit_changed(self, now: float) -> None:
        if self.reader.listening:
            self.reader.ask(self._in_use(frozenset(p for p in self._used if p[0] == KIT)), now + SETTLE)

    def start_reading(self, now: float) -> None:
        self.reader.start(now)
        self.reader.ask(self._in_use(self._used), now)

    def refresh(self, now: float) -> None:
        if self.reader.listening:
            self.start_reading(now)
        else:
            self.context.why(f"{self.output.port.name} cannot be read, as it is not connected both ways")

    def change_firmware(self, version: str, now: float) -> None:
        self.memory.device = self.device.at_firmware(version)
        self.memory.unbind("", now)
        self.reader.drop_blocks()
        self.reader.ask(self._in_use(self._used), now)

    def values_in(self, frame: Frame) -> Iterator[tuple[Parameter, int]]:
        """The values in a DT1 that are worth keeping: of a module's hundred kits, only those in use."""
        block = self.device.block_at(self.device.main_address(frame.address))
        if block and (not block.kit or self._uses(block)):
            values = self.device.read(frame.address, frame.data, self.memory.known)
            yield from ((parameter, raw) for parameter, raw in values if not parameter.is_slot)

    def learn_sent(self, frame: Frame, now: float) -> None:
        """Take the values of a DT1 that was forwarded or loaded, and drop older waiting writes of them."""
        for parameter, raw in self.values_in(frame):
            cell = self.memory.cell(parameter)
            self.output.pacer.cancel(cell, now)
            cell.sent_at = now
            self.memory.store(parameter, raw, None, now)

    def assume(self, settings: Iterable[Setting], now: float) -> None:
        for setting in sorted(settings, key=lambda each: _rank(self.device.find(each.target.name))):
            try:
                parameter = resolve(self.device, setting.target.name, self.memory.known)
                cell = self.memory.cell(parameter)
                if cell.value is None or not (cell.writer or self.reader.answers):
                    self._store(parameter, parameter.scale.parse(setting.value), None, now)
            except BridgeError as error:
                self.context.say(f"{setting.place}: cannot be assumed: {error.message}")

    # Writes

    def write(self, parameter: Parameter, raw: int, now: float, writer: object) -> None:
        output, known = self.output, self.memory.known
        cell = self.memory.cell(parameter)
        cell.parameter = parameter
        if self.has_bare_writes:
            self.forget_bare_addresses()
        if parameter.address is None:
            self.writing = True
            try:
                for message in writing.channel_messages(parameter, raw, self.channel):
                    output.emit(message, now)
            finally:
                self.writing = False
            cell.sent_at = now
        else:
            group = parameter.block.layout.groups and parameter.group
            raw = writing.within_total(parameter, raw, known) if group else raw
            address, data = writing.dt1_data(parameter, raw, known)
            message = self.device.model.dt1(address, data, output.port.unit)
            job = Job(message, output.port.pace.of(len(message)), cell.sent, parameter.block.in_patch)
            if cell is not self.memory.kit:
                self.before_write([parameter.block], now)
            if group:
                output.pacer.submit((address, len(data)), job._replace(done=None), now)
                cell.sent_at = now
            else:
                cell.sent_at = inf
                output.pacer.submit(cell, job, now)
        if parameter.field.program and not self.device.kits and parameter.block.channel is None:
            self.patch_changed(now)
        self._store(parameter, raw, writer, now)

    def _store(self, parameter: Parameter, raw: int, writer: object, now: float) -> None:
        memory = self.memory
        memory.store(parameter, raw, writer, now)
        if parameter.address is not None and parameter.block.layout.groups and parameter.group:
            address, data = writing.dt1_data(parameter, raw, memory.known)
            for member, value in self.device.read(address, data, memory.known):
                if value != memory.known(member):
                    memory.store(member, value, None, now)

    def before_write(self, blocks: Iterable[Block], now: float) -> None:
        """A write to a drum module is stored, so what it replaces is read first, for the undo file."""
        if not (self.device.facts.stored and self.output.connected):
            return
        for block in blocks:
            lacked = self.undo.lacks(block)
            self.undo.writing(block, now)
            if lacked and not self.reader.ask_first(block, partial(self.undo.asked, block), now):
                problem = f"the {self.device.name} stores every change, and cannot be read for an undo file"
                advice = "connect it both ways, or keep a backup"
                self.context.say_once(self, f"{self.output.port.name}: {problem}; {advice}")

    def bare_dt1(self, address: int, data: bytes, now: float) -> bytes:
        if not self.has_bare_writes:
            self.has_bare_writes = True
            self.memory.unbind("", now)
        self.before_write(blocks_under(self.device, address, len(data)), now)
        return self.device.model.dt1(address, data, self.output.port.unit)

    def load(self, messages: Sequence[bytes], now: float) -> None:
        device, pacer, pace = self.device, self.output.pacer, self.output.port.pace
        frames = device.model.frames(messages)
        if not device.kits:
            self._forget_patch(now)
        pacer.fence()
        for message, frame in zip(messages, frames, strict=True):
            self.before_write(blocks_under(device, frame.address, len(frame.data)), now)
            rest = rest_after(device, message) - device.facts.pace.of(len(message))
            self._loaded[frame.address] = message
            pacer.submit(None, Job(message, pace.of(len(message)) + rest, None, not device.kits), now)
            self.learn_sent(frame, now)
        pacer.submit(None, Job(b"", 0, self._load_done), now)

    def _load_done(self, now: float) -> None:
        if self.device.facts.stored and self.output.connected:
            self._loaded.clear()
        self.reader.ask(self._in_use(self._used), now + SETTLE)

    def patch_changed(self, now: float) -> None:
        self.output.pacer.cancel_patch(now)
        self._loaded.clear()
        self._forget_patch(now)
        self.reader.ask([block for block in self._in_use(self._used) if block.in_patch], now + SETTLE)

    def _forget_patch(self, now: float) -> None:
        self.reader.void(now)
        for cell in self.memory.cells():
            if cell.parameter.block.in_patch and cell.value is not None:
                self.memory.forget(cell, now)
        self.forget_bare_addresses()

    def forget_bare_addresses(self) -> None:
        for key, cell in list(self.output.cells.items()):
            if isinstance(key, RawWrite):
                cell.value = None

    def panic(self, now: float) -> None:
        """Forget the values of waiting writes, which a panic is about to drop."""
        waiting = [job.message for _, job in self.output.pacer.waiting.values() if job.message]
        frames = [frame for frame in self.device.model.frames(waiting) if frame.command == DT1]
        dropped = [self.memory.cell(parameter) for frame in frames for parameter, _ in self.values_in(frame)]
        if any(message[0] != SYSEX for message in waiting):
            cells, kit = self.memory.cells(), self.memory.kit
            dropped += [cell for cell in cells if cell.parameter.address is None and cell is not kit]
        if frames:
            self._loaded.clear()
        for cell in dropped:
            self.memory.forget(cell, now)
        self._reread([cell.parameter.block for cell in dropped], now)
        self.forget_bare_addresses()

    def replay(self, now: float) -> None:
        """Give a returning instrument the latest values that the bridge set or was asked to set."""
        cells = self.memory.cells()
        kept = [(c.parameter, c.value, c.writer) for c in cells if c.writer and c.value is not None]
        loaded = list(self._loaded.values())
        self.output.replay(now)
        if loaded:
            self.load(loaded, now)
        for parameter, raw, writer in sorted(kept, key=lambda each: _rank(each[0])):
            if parameter.field.cc not in PEDALS:
                self.write(parameter, raw, now, writer)
            if parameter.field.program:
                self.output.rest(now)

    def unplugged(self, now: float) -> None:
        """Forget what was only read, as it may be changed on the panel meanwhile."""
        if self.reader.answers:
            for cell in self.memory.cells():
                if cell.writer is None and cell.value is not None and not cell.selects:
                    self.memory.forget(cell, now)
        self.reader.stop()


def place_of(block: Block, device: Device | None = None) -> tuple[str, int]:
    """A block by its address; or, given the device, by its offset in whichever kit is selected."""
    if device and device.kits and block.kit:
        return KIT, (block.address - device.kits.address) % device.kits.stride
    return "", block.address


def _rank(parameter: Parameter) -> int:
    """The order of writing: a program comes before an effect's type, and a type before its slots."""
    return 0 if parameter.field.program else 2 if parameter.field.slot else 1

"""Backups, and writes that can be undone and are checked afterwards."""

from collections.abc import Container, Iterable, Sequence
from typing import Protocol, TypeVar

from bridge.devices.device import KIT, Device
from bridge.devices.parameter import Block, Parameter
from bridge.devices.settings import Change, Encoder, SettingLine
from bridge.devices.syx import blocks_under, packets
from bridge.faults import BridgeError
from bridge.files.disk import write_whole
from bridge.live.jobs.conversation import Conversation, NoAnswer, SilentBlock, check_readable
from bridge.live.state_folder import new_undo_path
from bridge.midi.sysex import Frame

T = TypeVar("T")
_DIFFERENCES_SHOWN = 3


class Progress(Protocol):
    def __call__(self, items: Sequence[T], doing: str, /) -> Iterable[T]: ...


def blocks_to_keep(device: Device, kit: int | None = None, everything: bool = False) -> list[Block]:
    """One kit, a whole drum module, or the patch of any other instrument."""
    check_readable(device)
    if kit is not None:
        check_kit(device, kit)
        blocks = device.kit_blocks(kit)
    elif device.kits:
        kits = range(1, device.kits.total + 1)
        blocks = [*device.blocks, *(block for number in kits for block in device.kit_blocks(number))]
    else:
        blocks = [block for block in device.blocks if block.in_patch or everything]
    blocks = [block for block in blocks if device.can_read(block)]
    if not blocks:
        raise BridgeError(f"no part of that can be read from the {device.name}; try --all")
    return blocks


def check_kit(device: Device, kit: int) -> None:
    if not device.kits:
        raise BridgeError(f"the {device.name} has no kits; leave --kit out")
    if not 1 <= kit <= device.kits.total:
        raise BridgeError(f"the {device.name} has no kit {kit}; its kits are 1-{device.kits.total}")


def moved_to_kit(device: Device, writes: list[bytes], kit: int) -> list[bytes]:
    """The writes of one kit, addressed to another."""
    check_kit(device, kit)
    frames = device.model.frames(writes)
    sources = {block.kit for frame in frames for block in _blocks_of(device, frame)}
    if len(sources) > 1 or 0 in sources or not device.kits:
        raise BridgeError("--kit needs a file that holds one kit and no more; make one with 'backup --kit'")
    shift = (kit - sources.pop()) * device.kits.stride
    return [device.model.dt1(frame.address + shift, frame.data, frame.unit) for frame in frames]


def _blocks_of(device: Device, frame: Frame) -> list[Block]:
    return blocks_under(device, frame.address, len(frame.data))


def _left_standing(device: Device, frames: list[Frame]) -> dict[int, int]:
    """The bytes sent, by address, less those that a later write to a twin or to their type may change."""
    sent: dict[int, int] = {}
    for frame in frames:
        for parameter, _ in device.read(frame.address, frame.data, lambda _: None):
            twin = device.twin(parameter)
            overruled = [twin] if twin else []
            for each in () if parameter.field.slot else (parameter, *overruled):
                overruled += [p for b in device.blocks_following(each) for p in b.parameters() if p.is_slot]
            for each in overruled:
                for at in () if each.address is None else range(each.address, each.address + each.field.size):
                    sent.pop(at, None)
        sent.update(enumerate(frame.data, device.main_address(frame.address)))
    return sent


def _twin_blocks(device: Device, blocks: Iterable[Block], among: Container[Block]) -> list[str]:
    """The titles of those in `among` that hold values of these blocks under other names."""
    twins = (device.twin(parameter) for block in blocks for parameter in block.parameters())
    return list(dict.fromkeys(device.title(twin.block) for twin in twins if twin and twin.block in among))


def _difference(parameter: Parameter, sent: int, held: int) -> str:
    return f"{parameter.name} is {parameter.scale.show(held)} and not {parameter.scale.show(sent)}"


class Backups:
    def __init__(self, talk: Conversation, progress: Progress = lambda items, _: items) -> None:
        self._talk, self._progress = talk, progress

    def dump(self, blocks: Sequence[Block]) -> bytes:
        """The content of a .syx file. Silent blocks are left out, with a warning."""
        talk, saved, silent = self._talk, {}, []
        for block in self._progress(blocks, "Reading"):
            try:
                saved[block] = self._dumped(block)
            except SilentBlock:
                silent.append(block)
        if not saved:
            raise talk.tells_nothing()
        if silent:
            twins = ", ".join(_twin_blocks(talk.device, silent, saved))
            talk.say(
                f"warning: the backup is not whole: {talk.silence(silent)}; "
                + (f"some of those values are saved with {twins}; " if twins else "")
                + "keep any earlier backup, and see 'midi-bridge doctor'"
            )
        return b"".join(saved.values())

    def _dumped(self, block: Block) -> bytes:
        talk = self._talk
        return b"".join(packets(talk.device, *talk.read_dumped(block), talk.unit))

    def changes(self, settings: Sequence[SettingLine], channel: int | None) -> list[Change]:
        """What the settings come to on this instrument, with its present kit and effects."""
        encoder = Encoder(self._talk.device, channel, self._talk.unit, self._held_if_it_answers)
        return encoder.changes(settings, self._talk.say)

    def write(self, messages: Sequence[bytes]) -> bool:
        """Keep an undo file where writes are stored, send, and read back. True if that confirmed them."""
        talk = self._talk
        frames = talk.device.model.frames(messages)
        if talk.device.facts.stored:
            self._keep_undo(frames)
        for message in self._progress(messages, "Sending"):
            talk.write(message)
        talk.settle()
        try:
            return self._verify(frames)
        except NoAnswer as silence:
            self._carry_on(silence)
            return False

    def _held_if_it_answers(self, parameter: Parameter) -> int | None:
        try:
            return self._talk.held(parameter)
        except NoAnswer as silence:
            self._carry_on(silence)
            return None

    def _carry_on(self, silence: NoAnswer) -> None:
        if self._talk.device.facts.stored:
            raise BridgeError(f"{silence}; or add --one-way to send with no undo file and no check")
        self._talk.say(f"warning: {silence}")
        self._talk.one_way = True

    def _keep_undo(self, frames: list[Frame]) -> None:
        talk = self._talk
        blocks = [block for block in self._at_stake(frames) if talk.can_read(block)]
        if not blocks:
            return
        try:
            data = b"".join(map(self._dumped, self._progress(blocks, "Keeping an undo file")))
        except SilentBlock as silence:
            firmware = "check its version against --firmware, or " if talk.device.facts.firmwares else ""
            raise BridgeError(
                f"{silence}, so no undo file can be kept and nothing was sent; "
                f"{firmware}add --one-way to send with no undo file and no check"
            ) from None
        except NoAnswer as silence:
            return self._carry_on(silence)
        path = new_undo_path(talk.device.name)
        write_whole(path, data)
        talk.say(
            f'The {talk.device.name} stores every change. To undo this one: midi-bridge restore "{path}"'
        )

    def _at_stake(self, frames: list[Frame]) -> list[Block]:
        """The blocks written, those whose slots a new type may reset, and all of a kit dumped whole."""
        device, blocks = self._talk.device, set[Block]()
        for frame in frames:
            written = [parameter for parameter, _ in device.read(frame.address, frame.data, lambda _: None)]
            if [parameter.name for parameter in written] != [KIT]:  # selecting a kit harms none
                blocks.update(_blocks_of(device, frame))
                blocks.update(block for parameter in written for block in device.blocks_following(parameter))
        if device.kits and device.kits.bulk is not None:
            blocks.update(b for kit in {block.kit for block in blocks} - {0} for b in device.kit_blocks(kit))
        return sorted(blocks, key=lambda block: block.address)

    def _verify(self, frames: list[Frame]) -> bool:
        talk, device = self._talk, self._talk.device
        sent = _left_standing(device, frames)
        written = list(dict.fromkeys(block for frame in frames for block in _blocks_of(device, frame)))
        readable = [block for block in written if talk.can_read(block)]
        wrong, whole = [], bool(written) and readable == written
        for block in self._progress(readable, "Checking"):
            try:
                _, held = talk.read_dumped(block)
            except SilentBlock:
                talk.warn_of(block)
                told = [(p, raw, talk.held(p)) for p, raw in self._values_sent(block, sent)]
                wrong += [_difference(p, raw, got) for p, raw, got in told if got is not None and got != raw]
                whole = whole and bool(told) and all(got is not None for *_, got in told)
                continue
            wanted = bytes(sent.get(at, byte) for at, byte in enumerate(held, block.address))
            if wanted != held:
                wrong += self._differences(block, wanted, held)
        if wrong:
            more = len(wrong) - _DIFFERENCES_SHOWN
            listing = ", ".join(wrong[:_DIFFERENCES_SHOWN]) + (f" and {more} more" if more > 0 else "")
            raise BridgeError(
                f"the {device.name} did not take it all: {listing}; check that it is set to receive SysEx "
                "and is not being edited, then try again"
            )
        return whole

    def _values_sent(self, block: Block, sent: dict[int, int]) -> list[tuple[Parameter, int]]:
        """Those that a block should hold now, so that their twins can be asked in its place."""
        data = bytes(sent.get(block.address + n, 0) for n in range(block.size))
        values = self._talk.device.read(block.address, data, self._talk.held)
        return [(parameter, raw) for parameter, raw in values if parameter.address in sent]

    def _differences(self, block: Block, wanted: bytes, held: bytes) -> list[str]:
        """The values that differ, in words. Bytes that no parameter uses are ignored."""
        device = self._talk.device
        sent, kept = (device.read(block.address, data, self._talk.held) for data in (wanted, held))
        return [
            _difference(parameter, raw, got)
            for (parameter, raw), (_, got) in zip(sent, kept, strict=True)
            if raw != got and not parameter.is_slot
        ]

"""Talking to one instrument, one question at a time: who it is, what it holds, and paced writes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from bridge.devices.device import Device
from bridge.devices.identity import firmware_of, is_model, recognise
from bridge.devices.layout import Layout
from bridge.devices.parameter import Block, Parameter
from bridge.devices.requests import Request
from bridge.devices.settings import resolve
from bridge.devices.syx import rest_after
from bridge.faults import BridgeError, Say
from bridge.midi.messages import PROGRAM, SYSEX
from bridge.midi.sysex import DEFAULT_ID, DT1, EVERY_ID, Identity, parse_identity

PATIENCE = 0.5  # seconds to wait for each packet of an answer
SETTLING = 0.1  # after a program change, and between the last write and a read


class Line(Protocol):
    """Both directions of a connection to an instrument, and the clock."""

    def now(self) -> float: ...

    def send(self, message: bytes) -> None: ...

    def receive(self, timeout: float) -> bytes | None:
        """The next whole message, or None once the time is up."""


class NoAnswer(BridgeError):
    pass


def check_readable(device: Device) -> None:
    if not device.facts.readable:
        raise BridgeError(
            f"the {device.name} never tells what it holds; keep its settings in a scene instead"
        )


class Conversation:
    """`say` is given remarks for the player. With `one_way`, nothing is asked."""

    def __init__(
        self, line: Line, device: Device, say: Say, unit: int = DEFAULT_ID, one_way: bool = False
    ) -> None:
        self.device, self.unit, self.say, self.one_way = device, unit, say, one_way
        self._line = line
        self._free_at = line.now()
        self._has_answered = False
        self._blocks: dict[int, bytes] = {}  # read since the last write, by address

    # Who it is

    def identify(self, firmware: str = "") -> None:
        """Refuse the wrong instrument, and take the map for its firmware unless one is given."""
        device = self.device
        identity = self._identity() if device.facts.identity and not self.one_way else None
        if identity and self.unit not in (identity.unit, EVERY_ID):
            shown = identity.unit + 1
            raise BridgeError(f"the {device.name} has device ID {shown}; add --id {shown}")
        firmware = firmware or (firmware_of(device, identity) if identity else "")
        if firmware:
            self.device = device.at_firmware(firmware)
        elif device.facts.firmwares and (identity or self.one_way):
            self.say(f"Taking the firmware to be {device.firmware}; if it is older, give --firmware.")

    def _identity(self) -> Identity | None:
        stranger, request = None, Request(None, PATIENCE)
        for message in self._answers(request):
            if identity := parse_identity(message):
                if is_model(self.device, identity):
                    return identity
                stranger = recognise(message) or stranger
        if stranger:
            raise BridgeError(f"the {stranger.name} answers there, not the {self.device.name}; check --port")
        return None

    def _answers(self, request: Request) -> Iterator[bytes]:
        """All that is heard while the request is sent, waited for and sent again."""
        while request.tries_left:
            asks_all = request.block is None and request.tries_left == 1  # in case its device ID is another
            self._send(request.message(self.device, EVERY_ID if asks_all else self.unit))
            request.asked(self._line.now())
            while (left := request.due - self._line.now()) > 0 and (message := self._line.receive(left)):
                yield message

    # Reading

    def can_read(self, block: Block) -> bool:
        return self.device.facts.readable and block.readable and block.size > 0 and not self.one_way

    def values(self, names: Sequence[str]) -> list[tuple[Parameter, int]]:
        """What each name stands for now, and its raw value."""
        found = []
        for name in names:
            parameter = resolve(self.device, name, self.held)
            raw = self.held(parameter)
            if raw is None:
                raise BridgeError(
                    f"the {self.device.name} takes {parameter.name} but never tells it; leave it out"
                )
            found.append((parameter, raw))
        return found

    def held(self, parameter: Parameter) -> int | None:
        """The raw value, from its own block or its twin's; None if neither can be read."""
        for each in filter(None, [parameter, self.device.twin(parameter, same_scale=True)]):
            if (at := each.field.offset) is not None and self.can_read(each.block):
                return each.unpack(self.read(each.block)[at : at + each.field.size])
        return None

    def read(self, block: Block) -> bytes:
        if block.address not in self._blocks:
            self._ask(block, [block])
        return self._blocks[block.address]

    def read_dumped(self, block: Block) -> tuple[int, bytes]:
        """The address and data of a block as the instrument dumps it. Kits with a bulk area come whole."""
        kits = self.device.kits
        if not (block.kit and kits and kits.bulk is not None):
            return block.address, self.read(block)
        if block.address not in self._blocks:
            whole_kit = Block("", kits.bulk + (block.kit - 1) * kits.stride, Layout(0, [], [], None))
            self._ask(whole_kit, self.device.kit_blocks(block.kit))
        return block.address - kits.address + kits.bulk, self._blocks[block.address]

    def _ask(self, asked: Block, blocks: list[Block]) -> None:
        wanted = {at for block in blocks for at in range(block.address, block.address + block.size)}
        got: dict[int, int] = {}
        request = Request(asked, PATIENCE)
        for message in self._answers(request):
            if news := {at: byte for at, byte in self._data_in(message) if at in wanted and at not in got}:
                got.update(news)
                request.wait_from(self._line.now())
            if len(got) == len(wanted):
                break
        else:
            raise self._no_answer(blocks[0], len(got), len(wanted))
        self._has_answered, self._free_at = True, self._line.now()  # an answer shows that it is ready
        for block in blocks:
            self._blocks[block.address] = bytes(got[block.address + n] for n in range(block.size))

    def _data_in(self, message: bytes) -> Iterable[tuple[int, int]]:
        """Each address and byte of a sound DT1 from this instrument."""
        frame = self.device.model.parse(message) if message[0] == SYSEX else None
        if frame and frame.intact and frame.command == DT1 and self.unit in (frame.unit, EVERY_ID):
            return enumerate(frame.data, self.device.main_address(frame.address))
        return ()

    def _no_answer(self, block: Block, got: int, wanted: int) -> BridgeError:
        name, what = self.device.name, block.name or self.device.model.address_text(block.address)
        firmware = ", and its version against --firmware" if self.device.facts.firmwares else ""
        if got:
            return BridgeError(
                f"the {name} sent {got} of {wanted} bytes of {what}; check the cable{firmware}"
            )
        if self._has_answered:
            return BridgeError(f"the {name} stopped answering at {what}; check the cable{firmware}")
        return NoAnswer(
            f"the {name} does not answer; check that it is on and cabled both ways, that it is set to "
            f"receive SysEx, and that its device ID is {self.unit + 1} (or give --id)"
        )

    # Writing

    def write(self, message: bytes) -> None:
        self._blocks.clear()
        self._send(message)

    def settle(self) -> None:
        """Let the last write arrive and take effect, and any echo of it pass."""
        self._wait_until(self._free_at + SETTLING)

    def _send(self, message: bytes) -> None:
        self._wait_until(self._free_at)
        self._line.send(message)
        rest = SETTLING if message[0] & 0xF0 == PROGRAM else 0.0
        self._free_at = self._line.now() + (rest_after(self.device, message) if message[0] == SYSEX else rest)

    def _wait_until(self, time: float) -> None:
        while (left := time - self._line.now()) > 0 and self._line.receive(left):
            pass  # it answers nothing that is being asked now

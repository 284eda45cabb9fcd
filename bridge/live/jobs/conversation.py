"""Talking to one instrument, one question at a time: who it is, what it holds, and paced writes."""

from collections.abc import Iterable, Iterator, Sequence

from bridge.devices.device import Device
from bridge.devices.identity import firmware_of, is_model, recognise
from bridge.devices.parameter import Block, Parameter
from bridge.devices.requests import TRIES, Request, blocks_text, whole_kit
from bridge.devices.settings import resolve
from bridge.faults import BridgeError, Say
from bridge.live.jobs.exchange import Exchange, Line
from bridge.midi.messages import SYSEX
from bridge.midi.sysex import DEFAULT_ID, DT1, EVERY_ID, Identity, identity_request, parse_identity

PATIENCE = 0.5  # seconds to wait for each packet of an answer
_ROUNDS, _LOSSY_ROUNDS = 2, 4  # of tries, before silence is believed; more once a request has been lost
_SILENT_AT_FIRST = 8  # blocks, after which an instrument that has told none is given up


class NoAnswer(BridgeError):
    """The instrument has told no value at all."""


class SilentBlock(BridgeError):
    """The instrument answers other requests, before and after."""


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
        self._exchange = Exchange(line, device)
        self._blocks: dict[int, bytes] = {}  # read since the last write, by address
        self._silent: set[int] = set()  # the addresses that it does not answer for
        self._warned: set[int] = set()
        self._identified = False
        self._answered: tuple[Block, list[Block]] | None = None  # the latest request that brought data
        self._lossy = False
        self._answers_owed = False  # a block was asked for twice, so a second answer may be on its way
        self._firmware_guessed = False

    # Who it is

    def identify(self, firmware: str = "") -> None:
        """Refuse the wrong instrument, and take the map for its firmware unless one is given."""
        device, identity = self.device, None
        needs_firmware = bool(device.facts.firmwares) and not firmware
        if device.facts.identity and not self.one_way:
            identity = self._identity(TRIES * (_ROUNDS if needs_firmware else 1))
        elif not self.one_way:
            self._exchange.send(identity_request(self.unit))  # only to see whether it comes back
        if identity and self.unit not in (identity.unit, EVERY_ID):
            shown = identity.unit + 1
            raise BridgeError(f"the {device.name} has device ID {shown}; add --id {shown}")
        self._identified = bool(identity)
        if firmware := firmware or (firmware_of(device, identity) if identity else ""):
            self.device = self._exchange.device = device.at_firmware(firmware)
        self._firmware_guessed = needs_firmware and not firmware
        if identity or self.one_way:
            self._admit_guess()

    def _admit_guess(self) -> None:
        if self._firmware_guessed:
            self.say(f"Taking the firmware to be {self.device.firmware}; if it is older, give --firmware.")
        self._firmware_guessed = False

    def _identity(self, tries: int = TRIES) -> Identity | None:
        stranger = None
        for message in self._answers(Request(None, PATIENCE, tries=tries)):
            if identity := parse_identity(message):
                if is_model(self.device, identity):
                    return identity
                stranger = recognise(message) or stranger
        if stranger and not self._identified:
            raise BridgeError(f"the {stranger.name} answers there, not the {self.device.name}; check --port")
        return None

    def _answers(self, request: Request) -> Iterator[bytes]:
        """All that is heard while the request is sent, waited for and sent again."""
        exchange = self._exchange
        while request.tries_left:
            # Some tries go to all, in case its device ID is another.
            asks_all = request.block is None and request.tries_left % TRIES == 1
            self._answers_owed |= request.is_asked and request.block is not None
            exchange.send(request.message(self.device, EVERY_ID if asks_all else self.unit))
            request.asked(exchange.now())
            while exchange.now() < request.due:  # which each part of an answer puts off
                yield from exchange.heard_until(request.due)

    # Reading

    def can_read(self, block: Block) -> bool:
        return self.device.can_read(block) and not self.one_way

    def values(self, names: Sequence[str]) -> list[tuple[Parameter, int]]:
        """What each name stands for now, and its raw value."""
        found = []
        for name in names:
            parameter = resolve(self.device, name, self.held)
            raw = self.held(parameter)
            if raw is None:
                raise BridgeError(
                    f"cannot read {parameter.name}: {self.why_unknown(parameter)}; leave it out"
                )
            found.append((parameter, raw))
        return found

    def held(self, parameter: Parameter) -> int | None:
        """The raw value, from its own block or its twin's; None if neither can be read."""
        for each in self._ways_to(parameter):
            if (at := each.field.offset) is None or not self.can_read(each.block):
                continue
            try:
                data = self.read(each.block)
            except SilentBlock:
                self.warn_of(each.block)
                continue
            # A twin that is a slot holds this value only under its own type.
            kind = each.field.type if each is not parameter else ""
            if not kind or kind == self.device.type_of(each.block, self.held):
                return each.unpack(data[at : at + each.field.size])
        return None

    def _ways_to(self, parameter: Parameter) -> Iterable[Parameter]:
        return filter(None, [parameter, self.device.twin(parameter, same_scale=True)])

    def why_unknown(self, parameter: Parameter) -> str:
        """Why `held` gave None."""
        silent = [each.block for each in self._ways_to(parameter) if each.block.address in self._silent]
        return self.silence(silent) if silent else f"the {self.device.name} never tells it"

    def silence(self, blocks: Sequence[Block]) -> str:
        return f"the {self.device.name} does not answer for {blocks_text(self.device, blocks)}"

    def warn_of(self, silent: Block) -> None:
        if silent.address not in self._warned:
            self._warned.add(silent.address)
            self.say(f"warning: {self.silence([silent])}; 'midi-bridge doctor' shows which blocks do")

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
            self._ask(whole_kit(kits, block.kit), self.device.kit_blocks(block.kit))
        return block.address - kits.address + kits.bulk, self._blocks[block.address]

    def _ask(self, asked: Block, blocks: list[Block]) -> None:
        got: dict[int, int] = {}
        rounds, size = 0, sum(block.size for block in blocks)
        while asked.address not in self._silent:
            if self._collect(asked, blocks, got):
                self._answered, self._lossy = (asked, blocks), self._lossy or rounds > 0
                for block in blocks:
                    self._blocks[block.address] = bytes(got[block.address + n] for n in range(block.size))
                return self._admit_guess()
            rounds += 1
            if not self._still_answers() or (got and rounds >= self._rounds):
                raise self._no_answer(blocks[0], len(got), size)
            if rounds >= self._rounds:
                self._silent.add(asked.address)
        if not self._answered and len(self._silent) >= _SILENT_AT_FIRST:
            raise self.tells_nothing()
        raise SilentBlock(self.silence([asked]))

    @property
    def _rounds(self) -> int:
        return _LOSSY_ROUNDS if self._lossy else _ROUNDS

    def _collect(self, asked: Block, blocks: list[Block], got: dict[int, int]) -> bool:
        """One round of tries, which adds to `got`. True once that holds every byte of the blocks."""
        wanted = {at for block in blocks for at in range(block.address, block.address + block.size)}
        request = Request(asked, PATIENCE)
        for message in self._answers(request):
            if news := {at: byte for at, byte in self._data_in(message) if at in wanted and at not in got}:
                got.update(news)
                request.wait_from(self._exchange.now())
            if len(got) == len(wanted):
                self._lossy |= request.tries_left < TRIES - 1
                return True
        return False

    def _still_answers(self) -> bool:
        """Tells a silent block from a pulled cable, by asking again what has been answered before."""
        if self._answered:
            return any(self._collect(*self._answered, {}) for _ in range(self._rounds))
        return self._identified and bool(self._identity(TRIES * self._rounds))

    def _data_in(self, message: bytes) -> Iterable[tuple[int, int]]:
        """Each address and byte of a sound DT1 from this instrument."""
        frame = self.device.model.parse(message) if message[0] == SYSEX else None
        if frame and frame.intact and frame.command == DT1 and self.unit in (frame.unit, EVERY_ID):
            return enumerate(frame.data, self.device.main_address(frame.address))
        return ()

    def _no_answer(self, block: Block, got: int, wanted: int) -> BridgeError:
        name, what = self.device.name, blocks_text(self.device, [block])
        if got:
            firmware = ", and its version against --firmware" if self.device.facts.firmwares else ""
            return BridgeError(
                f"the {name} sent {got} of {wanted} bytes of {what}; check the cable{firmware}"
            )
        if self._answered or self._identified:
            kind = BridgeError if self._answered else NoAnswer
            return kind(f"the {name} stopped answering at {what}; check that it is on, and its cables")
        return NoAnswer(
            f"the {name} does not answer; check that it is on and cabled both ways, that it is set to "
            f"receive SysEx, and that its device ID is {self.unit + 1} (or give --id)"
        )

    def tells_nothing(self) -> NoAnswer:
        return NoAnswer(
            f"the {self.device.name} says who it is, but tells none of the values that it is asked for; "
            "check that it is set to receive SysEx"
        )

    # Writing

    def write(self, message: bytes) -> None:
        self._blocks.clear()
        self._exchange.send(message)

    def settle(self) -> None:
        """Let the last write take effect, and every answer from before it pass."""
        exchange = self._exchange
        exchange.settle()
        if self._answers_owed and not self.one_way:
            # Answers keep their order, so none is left behind the answer to a new question.
            if not (self._identified and self._identity()):
                exchange.wait_until(exchange.now() + TRIES * PATIENCE)
            self._answers_owed = False

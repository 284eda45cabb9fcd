"""What a module with no edit buffer held before the bridge first wrote to it."""

from collections.abc import Iterable
from math import inf

from bridge.devices.parameter import Block
from bridge.engine.instruments.reader import Reader
from bridge.engine.outputs.pacer import Ready

_FRESH = 10.0  # seconds for which a reading stands, as a module need not report edits on its panel


class Undo:
    def __init__(self, reader: Reader) -> None:
        self.version = 0  # rises whenever `pieces` changes
        self._reader = reader
        self._before: dict[int, dict[int, bytes]] = {}  # each block's data as reported, by address
        self._read_at: dict[int, float] = {}  # when the whole of it was last asked for and given
        self._written: dict[int, float] = {}  # when each block was first written
        self._awaited: dict[int, Block] = {}

    def report(self, block: Block, address: int, data: bytes, asked_at: float | None) -> None:
        """Data from the module: a reply to a request that left at `asked_at`, or an edit on its panel."""
        written = self._written.get(block.address)
        if written is not None and (asked_at is None or asked_at > written):
            return
        if asked_at is not None:
            self._before.setdefault(block.address, {})
            if self._reader.has_whole(block):
                self._read_at[block.address] = asked_at
        if (pieces := self._before.get(block.address)) is not None:
            pieces.pop(address, None)
            pieces[address] = data
            self.version += written is not None

    def guard(self, blocks: Iterable[Block], now: float) -> tuple[Ready, list[Block]]:
        """Before a write that changes these blocks. Gives what it waits for, and any that cannot be read."""
        addresses, unread = [], []
        for block in blocks:
            addresses.append(address := block.address)
            if address in self._written or address in self._awaited:
                continue
            if now - self._read_at.get(address, -inf) > _FRESH and self._reader.may_answer(block):
                self._awaited[address] = block
                self._reader.hurry(block, now)
            elif not self._writing(block, now):
                unread.append(block)
        return lambda: self._awaited.keys().isdisjoint(addresses), unread

    def review(self, now: float) -> list[Block]:
        """Let go of the blocks that are no longer being asked for, and give those that stay unread."""
        ended = [block for block in self._awaited.values() if not self._reader.is_asking(block)]
        for block in ended:
            del self._awaited[block.address]
        return [block for block in ended if not self._writing(block, now)]

    def _writing(self, block: Block, now: float) -> bool:
        self._written[block.address] = now
        self.version += block.address in self._before
        return block.address in self._read_at

    def start_afresh(self) -> None:
        """The module has been away. What was written unread may never have reached it, so it is asked for."""
        self._awaited.clear()
        self._written = {address: at for address, at in self._written.items() if address in self._read_at}
        self._read_at = dict.fromkeys(self._read_at, -inf)

    def pieces(self) -> list[tuple[int, bytes]]:
        """Addresses and data, in the order in which to write them back."""
        return [piece for block in sorted(self._written) for piece in self._before.get(block, {}).items()]

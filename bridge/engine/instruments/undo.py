"""What a module with no edit buffer held before the bridge first wrote to it."""

from bridge.devices.parameter import Block


class Undo:
    def __init__(self) -> None:
        self.version = 0  # rises whenever `pieces` changes
        self._before: dict[int, dict[int, bytes]] = {}  # each block's data as reported, by address
        self._written: dict[int, float] = {}  # when each block was first written

    def report(self, block: Block, address: int, data: bytes, asked_at: float | None) -> None:
        """Data from the module: a reply to a request that left at `asked_at`, or an edit on its panel."""
        written = self._written.get(block.address)
        if written is not None and (asked_at is None or asked_at > written):
            return
        if asked_at is not None and address == block.address:
            self._before[block.address] = {}
        if (pieces := self._before.get(block.address)) is not None:
            pieces.pop(address, None)
            pieces[address] = data
            self.version += written is not None

    def lacks(self, block: Block) -> bool:
        return block.address not in self._before and block.address not in self._written

    def writing(self, block: Block, read_by: float) -> None:
        """Note a write. Replies to requests that leave up to `read_by` still show the block as it was."""
        if block.address not in self._written:
            self._written[block.address] = read_by
            self.version += block.address in self._before

    def asked(self, block: Block, now: float) -> None:
        self._written[block.address] = now

    def pieces(self) -> list[tuple[int, bytes]]:
        """Addresses and data, in the order in which to write them back."""
        return [piece for block in sorted(self._written) for piece in self._before.get(block, {}).items()]

"""Which of an instrument's blocks the rules need, and so are read and read again."""

from collections.abc import Iterable

from bridge.devices.device import KIT, Device
from bridge.devices.parameter import Block
from bridge.engine.instruments.memory import Memory
from bridge.engine.instruments.reader import Reader
from bridge.engine.outputs.pacer import SETTLE

Places = frozenset[tuple[str, int]]  # blocks, each as `place_of` gives it


class BlocksInUse:
    def __init__(self, memory: Memory, reader: Reader) -> None:
        self._memory, self._reader = memory, reader
        self._used: Places = frozenset()
        self._stand_ins: Places = frozenset()  # hold the twins of a silent block's values

    def use(self, blocks: Places, now: float) -> None:
        """Say which blocks the rules need, and read the new ones."""
        new, self._used = blocks - self._used, blocks | self._stand_ins
        kits, selector, reader = self._memory.device.kits, self._memory.kit, self._reader
        follows_kit = kits and kits.polled and selector and place_of(selector.parameter.block) in blocks
        reader.polled = selector.parameter.block if selector and follows_kit else None
        reader.keep_polling(now)
        reader.ask(self._blocks(new), now)

    def use_twins_of(self, silent: Block, now: float) -> None:
        memory = self._memory
        wanted = [each for each in silent.parameters() if memory.has_cell(each)]
        twins = [twin for each in wanted if (twin := memory.device.twin(each, same_scale=True))]
        self._stand_ins |= {place_of(twin.block) for twin in twins if twin.block.readable}
        self.use(self._used | self._stand_ins, now)

    def __contains__(self, block: Block) -> bool:
        return place_of(block) in self._used or place_of(block, self._memory.device) in self._used

    def read_all(self, due: float) -> None:
        self._reader.ask(self._blocks(self._used), due)

    def read_patch(self, now: float) -> None:
        self._reader.ask([block for block in self._blocks(self._used) if block.in_patch], now + SETTLE)

    def read_kit(self, now: float) -> None:
        self._reader.ask(self._blocks(frozenset(p for p in self._used if p[0] == KIT)), now + SETTLE)

    def read_again(self, blocks: Iterable[Block], now: float) -> None:
        self._reader.ask([block for block in blocks if block in self], now + SETTLE)

    def _blocks(self, places: Places) -> list[Block]:
        if not self._reader.listening:
            return []
        device, kit = self._memory.device, self._memory.kit.value if self._memory.kit else None
        blocks = [device.block_at(address) for kind, address in sorted(places) if kind != KIT]
        if device.kits and kit is not None:
            start = device.kits.address + kit * device.kits.stride
            blocks += [device.block_at(start + offset) for kind, offset in sorted(places) if kind == KIT]
        return [block for block in blocks if block]


def place_of(block: Block, device: Device | None = None) -> tuple[str, int]:
    """A block by its address; or, given the device, by its offset in whichever kit is selected."""
    if device and device.kits and block.kit:
        return KIT, (block.address - device.kits.address) % device.kits.stride
    return "", block.address

"""A question to an instrument, asked again until it is answered or the tries run out."""

from collections.abc import Sequence

from bridge.devices.device import KIT, Device, Kits
from bridge.devices.layout import Layout
from bridge.devices.parameter import Block
from bridge.midi.sysex import identity_request

TRIES = 3  # the first request after opening a port can be lost
_BLOCKS_NAMED = 4


class Request:
    """For a block, or with none for the instrument's identity. Whoever owns it sends and keeps the time."""

    def __init__(self, block: Block | None, patience: float, due: float = 0, tries: int = TRIES) -> None:
        self.block, self.patience, self.tries_left = block, patience, tries
        self.due = due  # when to ask, or once it is asked, when to stop waiting
        self.is_asked = False

    def message(self, device: Device, unit: int) -> bytes:
        block = self.block
        return device.model.rq1(block.address, block.size, unit) if block else identity_request(unit)

    def asked(self, now: float) -> None:
        self.tries_left, self.is_asked = self.tries_left - 1, True
        self.wait_from(now)

    def wait_from(self, now: float) -> None:
        """It is asked, or a part of the answer has come."""
        self.due = now + self.patience


def whole_kit(kits: Kits, kit: int) -> Block:
    """What to ask for to have a kit dumped: its place in the bulk area, with a size of 0."""
    assert kits.bulk is not None
    return Block(f"all of {KIT}{kit}", kits.bulk + (kit - 1) * kits.stride, Layout(0, [], [], None))


def blocks_text(device: Device, blocks: Sequence[Block]) -> str:
    """The first few, for the player. Each has its address, as blocks may share a name or have none."""
    names = [
        f"{block.name or 'the block'} ({device.model.address_text(block.address)})"
        for block in blocks[:_BLOCKS_NAMED]
    ]
    more = len(blocks) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")

"""Reading a device file. docs/device-files.md describes the format."""

import itertools
import re

from bridge import limits
from bridge.devices.device import KIT, Device, Facts, Kits, Pad
from bridge.devices.files.field_file import SHARED_SECTIONS, FieldReader, address_in, name_in
from bridge.devices.files.layout_file import LAYOUT_KEYS, LayoutReader
from bridge.devices.files.panel_file import PanelReader
from bridge.devices.layout import EVERY_FIRMWARE, Slots
from bridge.devices.parameter import Block
from bridge.devices.scale import Scale
from bridge.faults import AlreadyReported, BridgeError, Faults, Place
from bridge.files import words
from bridge.files.fields import Fields, text_of
from bridge.files.nodes import Node
from bridge.midi.messages import note_number
from bridge.midi.sysex import Model, Pace, seven_bit_bytes

_KEYS = (
    "name", "version", "model", "address-bytes", "identity", "firmware", "channel", "one-channel",
    "other-parts", "pace", "packet", "packet-rest", "readable", "stored", "blocks", "kits", "pads", "pedal",
    "panel", *SHARED_SECTIONS,
)  # fmt: skip
_BLOCK_KEYS = (
    "name", "at", "layout", *LAYOUT_KEYS, "blocks", "each", "stride", "channels", "readable", "global",
    "unofficial", "twin", "since",
)  # fmt: skip
_KIT_NAME = re.compile(rf"{KIT}[0-9]*\.")
# Endpoints' own words in format version 1. A newer word must not be added: released device files may use it.
RESERVED = frozenset([
    "cc", "nrpn", "rpn", "note", "bend", "pressure", "program", "clock", "transport", "sysex", "sensing",
    "pad", "pedal", "choke", "dt1", "refresh", "ch",
])  # fmt: skip


def read_device(root: Node, faults: Faults) -> Device:
    """Raises every fault in the file at once."""
    with faults.at(root.place):
        device = _DeviceReader(root, faults).device()
    faults.raise_any()
    return device


def _model_in(text: str) -> bytes:
    code = seven_bit_bytes(text)
    if not 0 < len(code) <= 8:
        raise BridgeError("this is no model ID; copy the bytes between the device ID and the 12 of a DT1")
    return code


def _never_chosen(slots: Slots, selector: Scale) -> str | None:
    """A type that no value leads to, so that its parameters could never be sent."""
    chosen = {*slots.by_value.values(), *(slots.unless or ())[2:]}
    return next((kind for kind in slots.meanings if not (kind in chosen or kind in selector.by_name)), None)


class _DeviceReader:
    def __init__(self, root: Node, faults: Faults) -> None:
        self.faults = faults
        self.top = top = Fields(root, _KEYS, faults)
        top.check_version()
        self.firmwares: dict[str, bytes] = {}
        for key, node in top.pairs("firmware")[: len(EVERY_FIRMWARE)]:
            self.firmwares[key.text] = b""
            with faults.at(node.place):
                self.firmwares[key.text] = revision = seven_bit_bytes(text_of(node))
                if len(revision) != 4:
                    raise BridgeError("a revision is four bytes; copy the last four of the identity reply")
        self.parts = FieldReader(top, list(self.firmwares), faults)
        self.layouts = LayoutReader(self.parts)
        self.places: dict[Block, Place] = {}
        self.block_count = self.parameter_count = 0

    def device(self) -> Device:
        top = self.top
        blocks = self.blocks(top.items("blocks"), None)
        kits = top.node("kits", self.kits, None)
        pads = {}
        for key, node in top.pairs("pads"):
            with self.faults.at(key.place):
                pad = Fields(node, ("note", "parameter"), self.faults)
                note, parameter = pad.need("note", note_number, "38"), pad.get("parameter", name_in, "")
                pads[name_in(key.text)] = Pad(note, parameter)
        identity = top.get("identity", seven_bit_bytes, b"")
        if len(identity) not in (0, 2, 8):
            problem = "give the two family bytes of the identity reply, or all eight after the 41"
            top.refuse("identity", problem)
        for word, example in ("name", "JV-1080"), ("model", "00 00 7B"):
            if word not in top and top.sound:
                problem = f"'{word}' is missing; add it, as in '{word}: {example}'"
                self.faults.add(BridgeError(problem, top.place))
        panel = PanelReader(top.items("panel"), self.faults)
        facts = Facts(
            name=top.get("name", str, ""),
            model=Model(top.get("model", _model_in, b""), top.whole("address-bytes", 1, 4, 4)),
            identity=identity,
            firmwares=self.firmwares,
            channel=top.whole("channel", 1, 16, 1),
            one_channel=top.switch("one-channel", False),
            other_parts=top.switch("other-parts", False),
            pace=top.get("pace", Pace.parse, Pace.parse("20ms")),
            packet=top.whole("packet", 16, limits.BLOCK_BYTES, 128),
            packet_rest=top.get("packet-rest", words.seconds, 0.02),
            readable=top.switch("readable", True),
            stored=top.switch("stored", False),
            blocks=blocks,
            kits=kits,
            pads=pads,
            pedal=top.whole("pedal", 0, 127, None),
            panel=panel.pages,
        )
        self.faults.raise_any()
        device = Device(facts)
        self.check(device)
        panel.check(device)
        return device

    def kits(self, node: Node) -> Kits:
        own = Fields(node, ("at", "stride", "count", "bulk", "poll", "blocks"), self.faults)
        return Kits(
            own.need("at", address_in, "03 00 00 00"),
            own.need("stride", address_in, "00 02 00 00"),
            own.need("count", lambda text: words.whole(text, 1, limits.KITS, "'count'"), "100"),
            self.blocks(own.items("blocks"), None),
            own.get("bulk", address_in, None),
            own.switch("poll", False),
        )

    def blocks(self, nodes: list[Node], parent: Block | None) -> list[Block]:
        blocks: list[Block] = []
        for node in nodes:
            if not self.is_full():
                with self.faults.at(node.place):
                    blocks += self.block(Fields(node, _BLOCK_KEYS, self.faults), parent)
        return blocks

    def block(self, own: Fields, parent: Block | None) -> list[Block]:
        """With the blocks inside it. Names and addresses count from the parent's, whose switches it takes."""
        self.count(1, 0)
        named = own.nodes.get("layout")
        layout = self.layouts.named_layout(named) if named else self.layouts.layout(own)
        for key in LAYOUT_KEYS if "layout" in own else ():
            own.refuse(key, f"the layout already says what is in this block; move '{key}' there")
        parent = parent or Block("", 0, layout)
        first = parent._replace(
            address=own.get("at", address_in, 0),
            layout=layout,
            readable=own.switch("readable", parent.readable),
            in_patch=not own.switch("global", not parent.in_patch),
            unofficial=own.switch("unofficial", parent.unofficial),
            twin=own.get("twin", name_in, None),
            since=own.get("since", self.parts.age, parent.since),
        )
        name = own.get("name", str, "*" if "each" in own else "")
        copies = [text_of(item) for item in own.items("each")] or [""]
        stride = own.need("stride", address_in, "01 00") if len(copies) > 1 else 0
        channels = [words.whole(text_of(item), 1, 16, "a channel") for item in own.items("channels")]
        if channels and len(channels) != len(copies):
            raise BridgeError("'channels' and 'each' differ in length; give one channel for each copy")
        inside = self.blocks(own.items("blocks"), first._replace(address=0))
        places = [self.places[block] for block in inside]
        if layout.size or layout.named:
            inside, places = [first._replace(address=0), *inside], [own.place, *places]
            self.count(0, len(layout.named))
        more = len(copies) - 1
        self.count(more * len(inside), more * sum(len(block.layout.named) for block in inside))
        blocks = []
        for n, copy in enumerate(copies):
            prefix = name_in(name.replace("*", copy)) if name else ""
            for block, place in zip(inside, places, strict=True):
                block = block._replace(
                    name=f"{prefix}.{block.name}".strip("."),
                    address=first.address + n * stride + block.address,
                    channel=block.channel or (channels[n] if channels else None),
                )
                self.places[block] = place
                blocks.append(block)
        return blocks

    def is_full(self) -> bool:
        return self.block_count > limits.DEVICE_BLOCKS or self.parameter_count > limits.DEVICE_PARAMETERS

    def count(self, blocks: int, parameters: int) -> None:
        if self.is_full():
            raise AlreadyReported
        self.block_count += blocks
        self.parameter_count += parameters
        if self.is_full():
            raise BridgeError(
                f"over {limits.DEVICE_BLOCKS} blocks or {limits.DEVICE_PARAMETERS:,} parameters; "
                "put what repeats most under 'kits:'"
            )

    def check(self, device: Device) -> None:
        """What shows only when the parts are put together."""
        kits, room, refuse = device.kits, 1 << 7 * device.model.address_bytes, self.top.refuse
        self.check_blocks(device, device.facts.blocks, "", room)
        if kits:
            self.check_blocks(device, kits.blocks, f"{KIT}.", kits.stride)
            selector = device.get(KIT)
            if not selector or selector.scale.values != range(kits.total):
                refuse("kits", f"add a parameter '{KIT}' that selects one, with raw: [0, {kits.total - 1}]")
            elif kits.polled and selector.address is None:
                refuse("kits", f"'poll' asks for the kit by its address; give '{KIT}' an 'at'")
            if max(kits.address, kits.bulk or 0) + kits.total * kits.stride > room:
                refuse("kits", "the kits run past the last address; check 'at', 'stride' and 'count'")
        for name, pad in device.facts.pads.items():
            if pad.parameter and not device.get(pad.parameter):
                refuse("pads", f"pad {name} names '{pad.parameter}', which is no parameter; check it")

    def check_blocks(self, device: Device, blocks: list[Block], prefix: str, room: int) -> None:
        def report(block: Block, problem: str) -> None:
            self.faults.add(BridgeError(problem, self.places[block]))

        stored = sorted((block for block in blocks if block.size), key=lambda block: block.address)
        for before, block in itertools.pairwise(stored):
            if before.address + before.size > block.address:
                line = self.places[before].line
                report(block, f"it overlaps the block on line {line}; check 'at' and 'size'")
        if stored and stored[-1].address + stored[-1].size > room:
            advice = "check 'at', 'address-bytes' and the kits' 'stride'"
            report(stored[-1], f"it lies past the last address; {advice}")
        names: set[str] = set()
        for block in blocks:
            if block.twin and not any(other.name == block.twin for other in device.blocks):
                report(block, f"no block is called '{block.twin}'; check 'twin'")
            for short, fields in block.layout.named.items():
                name = prefix + block.full_name(short)
                is_a_kits = device.kits and not prefix and _KIT_NAME.match(name)
                if name in names or name in RESERVED or is_a_kits:
                    report(block, f"the name '{name}' is taken; choose another")
                names.add(name)
                if fields[0].twin and not device.get(fields[0].twin):
                    report(block, f"the twin of '{name}' is no parameter; check '{fields[0].twin}'")
            slots = block.layout.slots
            for short in slots.selectors if slots else ():
                selector = device.get(prefix + block.full_name(short))
                if not selector or selector.field.slot or selector.field.name != short:
                    report(block, f"its slots follow '{short}'; define that in a block of the same name")
                elif slots and short == slots.follows and (kind := _never_chosen(slots, selector.scale)):
                    advice = "name the type after its label, or give it a number under 'by-value'"
                    report(block, f"no value of '{short}' is called '{kind}'; {advice}")

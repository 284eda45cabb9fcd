"""Reading one parameter of a device file: where it lies, and its scale."""

import functools
import re
from collections.abc import Sequence

from bridge import limits
from bridge.devices.layout import EVERY_FIRMWARE, Field
from bridge.devices.scale import Scale, TextScale
from bridge.faults import AlreadyReported, BridgeError, Faults, quoted, suggest
from bridge.files import words
from bridge.files.fields import Fields, items_of, pairs_of, text_of, two_of
from bridge.files.nodes import Items, Node, Table, Text
from bridge.midi.sysex import seven_bit_bytes, unpack

SHARED_SECTIONS = ("lists", "scales", "types", "layouts")
SCALE_KEYS = (
    "raw", "bytes", "encoding", "step", "offset", "unit", "labels", "also", "numbered", "centre", "pan",
    "hertz",
)  # fmt: skip
FIELD_KEYS = (
    "at", "slot", "count", "like", *SCALE_KEYS, "default", "cc", "rpn", "program", "twin", "note",
    "unofficial", "since", "until",
)  # fmt: skip
_NAME = re.compile(r"[a-z0-9]+([-.][a-z0-9]+)*")
_WIDEST = 1 << 32
_MOST = 128  # bytes in a parameter, slots in a block, and copies of a parameter


def name_in(text: str) -> str:
    if _NAME.fullmatch(text) or _NAME.fullmatch(text := words.fold(text)):
        return text
    raise BridgeError(f"{quoted(text)} cannot be a name; use letters, digits, hyphens and dots")


@functools.lru_cache(maxsize=256)
def address_in(text: str) -> int:
    data = seven_bit_bytes(text)
    if not 0 < len(data) <= 4:
        raise BridgeError(f"{quoted(text)} is no address; write one to four hex bytes, as in 40 01 30")
    return unpack(data)


def raw_in(text: str) -> int:
    if text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    return address_in(text) if " " in text else words.whole(text, -_WIDEST, _WIDEST, "a raw value")


@functools.lru_cache(maxsize=_MOST)
def count_in(text: str) -> int:
    return words.whole(text, 1, _MOST)


class FieldReader:
    """Holds the parts that a file shares by name: its `lists`, `scales`, `types` and `layouts`."""

    def __init__(self, top: Fields, firmwares: Sequence[str], faults: Faults) -> None:
        self.faults, self.firmwares = faults, firmwares
        self._shared = {each: {words.fold(k.text): v for k, v in top.pairs(each)} for each in SHARED_SECTIONS}
        self._alike: dict[tuple[object, ...], Field] = {}
        self._scales: dict[tuple[object, ...], Scale] = {}
        self._spent = 0

    def shared(self, section: str, node: Node) -> Node:
        """The node itself, or the shared one that it names."""
        if not isinstance(node, Text):
            return node
        known = self._shared[section]
        if (name := words.fold(node.text)) not in known:
            advice = suggest(node.text, known, f"add it under '{section}:'")
            raise BridgeError(f"{quoted(node.text)} is not among the {section}; {advice}", node.place)
        return known[name]

    def age(self, version: str) -> int:
        if not self.firmwares:
            raise BridgeError("the file names no firmware versions; list them under 'firmware:'")
        return self.firmwares.index(words.choice(version, self.firmwares, "firmware"))

    def spend(self, items: int) -> None:
        """Bounds the work, as a few lines can name a large shared part many times."""
        before, self._spent = self._spent, self._spent + items
        if before > limits.DEVICE_PARAMETERS:
            raise AlreadyReported
        if self._spent > limits.DEVICE_PARAMETERS:
            raise BridgeError("there are too many parameters and labels; share blocks under 'layouts:'")

    def fields(self, name: str, node: Node, slot_bytes: int = 0) -> list[Field]:
        """One field, or `count` of them side by side, numbered where the name has a star.

        Most of a map differs only in name and place, so the rest is read once for all that say the same.
        """
        said = {key.text.lower(): value for key, value in pairs_of(node, "at: 00")}
        where = said.pop("slot" if slot_bytes else "at", None)
        key = (slot_bytes, where is None, *[(word, _said(value)) for word, value in said.items()])
        if key not in self._alike:
            self._alike[key] = self._field(Fields(node, FIELD_KEYS, self.faults), slot_bytes, bool(where))
        first = self._alike[key]
        count = count_in(text_of(said["count"])) if "count" in said else 0
        self.spend(count or 1)
        if count and not ("*" in name and where):
            raise BridgeError("'count' needs 'at' or 'slot', and a * in the name where the number goes")
        names = [name.replace("*", str(n + 1)) for n in range(count)] or [name]
        if where is None:
            return [first.placed(name_in(name), None)]
        if slot_bytes:
            slot = count_in(text_of(where))
            return [first.placed(name_in(each), None, slot + n) for n, each in enumerate(names)]
        offset = address_in(text_of(where))
        if offset + len(names) * first.size > limits.BLOCK_BYTES:
            raise BridgeError("it lies too far into its block; 'at' counts from the block's own address")
        return [first.placed(name_in(each), offset + n * first.size) for n, each in enumerate(names)]

    def _field(self, own: Fields, slot_bytes: int, placed: bool) -> Field:
        """A field with no name or place yet."""
        if "like" in own:
            base = Fields(self.shared("scales", own.nodes["like"]), SCALE_KEYS, self.faults)
            own.nodes, own.sound = {**base.nodes, **own.nodes}, own.sound and base.sound
        if slot_bytes:
            own.refuse("at", "a type's parameter lies in a slot; give 'slot' in place of 'at'")
        else:
            own.refuse("slot", "only a type's parameters have a slot; give 'at' in its place")
        size = own.get("bytes", count_in, slot_bytes or 1)
        cc, rpn = own.whole("cc", 0, 127, None), own.whole("rpn", 0, 16383, None)
        program = own.switch("program", False)
        usual = "nibbles" if size > 1 and placed else "7bit"
        encoding = own.choice("encoding", ("7bit", "nibbles", "text"), usual)
        bits = 4 if encoding == "nibbles" else 7
        if encoding != "text" and 1 << size * bits > _WIDEST:
            raise BridgeError("a number cannot be that long; check 'bytes'")
        scale = TextScale(size) if encoding == "text" else self._scale(own, 1 << size * bits)
        signed = bool(scale.values) and min([scale.values[0], *scale.labels]) < 0
        default = own.get("default", raw_in, None)
        if default is not None and default not in scale.values:
            own.refuse("default", "the default is outside the range; give it as a raw value")
        ages = EVERY_FIRMWARE[own.get("since", self.age, 0) : own.get("until", self.age, _WIDEST) + 1]
        twin, note = own.get("twin", name_in, ""), own.get("note", str, "")
        unofficial = own.switch("unofficial", False)
        if not own.sound:
            raise AlreadyReported
        if slot_bytes and not (placed and size == slot_bytes):
            raise BridgeError("it does not fit a slot; give it 'slot', and no 'bytes'")
        if not placed:
            if cc is None and rpn is None and not program:
                raise BridgeError("nothing says where it is; give it 'at', 'cc', 'rpn' or 'program'")
            sizes = (1, 2) if rpn is not None else (1,) if cc is not None else (1, 3)
            if encoding != "7bit" or signed or size not in sizes:
                raise BridgeError(
                    "its message cannot carry that; a cc has 1 byte, an rpn 1 or 2 and a program 1 or 3, "
                    "each from 0 to 127"
                )
        elif encoding == "text" and (cc is not None or rpn is not None or program):
            raise BridgeError("a channel message cannot carry text; give it 'at' only")
        return Field(
            "", scale, None, size, bits, signed, default, cc, rpn, program, twin, note, unofficial, ages
        )

    def _scale(self, own: Fields, room: int) -> Scale:
        key = (room, *[_said(own.nodes.get(word)) for word in SCALE_KEYS])
        if key in self._scales:
            return self._scales[key]
        ends = own.node("raw", lambda node: tuple(map(raw_in, two_of(node))), None)
        step, offset = own.get("step", words.number, 1), own.get("offset", words.number, 0)
        unit, centre = own.get("unit", str, ""), own.get("centre", raw_in, None)
        hertz = own.get("hertz", words.number, 0)
        numbered, pan = own.switch("numbered", False), own.switch("pan", False)
        listing = own.node("labels", lambda node: self.shared("lists", node), None)
        labels = own.node("labels", lambda _: self._labels(listing, ends[0] if ends else 0), {})
        if not own.sound:
            raise AlreadyReported
        if not (1e-6 <= step <= 1e6 and abs(offset) <= _WIDEST and 0 <= hertz <= 1e6):
            raise BridgeError("'step', 'offset' or 'hertz' is out of bounds; a step is above 0, such as 0.1")
        values = _values(ends, labels, room, isinstance(listing, Items))
        if centre is not None and centre not in values:
            raise BridgeError("the centre is outside the range; give it as a raw value")
        scale = Scale(values, step=step, offset=offset, unit=unit, labels=labels, centre=centre, hertz=hertz)
        scale.numbered, scale.pan = numbered, pan
        self.spend(len(own.pairs("also")) * (1 + len(labels) // 16))
        scale.also = {word.text: scale.parse(text_of(value)) for word, value in own.pairs("also")}
        if own.sound:
            self._scales[key] = scale
        return scale

    def _labels(self, node: Node | None, first: int) -> dict[int, str]:
        if node is None:
            raise AlreadyReported
        self.spend(node.weight)
        if isinstance(node, Table):
            labels = {raw_in(key.text): text_of(value) for key, value in node.pairs}
        else:
            labels = {first + n: text_of(item) for n, item in enumerate(items_of(node))}
        seen: dict[str, int] = {}
        for raw, label in labels.items():
            if seen.setdefault(words.fold(label), raw) != raw:
                raise BridgeError(f"two values are called {quoted(label)}; tell them apart", node.place)
        return labels


def _said(node: Node | None) -> object:
    """A cache key: short nodes with the same text share one, and a long node is its own."""
    if isinstance(node, Text):
        return node.text
    return tuple(map(_said, node.items)) if isinstance(node, Items) and node.weight <= 3 else node


def _values(ends: tuple[int, ...] | None, labels: dict[int, str], room: int, every: bool) -> Sequence[int]:
    """The legal raw values. `every` says that each of them must have a label."""
    low, high = ends or ((min(labels), max(labels)) if labels else (0, room - 1))
    if low > high:
        raise BridgeError("the range is backwards; write raw: [low, high]")
    values: Sequence[int] = range(low, high + 1)
    apart = [raw for raw in labels if raw not in values]
    if ends and ((every and len(labels) != len(values)) or (apart and len(values) > _MOST)):
        raise BridgeError(f"its {len(labels)} labels do not match its range; mend one, or leave 'raw' out")
    if apart:
        values = sorted([*values, *apart])
    elif labels and not ends and len(labels) < len(values):
        values = list(labels)
    low, high = min([low, *apart]), max([high, *apart])
    if high >= room or (low < 0 and (low < -room // 2 or high >= room // 2)):
        raise BridgeError(f"{low} to {high} does not fit in its bytes; raise 'bytes'")
    return values

"""Reading the layouts of a device file: parameters, their scales, slots and groups."""

import re
from collections.abc import Sequence

from bridge import limits
from bridge.faults import AlreadyReported, BridgeError, Faults, quoted, suggest
from bridge.files import words
from bridge.files.fields import Fields, items_of, pairs_of, text_of, two_of
from bridge.files.nodes import Items, Node, Table, Text
from bridge.roland.layout import EVERY_FIRMWARE, Field, Group, Layout, Slots
from bridge.roland.scale import GroupScale, Scale, TextScale
from bridge.roland.sysex import seven_bit_bytes, unpack

SCALE_KEYS = (
    "raw", "bytes", "encoding", "step", "offset", "unit", "labels", "also", "numbered", "centre", "hertz",
)  # fmt: skip
FIELD_KEYS = (
    "at", "slot", "like", *SCALE_KEYS, "default", "cc", "rpn", "program", "twin", "note", "unofficial",
    "since", "until", "count",
)  # fmt: skip
LAYOUT_KEYS = ("parameters", "size", "slots", "groups")
_SLOT_KEYS = (
    "at", "count", "bytes", "follows", "types", "only", "since", "by-value", "unless", "usual", "prefix",
)  # fmt: skip
_WIDEST = 1 << 28


def name_in(text: str) -> str:
    name = words.fold(text)
    if not re.fullmatch(r"[a-z0-9]+([-.][a-z0-9]+)*", name):
        raise BridgeError(f"{quoted(text)} cannot be a name; use letters, digits, hyphens and dots")
    return name


def address_in(text: str) -> int:
    data = seven_bit_bytes(text)
    if len(data) > 4:
        raise BridgeError(f"{quoted(text)} is too long; an address has four bytes at most")
    return unpack(data)


def _raw_in(text: str) -> int:
    return address_in(text) if " " in text else words.whole(text, -_WIDEST, _WIDEST, "a raw value")


def _raws_in(text: str) -> range:
    low, _, high = text.partition("..")
    raws = range(_raw_in(low), _raw_in(high or low) + 1)
    if not 0 < len(raws) <= limits.RUN_LENGTH:
        raise BridgeError(f"{quoted(text)} is no usable run; it must rise, by {limits.RUN_LENGTH} at most")
    return raws


class LayoutReader:
    """Holds the parts that a file's layouts share by name: `lists`, `scales`, `types` and `layouts`."""

    def __init__(self, top: Fields, firmwares: Sequence[str], faults: Faults) -> None:
        self.faults, self.firmwares = faults, firmwares
        self._shared = {
            section: {words.fold(key.text): node for key, node in top.pairs(section)}
            for section in ("lists", "scales", "types", "layouts")
        }
        self._scales: dict[tuple[object, ...], Scale] = {}
        self._layouts: dict[Node, Layout | None] = {}
        self._fields_read = 0

    def shared(self, section: str, node: Node) -> Node:
        """The node itself, or the shared one that it names."""
        if not isinstance(node, Text):
            return node
        known = self._shared[section]
        if words.fold(node.text) not in known:
            advice = suggest(node.text, known, f"add it under '{section}:'")
            raise BridgeError(f"{quoted(node.text)} is not among the {section}; {advice}", node.place)
        return known[words.fold(node.text)]

    def age(self, fields: Fields, key: str, default: int) -> int:
        version = fields.choice(key, self.firmwares, None)
        return default if version is None else self.firmwares.index(version)

    def named_layout(self, node: Node) -> Layout:
        node = self.shared("layouts", node)
        if node not in self._layouts:
            self._layouts[node] = None
            self._layouts[node] = self.layout(Fields(node, LAYOUT_KEYS, self.faults))
        layout = self._layouts[node]
        if layout is None:
            raise AlreadyReported
        return layout

    def layout(self, table: Fields) -> Layout:
        fields: list[Field] = []
        taken: dict[int, Field] = {}
        for key, versions in table.pairs("parameters"):
            for node in items_of(versions):  # several, where firmwares differ
                with self.faults.at(key.place):
                    fields += [_claim(field, taken) for field in self._fields(key.text, node)]
        groups = []
        for key, node in table.pairs("groups"):
            with self.faults.at(key.place):
                groups.append(self._group(name_in(key.text), node, fields))
        slots = table.node("slots", lambda node: self._slots(node, fields, taken), None)
        return Layout(table.whole("size", 0, limits.BLOCK_BYTES, 0), fields, groups, slots)

    def _fields(self, name: str, node: Node, slot_bytes: int = 0) -> list[Field]:
        """One field, or `count` of them side by side, numbered where the name has a star."""
        own = Fields(node, FIELD_KEYS, self.faults)
        count = own.whole("count", 1, 128, 0)
        self._fields_read += count or 1
        if self._fields_read > limits.DEVICE_PARAMETERS // 4:
            raise BridgeError("there are too many parameters; share repeated blocks under 'layouts:'")
        first = self._field(name_in(name.replace("*", "1") if count else name), own, slot_bytes)
        if not count:
            return [first]
        if "*" not in name or (first.offset is None and not first.slot):
            raise BridgeError("'count' needs 'at' or 'slot', and a * in the name where the number goes")
        return [
            first._replace(
                name=name_in(name.replace("*", str(n + 1))),
                offset=None if first.offset is None else first.offset + n * first.size,
                slot=first.slot and first.slot + n,
            )
            for n in range(count)
        ]

    def _field(self, name: str, own: Fields, slot_bytes: int) -> Field:
        if "like" in own:
            base = Fields(self.shared("scales", own.nodes["like"]), SCALE_KEYS, self.faults)
            own.nodes = {**base.nodes, **own.nodes}
        offset = own.get("at", address_in, None)
        size = own.whole("bytes", 1, 128, slot_bytes or 1)
        cc, rpn = own.whole("cc", 0, 127, None), own.whole("rpn", 0, 16383, None)
        program = own.switch("program", False)
        nibbled = size > 1 and (offset is not None or slot_bytes)
        encoding = own.choice("encoding", ("7bit", "nibbles", "text"), "nibbles" if nibbled else "7bit")
        bits = 4 if encoding == "nibbles" else 7
        if encoding != "text" and size * bits > 32:
            raise BridgeError("a number cannot be that long; check 'bytes'")
        scale = TextScale(size) if encoding == "text" else self._scale(own, 1 << size * bits)
        slot = own.need("slot", lambda text: words.whole(text, 1, 128, "'slot'"), "1") if slot_bytes else 0
        if not own.sound:
            raise AlreadyReported
        if offset is None and not slot:
            if cc is None and rpn is None and not program:
                raise BridgeError(f"nothing says where '{name}' is; give it 'at', 'cc', 'rpn' or 'program'")
            if bits != 7 or size not in ((1, 2) if rpn is not None else (1,) if cc is not None else (1, 3)):
                raise BridgeError(
                    "its message cannot carry that; a cc has 1 byte, an rpn 1 or 2, a program 1 or 3"
                )
        if (offset or 0) + size > limits.BLOCK_BYTES:
            raise BridgeError("it lies too far into its block; 'at' counts from the block's own address")
        ages = range(self.age(own, "since", 0), self.age(own, "until", EVERY_FIRMWARE[-1]) + 1)
        return Field(
            name, scale, offset, size, bits, bool(scale.values) and scale.values[0] < 0,
            own.get("default", _raw_in, None), cc, rpn, program, own.get("twin", name_in, ""),
            own.get("note", str, ""), own.switch("unofficial", False), ages, slot=slot,
        )  # fmt: skip

    def _scale(self, own: Fields, room: int) -> Scale:
        ends = own.node("raw", lambda node: tuple(map(_raw_in, two_of(node))), None)
        step, offset = own.get("step", words.number, 1), own.get("offset", words.number, 0)
        unit, centre = own.get("unit", str, ""), own.get("centre", _raw_in, None)
        hertz = own.get("hertz", words.number, 0)
        listing = own.node("labels", lambda node: self.shared("lists", node), None)
        numbered = own.switch("numbered", False)
        key = (ends, step, offset, unit, centre, hertz, listing, own.nodes.get("also"), numbered, room)
        if key in self._scales:
            return self._scales[key]
        labels = self._labels(listing, ends[0] if ends else 0) if listing else {}
        values: Sequence[int] = range(ends[0], ends[1] + 1) if ends else sorted(labels) or range(room)
        if not values or not 1e-6 <= step <= 1e6:
            raise BridgeError("the range is empty or backwards; write raw: [low, high], and a step above 0")
        if isinstance(listing, Table) and len(values) <= 128:  # a label may stand apart from the range
            values = sorted({*values, *labels})
        if values[-1] - values[0] + 1 == len(values):
            values = range(values[0], values[-1] + 1)
        half = room // 2
        if values[-1] >= room or (values[0] < 0 and (values[0] < -half or values[-1] >= half)):
            raise BridgeError(f"{values[0]} to {values[-1]} does not fit in its bytes; raise 'bytes'")
        if any(raw not in values for raw in labels) or (
            isinstance(listing, Items) and len(labels) != len(values)
        ):
            raise BridgeError(
                f"its {len(labels)} labels do not match its range; mend one, or leave 'raw' out"
            )
        if centre is not None and centre not in values:
            raise BridgeError("the centre is outside the range; give it as a raw value")
        scale = Scale(values, step=step, offset=offset, unit=unit, labels=labels, centre=centre, hertz=hertz)
        scale.numbered = numbered
        scale.also = {word.text: scale.parse(text_of(value)) for word, value in own.pairs("also")}
        return self._scales.setdefault(key, scale)

    def _labels(self, node: Node, first: int) -> dict[int, str]:
        if isinstance(node, Table):
            labels = {_raw_in(key.text): text_of(value) for key, value in node.pairs}
        else:
            labels = {first + n: text_of(item) for n, item in enumerate(items_of(node))}
        seen: dict[str, int] = {}
        for raw, label in labels.items():
            if seen.setdefault(words.fold(label), raw) != raw:
                raise BridgeError(f"two values are called {quoted(label)}; tell them apart", node.place)
        return dict(sorted(labels.items()))

    def _group(self, name: str, node: Node, fields: list[Field]) -> Group:
        own = Fields(node, ("at", "bytes", "total", "presets"), self.faults)
        offset = own.need("at", address_in, "40")
        size = own.need("bytes", lambda text: words.whole(text, 2, 128, "'bytes'"), "12")
        members = [f for f in fields if f.offset is not None and offset <= f.offset < offset + size]
        if sum(f.size for f in members) != size or any(f.default is None for f in members):
            raise BridgeError("a group is sent whole; fill it with parameters that each have a 'default'")
        if all(f.size == 1 and f.scale.same_as(members[0].scale) for f in members):
            presets = {k.text: " ".join(map(text_of, items_of(v))) for k, v in own.pairs("presets")}
            fields.append(Field(name, GroupScale(members[0].scale, size, presets), offset, size))
        else:
            own.refuse("presets", "presets need one-byte members of one scale; leave them out")
        return Group(offset, size, own.whole("total", 0, 16384, None))

    def _slots(self, node: Node, fields: list[Field], taken: dict[int, Field]) -> Slots:
        own = Fields(node, _SLOT_KEYS, self.faults)
        start, follows = own.need("at", address_in, "02"), own.need("follows", name_in, "type")
        count = own.need("count", lambda text: words.whole(text, 1, 128, "'count'"), "8")
        size = own.whole("bytes", 1, 8, 1)
        if start + count * size > limits.BLOCK_BYTES:
            raise BridgeError("they lie too far into their block; 'at' counts from the block's own address")
        bits = 4 if size > 1 else 7
        anything = Scale(range(1 << size * bits))
        for n in range(count):
            fields.append(
                _claim(Field(f"slot{n + 1}", anything, start + n * size, size, bits, slot=n + 1), taken)
            )
        types = {
            name_in(k.text): v for k, v in own.node("types", lambda n: pairs_of(self.shared("types", n)), [])
        }
        only = [words.choice(text_of(item), types, "type") for item in own.items("only")] or list(types)
        prefix = own.switch("prefix", True)
        meanings: dict[str, dict[int, Field]] = {kind: {} for kind in only}
        since = {
            words.choice(text_of(kind), only, "type"): self.firmwares.index(
                words.choice(version.text, self.firmwares, "firmware")
            )
            for version, kinds in own.pairs("since")
            for kind in items_of(kinds)
        }
        for kind in only:
            for key, value in pairs_of(types[kind]):
                with self.faults.at(key.place):
                    for field in self._fields(f"{kind}." * prefix + key.text, value, size):
                        if field.slot > count or field.slot in meanings[kind] or field.size != size:
                            raise BridgeError(
                                f"it does not fit; give it a free slot from 1 to {count}, and no 'bytes'"
                            )
                        field = field._replace(
                            offset=start + (field.slot - 1) * size,
                            type=kind,
                            firmware=EVERY_FIRMWARE[since.get(kind, 0) :],
                        )
                        meanings[kind][field.slot] = field
                        fields.append(field)
        by_value = {
            raw: words.choice(key.text, only, "type")
            for key, runs in own.pairs("by-value")
            for run in items_of(runs)
            for raw in _raws_in(text_of(run))
        }
        usual = {
            name_in(key.text): words.choice(text_of(kind), only, "type") for key, kind in own.pairs("usual")
        }
        return Slots(
            follows, meanings, by_value, own.node("unless", lambda n: self._unless(n, only), None), usual
        )

    def _unless(self, node: Node, types: list[str]) -> tuple[str, str, str]:
        own = Fields(node, ("parameter", "is", "use"), self.faults)
        kind = own.need("use", lambda text: words.choice(text, types, "type"), "other")
        return own.need("parameter", name_in, "bank"), own.need("is", words.fold, "user"), kind


def _claim(field: Field, taken: dict[int, Field]) -> Field:
    """Mark the field's bytes as used. Versions of one parameter for different firmwares may share them."""
    for at in () if field.offset is None else range(field.offset, field.offset + field.size):
        other = taken.setdefault(at, field)
        if other.name != field.name:
            raise BridgeError(
                f"'{field.name}' overlaps '{other.name}'; check 'at' (which is hex) and 'bytes'"
            )
    return field

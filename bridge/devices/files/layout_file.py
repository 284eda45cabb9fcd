"""Reading the layouts of a device file: parameters, slots and groups."""

from collections.abc import Mapping

from bridge import limits
from bridge.devices.files.field_file import FieldReader, address_in, count_in, name_in, raw_in
from bridge.devices.layout import EVERY_FIRMWARE, Field, Group, Layout, Slots
from bridge.devices.scale import GroupScale, Scale
from bridge.faults import AlreadyReported, BridgeError, quoted
from bridge.files import words
from bridge.files.fields import Fields, items_of, pairs_of, text_of
from bridge.files.nodes import Node

LAYOUT_KEYS = ("parameters", "size", "slots", "groups")
_SLOT_KEYS = (
    "at", "count", "bytes", "follows", "types", "only", "since", "by-value", "unless", "usual", "prefix",
)  # fmt: skip


class LayoutReader:
    def __init__(self, parts: FieldReader) -> None:
        self.parts, self.faults = parts, parts.faults
        self._layouts: dict[Node, Layout | None] = {}

    def named_layout(self, node: Node) -> Layout:
        node = self.parts.shared("layouts", node)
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
        before = len(self.faults.found)
        for key, node in table.pairs("parameters"):
            with self.faults.at(key.place):
                fields += [_claim(field, taken) for field in self._versions(key.text, node)]
        groups = []
        for key, node in table.pairs("groups") if len(self.faults.found) == before else ():
            with self.faults.at(key.place):
                groups.append(self._group(name_in(key.text), node, fields))
        slots = table.node("slots", lambda node: self._slots(node, fields, taken), None)
        return Layout(table.whole("size", 0, limits.BLOCK_BYTES, 0), fields, groups, slots)

    def _versions(self, name: str, node: Node) -> list[Field]:
        """A parameter is a list of versions where firmwares differ."""
        fields: list[Field] = []
        for version in items_of(node) or [node]:
            more = self.parts.fields(name, version)
            if fields and more[0].firmware.start < fields[-1].firmware.stop:
                raise BridgeError(
                    "two versions suit one firmware; put the oldest first, and give 'until' and 'since'",
                    version.place,
                )
            fields += more
        return fields

    def _group(self, name: str, node: Node, fields: list[Field]) -> Group:
        own = Fields(node, ("at", "bytes", "total", "presets"), self.faults)
        offset, size = own.need("at", address_in, "40"), own.need("bytes", count_in, "12")
        self.parts.spend(len(fields) + node.weight)
        members = [f for f in fields if f.offset is not None and offset <= f.offset < offset + size]
        members = [field for field in members if not isinstance(field.scale, GroupScale)]
        filled = sorted((f.offset or 0) + n for f in members for n in range(f.size))
        if filled != list(range(offset, offset + size)) or any(f.default is None for f in members):
            raise BridgeError("a group is sent whole; fill it with parameters that each have a 'default'")
        if all(f.size == 1 and not f.signed and f.scale.same_as(members[0].scale) for f in members):
            if any(field.name == name for field in fields):
                raise BridgeError(f"the name '{name}' is taken; choose another")
            presets = {k.text: " ".join(map(text_of, items_of(v))) for k, v in own.pairs("presets")}
            fields.append(Field(name, GroupScale(members[0].scale, size, presets), offset, size))
        else:
            own.refuse("presets", "presets need one-byte members of one scale; leave them out")
        return Group(offset, size, own.whole("total", 0, 16384, None))

    def _slots(self, node: Node, fields: list[Field], taken: dict[int, Field]) -> Slots:
        own = Fields(node, _SLOT_KEYS, self.faults)
        start, follows = own.need("at", address_in, "02"), own.need("follows", name_in, "type")
        count, size = own.need("count", count_in, "8"), own.whole("bytes", 1, 8, 1)
        if start + count * size > limits.BLOCK_BYTES:
            raise BridgeError("they lie too far into their block; 'at' counts from the block's own address")
        self.parts.spend(count)
        bits = 4 if size > 1 else 7
        anything = Scale(range(1 << size * bits))
        starts = range(start, start + count * size, size)
        slots = [Field(f"slot{n}", anything, at, size, bits, slot=n) for n, at in enumerate(starts, 1)]
        plain = {field.name for field in fields}
        if clash := plain & {slot.name for slot in slots}:
            raise BridgeError(f"the slots need the name '{min(clash)}'; give that parameter another")
        fields += [_claim(slot, taken) for slot in slots]
        meanings = self._meanings(own, slots, {field.name for field in fields})
        fields += [field for kind in meanings.values() for field in kind.values()]
        by_value: dict[int, str] = {}
        for key, runs in own.pairs("by-value"):
            with self.faults.at(key.place):
                kind = _type_in(key.text, meanings)
                for raws in (_raws_in(text_of(run)) for run in items_of(runs)):
                    self.parts.spend(len(raws))
                    by_value.update(dict.fromkeys(raws, kind))
        usual = {name_in(key.text): _type_in(text_of(kind), meanings) for key, kind in own.pairs("usual")}
        unless = own.node("unless", lambda node: self._unless(node, meanings), None)
        return Slots(follows, meanings, by_value, unless, usual)

    def _meanings(self, own: Fields, slots: list[Field], names: set[str]) -> dict[str, dict[int, Field]]:
        listed = pairs_of(self.parts.shared("types", own.nodes["types"])) if "types" in own else []
        self.parts.spend(len(listed))
        types = {name_in(key.text): node for key, node in listed}
        only = [_type_in(text_of(item), types) for item in own.items("only")] or list(types)
        since = {
            _type_in(text_of(kind), types): self.parts.age(version.text)
            for version, kinds in own.pairs("since")
            for kind in items_of(kinds)
        }
        prefix = own.switch("prefix", True)
        meanings: dict[str, dict[int, Field]] = {kind: {} for kind in only}
        for kind, used in meanings.items():
            for key, node in pairs_of(types[kind]):
                with self.faults.at(key.place):
                    for field in self.parts.fields(f"{kind}." * prefix + key.text, node, slots[0].size):
                        if field.slot > len(slots) or field.slot in used:
                            raise BridgeError(f"it does not fit; give it a free slot from 1 to {len(slots)}")
                        if field.name in names:
                            raise BridgeError(f"the name '{field.name}' is taken; choose another")
                        field = field.placed(field.name, slots[field.slot - 1].offset, field.slot, kind)
                        if kind in since:
                            field = field._replace(firmware=EVERY_FIRMWARE[since[kind] :])
                        used[field.slot] = field
        return meanings

    def _unless(self, node: Node, types: Mapping[str, object]) -> tuple[str, str, str]:
        own = Fields(node, ("parameter", "is", "use"), self.faults)
        kind = own.need("use", lambda text: _type_in(text, types), "other")
        return own.need("parameter", name_in, "bank"), own.need("is", words.fold, "user"), kind


def _type_in(text: str, types: Mapping[str, object]) -> str:
    return text if text in types else words.choice(text, types, "type")


def _raws_in(text: str) -> range:
    low, _, high = text.partition("..")
    raws = range(raw_in(low), raw_in(high or low) + 1)
    if not 0 < len(raws) <= limits.RUN_LENGTH:
        raise BridgeError(f"{quoted(text)} is no usable run; it must rise, by {limits.RUN_LENGTH} at most")
    return raws


def _claim(field: Field, taken: dict[int, Field]) -> Field:
    """Mark the field's bytes as used. Versions of one parameter for different firmwares may share them."""
    for at in () if field.offset is None else range(field.offset, field.offset + field.size):
        other = taken.setdefault(at, field)
        if other.name != field.name:
            raise BridgeError(
                f"'{field.name}' overlaps '{other.name}'; check 'at' (which is hex) and 'bytes'"
            )
    return field

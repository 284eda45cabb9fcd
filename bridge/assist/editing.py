"""Edits to a mapping's files. Each is worked out and loaded first, and only then written."""

import json
import os
import stat
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bridge import limits
from bridge.assist.document import Document, children
from bridge.assist.rule_form import Change, Keys, form_of, keys_for
from bridge.assist.spans import Way
from bridge.assist.written_rules import WrittenRule
from bridge.assist.yaml_text import scalar
from bridge.faults import BridgeError, FileFaults, Place, quoted
from bridge.files.disk import decode_text, read_bytes, write_whole
from bridge.files.nodes import Items, Node, Table, Text
from bridge.files.words import fold
from bridge.mapping.endpoints import Names
from bridge.mapping.loader import load_mapping
from bridge.mapping.model import Mapping, Rule

CHANGED_MEANWHILE = "the file has been changed meanwhile, so it is left as it is"


class Edit(NamedTuple):
    path: Path
    before: bytes
    after: bytes

    def save(self) -> None:
        place = Place(str(self.path))
        if read_bytes(self.path, limits.YAML_BYTES) != self.before:
            raise BridgeError(f"{CHANGED_MEANWHILE}; try again", place)
        # Replacing a file would get past its permissions.
        if not (self.path.stat().st_mode & stat.S_IWUSR and os.access(self.path, os.W_OK)):
            raise BridgeError("the file is read-only; allow writing to it, or run a copy", place)
        write_whole(self.path, self.after)

    def reversed(self) -> "Edit":
        return Edit(self.path, self.after, self.before)


def add_rule(path: Path, rule: str, port: str = "") -> Mapping:
    """Add a rule, and a `NAME: {...}` line to the ports if one is given. Writes only a mapping that loads."""
    edit, mapping = _with_rule(load_mapping(path), rule, port)
    edit.save()
    return mapping


def with_rule(mapping: Mapping, rule: str) -> Edit:
    return _with_rule(mapping, rule, "")[0]


def without_rule(mapping: Mapping, rule: WrittenRule) -> Edit:
    document = Document(Path(rule.place.file))
    document.remove(_way_to(document, rule))
    if document.path == mapping.path:  # nothing in another file can depend on a rule
        _loaded(document)
    return _edit(document)


def with_change(mapping: Mapping, rule: WrittenRule, change: Change, part: WrittenRule | None = None) -> Edit:
    """Change a rule, or only one of its `parts`."""
    document = Document(Path(rule.place.file))
    way, keys = _way_to(document, rule), keys_for(form_of(mapping, part or rule), change)
    items = _target_items(document, way)
    if part:
        _change_part(document, way, [item for item in items if _names(mapping, document, item, part)], keys)
    else:
        _set_keys(document, way, keys)
        for item in items:
            _set_keys(document, item, dict.fromkeys(keys))
    if document.data == document.was:
        raise BridgeError("the rule is like that already; change a field first")
    if document.path == mapping.path:
        _loaded(document)
    else:
        _check_beside(mapping, document, way)
    return _edit(document)


def with_scenes(mapping: Mapping, scenes: dict[str, list[str]]) -> Edit:
    """Add scenes after all others, each with the lines of its `set:`."""
    document = Document(mapping.path)
    for name, values in scenes.items():
        if name == "<<":  # even in quotes, it merges one table into another
            raise BridgeError("'<<' cannot name a scene; choose another name")
        body = f"{{set: {{{', '.join(values)}}}}}" if values else "{}"
        lines = [f"{scalar(name)}:", "  set:", *(f"    {line}" for line in values)] if values else []
        document.add_pair(("scenes",), f"{scalar(name)}: {body}", lines)
    if list(_loaded(document).scenes) != [*mapping.scenes, *scenes]:
        raise BridgeError(f"{quoted(list(scenes)[-1])} cannot name a scene; choose another name")
    return _edit(document)


def _with_rule(before: Mapping, rule: str, port: str) -> tuple[Edit, Mapping]:
    document = Document(before.path)
    if port:
        document.add_pair(("ports",), port)
    document.add_item(("rules",), rule)
    after = _loaded(document)
    if _written(after.rules)[-1] in _written(before.rules):
        raise BridgeError("the mapping has that rule already; pick another control or target")
    return _edit(document), after


def _written(rules: Sequence[Rule]) -> list[tuple[object, ...]]:
    return [(rule.source, rule.target, rule.options) for rule in rules if not rule.implied_by]


def _edit(document: Document) -> Edit:
    return Edit(document.path, document.was, document.data)


def _loaded(document: Document) -> Mapping:
    return _load(document.path, decode_text(document.data, str(document.path)))


def _load(path: Path, text: str) -> Mapping:
    try:
        return load_mapping(path, text)
    except FileFaults as error:  # their places are in a text that nobody sees
        raise BridgeError(error.message) from None


def _check_beside(mapping: Mapping, document: Document, way: Way) -> None:
    """An included file can only be loaded from the disk. So its changed rule is tried in a mapping that
    includes the whole present one, and stands in the same folder for the sake of the files that it names."""
    trial = {"include": os.path.abspath(mapping.path), "rules": [_as_data(document.at(way))]}
    _load(document.path.with_name(f"{document.path.name} (changed)"), json.dumps(trial, ensure_ascii=False))


def _as_data(node: Node | None) -> object:
    if isinstance(node, Table):
        return {key.text: _as_data(value) for key, value in node.pairs}
    return [_as_data(item) for item in node.items] if isinstance(node, Items) else getattr(node, "text", "")


def _way_to(document: Document, rule: WrittenRule) -> Way:
    holder: Way = ("scenes", fold(rule.scene)) if rule.scene else ()
    for key, node in children(document.at(holder)):
        for way, each in _items((*holder, key), node):
            if isinstance(each, Table) and each.place[1:] == rule.place[1:]:
                return way
    raise BridgeError(f"{CHANGED_MEANWHILE}; try again", Place(rule.place.file))


def _items(way: Way, node: Node | None) -> Iterator[tuple[Way, Node]]:
    """One item needs no brackets."""
    if isinstance(node, Items):
        yield from (((*way, place), item) for place, item in enumerate(node.items))
    elif node:
        yield way, node


def _target_items(document: Document, rule: Way) -> list[Way]:
    return [way for way, _ in _items((*rule, "to"), document.at((*rule, "to")))]


def _names(mapping: Mapping, document: Document, item: Way, part: WrittenRule) -> bool:
    """Whether this item of `to:` is one of the part's targets."""
    node = document.at((*item, "to")) or document.at(item)
    named = Names(mapping.ports, mapping.scenes).endpoints(node.text) if isinstance(node, Text) else []
    return any(str(rule.target) in map(str, named) for rule in part.rules)


def _change_part(document: Document, rule: Way, items: list[Way], keys: Keys) -> None:
    """What the targets share in one of these keys is first given to each of them, so the others keep it."""
    if not items:
        raise BridgeError("this target cannot be changed alone; change all of them, or use a text editor")
    for key in keys:
        if shared := document.at((*rule, key)):
            for item in _target_items(document, rule):
                if not document.at((*item, key)):
                    _set_own_keys(document, item, {key: _as_yaml(shared)})
            document.remove((*rule, key))
    for item in items:
        _set_own_keys(document, item, keys)


def _as_yaml(node: Node) -> str:
    if isinstance(node, Items):
        return f"[{', '.join(map(_as_yaml, node.items))}]"
    return scalar(getattr(node, "text", ""))


def _set_own_keys(document: Document, item: Way, keys: Keys) -> None:
    if isinstance(node := document.at(item), Text) and any(keys.values()):
        document.replace(item, f"{{to: {scalar(node.text)}}}")
    _set_keys(document, item, keys)


def _set_keys(document: Document, table: Way, keys: Keys) -> None:
    for key, value in keys.items():
        way = (*table, key)
        old = document.at(way)
        if value is None:
            if old:
                document.remove(way)
        elif isinstance(value, list) and isinstance(old, Items) and document.is_written((*way, 1)):
            for place, end in enumerate(value):  # one by one, for the remarks between them
                document.replace((*way, place), end)
        else:
            text = f"[{', '.join(value)}]" if isinstance(value, list) else value
            if old and document.is_written(way):
                document.replace(way, text)
            else:
                document.add_pair(table, f"{key}: {text}")

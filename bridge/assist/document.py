"""Changing one thing in a YAML file, with every other byte left as it was.

A round trip through a YAML library would respell quotes, indentation and line ends, so text is cut and
inserted. The result is read again each time, and refused unless it differs in just what was meant.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

import yaml

from bridge import limits
from bridge.assist.spans import Span, Spans, Way, events, plain
from bridge.faults import BridgeError, Faults, Place
from bridge.files.disk import decode_text, encoding_of, read_bytes
from bridge.files.nodes import Items, Node, Table, Text, parse_yaml
from bridge.files.words import fold


class Document:
    """A file as it was read, and with the changes so far. Nothing here writes it."""

    def __init__(self, path: Path) -> None:
        self.path, self.was = path, read_bytes(path, limits.YAML_BYTES)
        self.root = parse_yaml(decode_text(self.was, str(path)), str(path), Faults())
        self._encoding = _exact_encoding(self.was)
        self._text = self.was.decode(self._encoding)

    @property
    def data(self) -> bytes:
        try:
            data = self._text.encode(self._encoding)
        except UnicodeEncodeError:
            problem = "its encoding lacks a letter of the change; save it as UTF-8"
            raise BridgeError(problem, Place(str(self.path))) from None
        if len(data) > limits.YAML_BYTES:
            raise BridgeError("the file would be over the limit of its size; split it", Place(str(self.path)))
        return data

    def at(self, way: Way) -> Node | None:
        node: Node | None = self.root
        for step in way:
            node = dict(children(node)).get(step)
        return node

    def is_written(self, way: Way) -> bool:
        """Whether the node stands there itself, and does not come through an alias on the way."""
        return bool(Spans(self._text).entry(way))

    def add_item(self, way: Way, item: str) -> None:
        """At the end of a list, which is started if the file lacks it. `item` is YAML for one line."""
        self._add(way, item, [f"- {item}"])

    def add_pair(self, way: Way, pair: str, lines: Sequence[str] = ()) -> None:
        """At the end of a table. `lines` say the same, for a table that has no braces."""
        self._add(way, pair, lines or [pair])

    def replace(self, way: Way, value: str) -> None:
        spans = Spans(self._text)
        self._take(spans.replaced(self._entry(spans, way), value), way, _node(value))

    def remove(self, way: Way) -> None:
        spans = Spans(self._text)
        self._take(spans.without(self._entry(spans, way[:-1])[-1], self._entry(spans, way)), way, None)

    def _add(self, way: Way, entry: str, lines: Sequence[str]) -> None:
        is_item = lines[0].startswith("- ")
        alone = f"[{entry}]" if is_item else f"{{{entry}}}"
        spans, old, new = Spans(self._text), self.at(way), _node(alone)
        indented = [f"  {line}" for line in lines]
        if old is None:
            text = spans.extended(spans.root, f"{way[0]}: {alone}", ["", f"{way[0]}:", *indented], True)
            self._take(text, way, new)
            return
        *key, span = self._entry(spans, way)
        if span.is_blank and not self._entry(spans, way[:-1])[-1].is_flow:
            text = spans.below(span, [" " * key[0].start.column + line for line in indented], True)
        elif isinstance(span.first, yaml.SequenceStartEvent if is_item else yaml.MappingStartEvent):
            text = spans.extended(span, entry, lines, len(way) == 1)
        elif len(way) > 1:
            raise self._refusal(way)
        else:
            problem = f"'{way[-1]}:' is not written as a plain list; add this line yourself: "
            raise BridgeError(problem + (lines[0] if is_item else entry))
        if isinstance(old, Items) and isinstance(new, Items):
            new = Items(old.place, old.items + new.items)
        elif isinstance(old, Table) and isinstance(new, Table):
            new = Table(old.place, old.pairs + new.pairs)
        self._take(text, way, new)

    def _entry(self, spans: "Spans", way: Way) -> list[Span]:
        if not (entry := spans.entry(way)):
            raise self._refusal(way)
        return entry

    def _take(self, text: str, way: Way, meant: Node | None) -> None:
        faults = Faults()
        try:
            root = parse_yaml(plain(text), str(self.path), faults)
        except BridgeError:
            raise self._refusal(way) from None
        if faults.found or not _same(root, _with(self.root, way, meant)):
            raise self._refusal(way)
        self._text, self.root = text, root

    def _refusal(self, way: Way) -> BridgeError:
        nodes = (self.at(way[:length]) for length in range(len(way), -1, -1))
        place = next(filter(None, nodes)).place._replace(column=0)
        why = "it is written in a way that cannot be changed safely from here"
        if any(isinstance(event, yaml.AliasEvent) for event in events(self._text)):
            why = "it shares its text with another place, through '&' and '*', so both would change"
        return BridgeError(f"{why}; make this change in a text editor", place)


def children(node: Node | None) -> Iterator[tuple[str | int, Node]]:
    if isinstance(node, Table):
        yield from ((fold(key.text), value) for key, value in node.pairs)
    elif isinstance(node, Items):
        yield from enumerate(node.items)


def _node(text: str) -> Node:
    return parse_yaml(plain(text), "", Faults())


def _with(node: Node, way: Way, new: Node | None) -> Node | None:
    """A copy in which one node is replaced, added or left out."""
    if not way:
        return new
    parts: dict[str | int, Node | None] = dict(children(node))
    parts[way[0]] = _with(parts.get(way[0]) or node, way[1:], new)
    if isinstance(node, Items):
        return Items(node.place, [part for part in parts.values() if part])
    return Table(node.place, [(Text(node.place, str(key)), part) for key, part in parts.items() if part])


def _same(one: Node | None, other: Node | None) -> bool:
    """A list with no items left is the same as no value."""
    ours, theirs = dict(children(one)), dict(children(other))
    if getattr(one, "text", "") != getattr(other, "text", "") or len(ours) != len(theirs):
        return False
    return all(key in theirs and _same(node, theirs[key]) for key, node in ours.items())


def _exact_encoding(data: bytes) -> str:
    """Python writes UTF-16 and UTF-32 in this computer's byte order, unless it is told one."""
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-le" if data[0] == 0xFF else "-be")
    return encoding

"""Taking a YAML node apart, with a placed fault for whatever does not fit."""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from bridge.faults import AlreadyReported, BridgeError, Faults, quoted, suggest
from bridge.files import synonyms, words
from bridge.files.nodes import Items, Node, Table, Text

T = TypeVar("T")
D = TypeVar("D")


def text_of(node: Node) -> str:
    if not isinstance(node, Text):
        raise BridgeError("one value belongs here; remove the brackets or the colon, or quote it", node.place)
    if not node.text.strip():
        raise BridgeError("the value is missing; write it, in quotes if it starts with '#'", node.place)
    return node.text.strip()


def is_empty(node: Node) -> bool:
    return isinstance(node, Text) and not node.text


def items_of(node: Node) -> list[Node]:
    """A list's items. One item needs no brackets."""
    return node.items if isinstance(node, Items) else [] if is_empty(node) else [node]


def pairs_of(node: Node, example: str = "key: value") -> list[tuple[Text, Node]]:
    if isinstance(node, Table):
        return node.pairs
    if is_empty(node):
        return []
    if isinstance(node, Text) and ":" in node.text:
        raise BridgeError(f"{quoted(node.text)} is read as one word; put a space after the colon", node.place)
    if isinstance(node, Items) and node.items and isinstance(node.items[0], Table):
        advice = "remove each '-', or use { } for [ ]"
        raise BridgeError(f"this is a list, but keys and values belong here; {advice}", node.place)
    raise BridgeError(f"keys and values belong here; write {{{example}}}", node.place)


def two_of(node: Node) -> tuple[str, str]:
    only = node.items[0] if isinstance(node, Items) and len(node.items) == 1 else node
    if isinstance(only, Text) and (ends := words.two_ends(only.text)):
        return ends
    if isinstance(node, Table) and len(node.pairs) == 2:
        named = {synonyms.LOW_AND_HIGH.get(key.text.lower()): value for key, value in node.pairs}
        if "low" in named and "high" in named:
            return text_of(named["low"]), text_of(named["high"])
    if not isinstance(node, Items) or len(node.items) != 2:
        extra = isinstance(node, Items) and len(node.items) > 2
        comma = ", with a point and not a comma in decimals" if extra else ""
        raise BridgeError(f"two values belong here; write [low, high]{comma}", node.place)
    return text_of(node.items[0]), text_of(node.items[1])


class Fields:
    """A table with known keys. A bad value is reported and read as absent, so that reading can go on."""

    def __init__(
        self, node: Node, keys: Collection[str], faults: Faults, hints: Mapping[str, str] | None = None
    ) -> None:
        self.place, self.faults = node.place, faults
        self.nodes: dict[str, Node] = {}
        self.sound = True  # nothing has been reported
        for key, value in pairs_of(node, f"{next(iter(keys))}: ..."):
            name = key.text if key.text in keys else words.fold(key.text)
            if name in keys:
                self.nodes[name] = value
                continue
            advice = (hints or {}).get(name) or suggest(key.text, keys)
            if ":" in key.text:
                problem = f"{quoted(key.text)} is read as one word; put a space after the colon"
            elif "=" in key.text:
                problem = f"{quoted(key.text)} is read as one word; write a colon in place of the '='"
            elif is_empty(value) and self.nodes and advice.startswith("choose"):
                problem = (
                    f"{quoted(key.text)} is neither a key nor part of the value before it; "
                    "put several values in [ ], text with a comma in quotes, and a point in decimals"
                )
            else:
                problem = f"unknown key {quoted(key.text)}; {advice}"
            self.sound = False
            faults.add(BridgeError(problem, key.place))

    def __contains__(self, key: str) -> bool:
        return key in self.nodes

    def node(self, key: str, convert: Callable[[Node], T], default: D) -> T | D:
        if key not in self.nodes:
            return default
        with self.faults.at(self.nodes[key].place):
            return convert(self.nodes[key])
        self.sound = False
        return default

    def get(self, key: str, convert: Callable[[str], T], default: D) -> T | D:
        return self.node(key, lambda node: convert(text_of(node)), default) if key in self.nodes else default

    def whole(self, key: str, low: int, high: int, default: D) -> int | D:
        return self.get(key, lambda text: words.whole(text, low, high, f"'{key}'"), default)

    def switch(self, key: str, default: D) -> bool | D:
        return self.get(key, words.switch, default)

    def choice(self, key: str, choices: Collection[str], default: D) -> str | D:
        return self.get(key, lambda text: words.choice(text, choices, key), default)

    def items(self, key: str) -> list[Node]:
        return items_of(self.nodes[key]) if key in self.nodes else []

    def pairs(self, key: str) -> list[tuple[Text, Node]]:
        return self.node(key, pairs_of, None) or []

    def need(self, key: str, convert: Callable[[str], T], example: str) -> T:
        """The value of a key that the item cannot do without."""
        if key not in self.nodes and self.sound:
            raise BridgeError(f"'{key}' is missing; add it, as in '{key}: {example}'", self.place)
        value = self.get(key, convert, None)
        if value is None:
            raise AlreadyReported
        return value

    def refuse(self, key: str, problem: str) -> None:
        """Report a key that is present but has no meaning here."""
        if key in self.nodes:
            self.sound = False
            self.faults.add(BridgeError(problem, self.nodes[key].place))

    def check_version(self) -> None:
        if self.whole("version", 1, 999, 1) != 1:
            self.refuse("version", "this file is in a newer format; upgrade midi-bridge")

"""A forward's `only` and `drop`: reading them, and testing a message against them."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from bridge.faults import BridgeError, Faults, quoted
from bridge.files.fields import items_of, text_of
from bridge.files.nodes import Node
from bridge.mapping.kinds.kind import MAPPED, PORT, Endpoint, MatchKey
from bridge.mapping.notation import WORD, read_each
from bridge.mapping.ports import Port

ANYTHING: MatchKey = (PORT, "")  # every message has this key,
IS_MAPPED: MatchKey = (MAPPED, "")  # and this one if another rule uses it
Filter = tuple[Endpoint, ...]


class Candidate(NamedTuple):
    """A message, as a rule's source and filters see it."""

    keys: Collection[MatchKey]
    channel: int | None = None  # from 1
    pad: str = ""
    part_of: Collection[MatchKey] = ()  # a 14-bit rule uses both halves

    def is_in(self, parts: Iterable[Endpoint]) -> bool:
        return any(part.match_key in self.keys and part.channel in (None, self.channel) for part in parts)

    def passes(self, only: Filter, drop: Filter) -> bool:
        return (not only or self.is_in(only)) and not self.is_in(drop)


def names_mapped(parts: Filter) -> bool:
    return any(part.kind is MAPPED for part in parts)


def read_filter(node: Node, port: Port, faults: Faults) -> Filter:
    """Each item becomes the plain messages that it stands for."""
    parts: list[Endpoint] = []
    for item in items_of(node):
        with faults.at(item.place):
            text = " ".join(text_of(item).split())
            if text.lower() == MAPPED.word:
                parts.append(Endpoint(port.name, MAPPED))
                continue
            if text.lower().startswith(f"{port.name.lower()} ") and not WORD.fullmatch(text):
                text = text.partition(" ")[2]
            for each in read_each(port, text):
                parts += _plain_parts(each)
    return tuple(dict.fromkeys(parts))


def _plain_parts(part: Endpoint) -> list[Endpoint]:
    plain = part.kind.parts(part) if part.kind.parts else [part]
    if not (plain and part.kind.is_message):
        raise BridgeError(f"{quoted(part.what)} cannot be filtered; name a kind, such as cc 7, nrpn or sysex")
    return plain

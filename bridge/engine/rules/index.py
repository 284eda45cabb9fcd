"""Which rules hear which messages, in each scene."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from bridge.engine.inputs.control import Listener, Route
from bridge.mapping.model import Endpoint, MatchKey, Rule

TOP = -1  # in place of a scene's number, for the rules that are always on


class _Entry(NamedTuple):
    order: int
    channel: int | None
    route: Route | None  # None for a condition, which uses a control and is no rule's source


class RuleIndex:
    def __init__(self) -> None:
        self.scene = TOP
        self.installed = False
        self._numbered: set[str] = set()
        self.addresses: dict[str, dict[str, set[int]]] = {}  # each OSC port's, with the arguments in use
        self._entries: dict[tuple[int, str, MatchKey], list[_Entry]] = {}
        self._listeners: dict[tuple[str, MatchKey], dict[Listener, int | None]] = {}
        self._count = 0

    def add(self, scene: int, source: Endpoint, route: Route | None) -> None:
        self._count += 1
        entry = _Entry(self._count, self._channel(source), route)
        self._entries.setdefault((scene, source.port, source.match_key), []).append(entry)

    def listen(self, source: Endpoint, listener: Listener) -> None:
        self._listeners.setdefault((source.port, source.match_key), {})[listener] = self._channel(source)

    def _channel(self, source: Endpoint) -> int | None:
        """An OSC argument is told from its neighbours as a channel is."""
        if source.kind in ("nrpn", "rpn"):
            self._numbered.add(source.port)
        if source.kind != "osc":
            return source.channel
        self.addresses.setdefault(source.port, {}).setdefault(source.name, set()).add(source.argument)
        return source.argument

    def take_apart(self) -> list[object]:
        pieces: list[object] = [*self._entries.values(), *self._listeners.values()]
        self._entries, self._listeners = {}, {}
        return pieces

    def has_numbered(self, port: str) -> bool:
        """Whether any NRPN or RPN of this port is in use."""
        return port in self._numbered

    def _matching(self, port: str, keys: Iterable[MatchKey], channel: int | None) -> list[_Entry]:
        found = (
            self._entries.get((scene, port, match_key), ())
            for match_key in keys
            for scene in {TOP, self.scene}
        )
        return [
            e for entries in found for e in entries if None in (e.channel, channel) or e.channel == channel
        ]

    def routes(self, port: str, keys: Iterable[MatchKey], channel: int | None = None) -> list[Route]:
        """In file order, the top-level rules before the scene's."""
        return [entry.route for entry in sorted(self._matching(port, keys, channel)) if entry.route]

    def listeners(self, port: str, keys: Iterable[MatchKey], channel: int | None = None) -> list[Listener]:
        found = (self._listeners.get((port, match_key), {}) for match_key in keys)
        return [listener for each in found for listener, own in each.items() if own in (None, channel)]

    def is_mapped(self, port: str, keys: Collection[MatchKey], channel: int | None, asker: Rule) -> bool:
        """Whether a rule other than the one asking names this message."""
        if not any(part.kind == "mapped" for part in (*asker.options.only, *asker.options.drop)):
            return False
        entries = self._matching(port, [match_key for match_key in keys if match_key[0] != "port"], channel)
        return any(entry.route is None or entry.route.rule.place != asker.place for entry in entries)

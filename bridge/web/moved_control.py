"""Finding out which control the player moves, from what a running bridge hears."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

from bridge.assist.gestures import MovedControl, identify, osc_moves, settled
from bridge.mapping.model import Mapping
from bridge.mapping.ports import MidiPort
from bridge.midi.stream import StreamParser
from bridge.replay.traffic import Move, Traffic

_REST, _LONGEST = 0.5, 3.0  # seconds: one ends a gesture, and so does the other if something never rests


class ControlFinder:
    """It keeps the first control that it finds, so that playing on does not change the player's choice."""

    def __init__(self) -> None:
        self.control: MovedControl | None = None
        self._readers: dict[str, tuple[StreamParser, Traffic]] = {}
        self._moves: list[Move] = []
        self._ends_at = self._latest = inf

    @property
    def is_listening(self) -> bool:
        return not self.control or bool(self.control.doubt)

    def hear(self, mapping: Mapping, heard: Iterable[tuple[str, Any]], now: float) -> None:
        """Call each tick, with the port and the message of all that has come in."""
        if not self.is_listening:
            return
        control = self.control
        moves = [move for port, message in heard for move in self._read(mapping, port, message)]
        if new := [move for move in moves if not control or move.endpoint == control.endpoint]:
            self._moves += new
            self._latest = min(self._latest, now + _LONGEST)
            self._ends_at = min(now + _REST, self._latest)
        if now >= self._ends_at:
            self.control = settled(control, self._moves) if control else identify(self._moves)
            self._moves, self._ends_at, self._latest = [], inf, inf

    def _read(self, mapping: Mapping, name: str, message: Any) -> Iterator[Move]:
        port = mapping.ports.get(name)
        if isinstance(message[0] if message else None, str):
            yield from osc_moves(name, *message)
        elif isinstance(port, MidiPort):
            if name not in self._readers:
                self._readers[name] = StreamParser(), Traffic(port)
            parser, traffic = self._readers[name]
            yield from filter(None, map(traffic.move, parser.feed(message)))

"""What the page shows, read from a running bridge with no lock and a bounded amount of work a tick."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from bridge.engine.compiler import CompiledMapping
from bridge.engine.context import Event
from bridge.engine.inputs.drums import Drums
from bridge.engine.ports import MidiPortState
from bridge.engine.targets.parameter import ParameterTarget
from bridge.faults import printable
from bridge.live import status
from bridge.mapping.endpoints import levels
from bridge.midi.messages import NOTE_ON
from bridge.replay.narrator import Narrator
from bridge.web.process import Message

_SCANNED, _MOVED_KEPT = 250, 12  # exposed parameters looked at in a tick, and the moved ones listed
_EVENTS_FOR_PADS, _EVENTS_TOLD = 2_000, 90  # the newest of a tick
_LINE_LENGTH = 300


class Listing:
    """One loading's parameters, by `PORT NAME`: those that the mapping names, and then the exposed ones."""

    def __init__(self, program: CompiledMapping) -> None:
        self.program, self.named = program, len(program.named)
        exposed = [rule.target for rule in program.mapping.all_rules() if rule.implied_by == "expose"]
        names = [*program.named, *((end.port, end.name) for end in exposed)]
        self.targets = {f"{port} {name}": program.parameters[port][name] for port, name in names}
        self.drums = {
            name: side.drums
            for name, side in program.ports.items()
            if isinstance(side, MidiPortState) and side.drums and name in program.needs.heard
        }
        self._exposed = list(self.targets.items())[self.named :]
        self._turns = itertools.cycle(self._exposed)
        self._moved_to: dict[str, int | None] = {}
        self._moved: list[str] = []

    def rig(self) -> Message:
        return {
            "title": printable(self.program.mapping.path.stem),
            "scenes": self.program.scenes,
            "parameters": list(self.targets),
            "named": self.named,
            "kits": [[port, _drum_names(drums)] for port, drums in self.drums.items()],
        }

    def is_played(self, key: str) -> bool:
        """An instrument that rules only listen to has no output open."""
        return key.partition(" ")[0] in self.program.needs.played

    def moved(self) -> list[str]:
        """The exposed parameters that were last seen to move."""
        for key, target in itertools.islice(self._turns, min(_SCANNED, len(self._exposed))):
            if status.was_moved(target) and self._moved_to.get(key) != target.cell.value:
                self._moved_to[key] = target.cell.value
                if key not in self._moved:
                    self._moved = [*self._moved, key][-_MOVED_KEPT:]
        return self._moved

    def values(self, keys: Iterable[str], seen: dict[str, object]) -> Iterator[tuple[str, Message]]:
        """Of those that differ from `seen`, which is brought up to date."""
        for key in keys:
            target = self.targets.get(key)
            if target and seen.get(key) != (state := (target.parameter, target.cell.value, target.why)):
                seen[key] = state
                yield key, self._value(key, target)

    def _value(self, key: str, target: ParameterTarget) -> Message:
        reading, scale = status.reading(key.partition(" ")[0], target), target.scale
        steps = len(scale.values) if target.parameter and self.is_played(key) else 0
        return {
            "label": reading.label,
            "text": reading.text,
            "position": reading.position,
            "steps": steps,
            "centre": 0 if scale.centre is None else status.position(scale, scale.centre),
            "switch": scale.is_switch,
            "why": "" if target.parameter else printable(target.why),
        }

    def hits(self, events: Sequence[Event]) -> dict[str, tuple[str, int]]:
        """For each `PORT DRUM`, the pad and velocity of its hardest hit."""
        hits: dict[str, tuple[str, int]] = {}
        for _, kind, port, message in events[-_EVENTS_FOR_PADS:] if self.drums else ():
            drums = self.drums.get(port)
            if not (drums and kind == "in" and len(message) == 3 and message[0] & 0xF0 == NOTE_ON):
                continue
            if pad := drums.pad_at(message[0] & 15, message[1]):
                key = f"{port} {levels(pad)[-1]}"
                if message[2] > hits.get(key, ("", 0))[1]:
                    hits[key] = pad, message[2]
        return hits


def _drum_names(drums: Drums) -> list[str]:
    return list(dict.fromkeys(levels(pad)[-1] for pad in drums.notes))


def newest_lines(narrator: Narrator, events: Sequence[Event]) -> list[str]:
    """Far fewer than a terminal's monitor is given, as nobody can read more and nothing keeps them."""
    told, gap = events[-_EVENTS_TOLD:], []
    if len(told) < len(events):
        told = told[next((n for n, event in enumerate(told) if event[1] == "in"), 0) :]
        gap = ["# some messages came too fast to show"]
    return [*gap, *(line[:_LINE_LENGTH] for line in narrator.monitor(told))]

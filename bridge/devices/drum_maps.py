"""Drum maps: which note each pad plays. Built in, in a player's file, or inline."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from bridge import limits
from bridge.devices.library import DATA, built_in_names, path_of
from bridge.devices.pads import levels, pad_name
from bridge.faults import BridgeError, Faults, quoted, suggest
from bridge.files import words
from bridge.files.fields import pairs_of, text_of
from bridge.files.nodes import Node, Table, Text, read_yaml
from bridge.midi.messages import note_number

_FOLDER = DATA / "drum-maps"
# A map may serve several modules, so it can name pads that this one lacks.
_COMMON_PADS = (
    "kick", "snare.head", "snare.rim", "snare.xstick", "hihat.pedal", "ride.bow", "ride.edge", "ride.bell",
    *(f"{drum}.{zone}" for drum in ("tom1", "tom2", "tom3", "tom4", "aux") for zone in ("head", "rim")),
    *(f"hihat.{zone}.{state}" for zone in ("bow", "edge") for state in ("open", "closed")),
    *(f"{cymbal}.{zone}" for cymbal in ("crash1", "crash2") for zone in ("bow", "edge")),
)  # fmt: skip

Zones = tuple[tuple[int, int], ...]  # (pedal position, note), rising


class DrumMap(NamedTuple):
    notes: dict[str, Zones]  # by pad
    chokes: dict[str, int]  # the note that stands in for a cymbal's choke


def built_in_maps() -> list[str]:
    return built_in_names(_FOLDER)


class MapReader:
    """Reads the maps for one drum module."""

    def __init__(self, pads: Collection[str], faults: Faults) -> None:
        self.pads, self.faults = pads, faults
        self._known = list(dict.fromkeys([*pads, *_COMMON_PADS]))
        self._files: dict[Path, DrumMap | None] = {}

    def read(self, node: Node) -> DrumMap:
        if isinstance(node, Text):
            return self._named(text_of(node), Path(node.place.file).parent)
        return self._table(node, self.pads)

    def _named(self, name: str, folder: Path) -> DrumMap:
        path = _map_path(name, folder)
        if path not in self._files:
            if len(self._files) >= limits.INCLUDED_FILES:
                raise BridgeError(f"this is over the limit of {limits.INCLUDED_FILES} map files; use fewer")
            self._files[path] = None
            try:
                found = self._table(read_yaml(path, self.faults), self._known)
            finally:
                del self._files[path]
            self._files[path] = found._replace(notes=self._filled(dict(found.notes)))
        read = self._files[path]
        if read is None:
            raise BridgeError(f"the map {quoted(name)} is its own base; remove one 'base'")
        return read

    def _table(self, node: Node, pads: Collection[str]) -> DrumMap:
        base = DrumMap({}, {})
        given: dict[str, Zones] = {}
        chokes: dict[str, int | None] = {}
        for key, value in pairs_of(node, "snare.head: 38"):
            with self.faults.at(value.place), self.faults.at(key.place):
                word, _, rest = " ".join(key.text.lower().split()).partition(" ")
                if word == "version":
                    if words.whole(text_of(value), 1, 999, "'version'") != 1:
                        raise BridgeError("this file is in a newer format; upgrade midi-bridge")
                elif word == "base":
                    base = self._named(text_of(value), Path(node.place.file).parent)
                elif word == "choke":
                    text = text_of(value)
                    cymbal = levels(pad_name(rest, pads))[-1]
                    chokes[cymbal] = None if text.lower() == "pressure" else note_number(text)
                else:
                    given[pad_name(key.text, pads)] = _zones(value)
        notes = dict(base.notes)
        for pad in self._known:
            if name := next((name for name in levels(pad) if name in given), None):
                notes[pad] = given[name]
        return DrumMap(notes, {c: note for c, note in {**base.chokes, **chokes}.items() if note is not None})

    def _filled(self, notes: dict[str, Zones]) -> dict[str, Zones]:
        """A zone that the map lacks plays its pad's main note: that of the first zone most like it."""
        filled = {}
        for pad in self._known:
            parts = set(pad.split("."))
            kin = [other for other in self._known if other in notes and levels(other)[-1] == levels(pad)[-1]]
            if kin:
                filled[pad] = notes[max(kin, key=lambda other: len(parts.intersection(other.split("."))))]
        return filled


def _map_path(name: str, folder: Path) -> Path:
    if path := path_of(name, folder, _FOLDER):
        return path
    near = suggest(name, built_in_maps())
    every = f" The maps are {', '.join(built_in_maps())}" if near.endswith("?") else ""
    raise BridgeError(f"unknown map {quoted(name)}; {near}{every} (or give the path of a map file)")


def _zones(node: Node) -> Zones:
    if not isinstance(node, Table):
        return ((0, note_number(text_of(node))),)
    zones = {words.whole(k.text, 0, 127, "a pedal position"): note_number(text_of(v)) for k, v in node.pairs}
    if len(zones) < max(len(node.pairs), 1):
        raise BridgeError("give each pedal position once, with its note, as in {0: 46, 100: 42}")
    return tuple(sorted(zones.items()))

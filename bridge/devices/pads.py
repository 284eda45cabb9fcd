"""A drum module's pads: their names, and which of them a note is."""

from collections.abc import Iterable, Mapping

from bridge.devices.device import Device
from bridge.devices.loose_names import name_parts
from bridge.faults import BridgeError, quoted, suggest
from bridge.files import words


def levels(pad: str) -> list[str]:
    """`hihat.bow.open`, and each shorter name that covers it."""
    parts = pad.split(".")
    return [".".join(parts[:n]) for n in range(len(parts), 0, -1)]


def _names(pads: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(name for pad in pads for name in reversed(levels(pad))))


def pad_meant(typed: str, pads: Iterable[str]) -> str:
    """The pad with these words in any order, as in `snare rim` or `open hi-hat`. Raises if several fit."""
    wanted, names = set(name_parts(typed)), _names(pads)
    fitting = [name for name in names if wanted <= set(name_parts(name)) and name_parts(name)[0] in wanted]
    found = [name for name in fitting if not set(levels(name)[1:]) & set(fitting)]
    if found[1:]:
        raise BridgeError(f"{quoted(typed)} is more than one pad; say which: {' or '.join(found)}")
    return found[0] if found else ""


def pad_name(typed: str, pads: Iterable[str]) -> str:
    names = _names(pads)
    name = words.fold(typed).replace("hi-hat", "hihat")
    if name not in names and not (name := pad_meant(typed, names)):
        near = suggest(typed, names)
        tops = ", ".join(name for name in names if "." not in name)
        every = f" The pads are {tops}" if near.endswith("?") else ""
        raise BridgeError(f"unknown pad {quoted(typed)}; {near}{every}")
    return name


class PadNotes:
    """`given` are the player's own notes for pads, and `channel` is the port's own, if it has one."""

    def __init__(self, device: Device, given: Mapping[str, int], channel: int | None = None) -> None:
        self.notes: dict[str, int] = {}
        self.pads: dict[int, str] = {}
        self.pedal = device.facts.pedal  # its controller
        self._usual, self._given, self._channel = device.facts.pads, given, device.own_channel(channel)
        self.follow_kit({})

    def follow_kit(self, in_kit: Mapping[str, int]) -> bool:
        """Take the kit's own notes, and say whether any has changed. A given note wins over all others."""
        notes = {name: pad.note for name, pad in self._usual.items()} | {**in_kit, **self._given}
        switched_off = {name: self._usual[name].note for name, note in notes.items() if note > 127}
        order = sorted(notes, key=lambda name: name not in self._given)
        before = self.notes, self.pads
        self.pads = {notes[name]: name for name in reversed(order) if name not in switched_off}
        self.notes = notes | switched_off
        return before != (self.notes, self.pads)

    def notes_under(self, name: str) -> list[int]:
        return list(dict.fromkeys(note for pad, note in self.notes.items() if name in levels(pad)))

    def pad_at(self, channel: int, note: int) -> str:
        """On channel 0-15. Empty if the note is no pad's."""
        return self.pads.get(note, "") if self._channel in (None, channel + 1) else ""

    def is_pedal(self, channel: int, controller: int) -> bool:
        return controller == self.pedal and self._channel in (None, channel + 1)

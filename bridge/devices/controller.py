"""A controller's profile: the name, message and sort of each control, and how to light it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from bridge.midi import messages as midi
from bridge.midi.messages import Message

SORTS = ("fader", "knob", "encoder", "button", "pad")
ENCODINGS = ("twos-complement", "offset", "sign-bit", "offset-16")


class PortName(str):
    """A device's usual port name. Where it has several ports, the `closer` names single out the right one."""

    closer: Sequence[str] = ()


class Light(NamedTuple):
    """An LED, a ring or a motor."""

    status: int
    channel: int  # from 1
    number: int
    off: int
    on: int


class NamedControl(NamedTuple):
    name: str
    sort: str
    status: int  # with no channel
    channel: int  # from 1
    number: int | None  # None for a bend
    encoding: str = ""
    light: Light | None = None
    doubt: str = ""  # what is not confirmed about it

    @property
    def is_pressed(self) -> bool:
        return self.sort in ("button", "pad")

    def on_channel(self, channel: int) -> "NamedControl":
        """Its light moves with it, unless that has a channel of its own."""
        light = self.light
        if light and light.channel == self.channel:
            light = light._replace(channel=channel)
        return self._replace(channel=channel, light=light)

    def showing(self, value: int) -> Message:
        """What makes its light show one of its own values."""
        assert self.light
        status, channel, number, off, on = self.light
        if status == midi.BEND:
            return [status | channel - 1, value & 127, value >> 7]
        share = value / (16383 if self.status == midi.BEND else 127)
        share = round(share) if self.is_pressed else share  # values in between may be other colours
        return [status | channel - 1, number, round(off + (on - off) * share)]


def control_key(name: str) -> str:
    """`Knob1`, `knob-1` and `knob #1` are all `knob 1`."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[^\w\s#-]", name.casefold()))


@dataclass(frozen=True)
class Controller:
    name: str
    controls: tuple[NamedControl, ...]
    channel: int = 1  # that most of its controls use
    port: PortName | None = None  # None for a protocol, or for gear behind an interface
    other_models: tuple[str, ...] = ()  # a port with one of these in its name is not this controller's
    set_up: str = ""  # the mode that it must be in
    has_keys: bool = False

    def on_channel(self, channel: int) -> "Controller":
        """For a unit whose main channel has been changed."""
        moved = (each.on_channel(channel) if each.channel == self.channel else each for each in self.controls)
        return replace(self, controls=tuple(moved), channel=channel)

    def named(self, typed: str) -> NamedControl | None:
        return self._by_name.get(control_key(typed))

    def sending(self, message: bytes) -> NamedControl | None:
        status = midi.NOTE_ON if message[0] & 0xF0 == midi.NOTE_OFF else message[0] & 0xF0
        number = None if status == midi.BEND or len(message) < 2 else message[1]
        return self._by_message.get((status, (message[0] & 15) + 1, number))

    def rows(self) -> dict[str, list[NamedControl]]:
        """Its controls as a rule names them together, as in `fader 1..8`."""
        rows: list[list[NamedControl]] = []
        for control in self.controls:
            if rows and control.name == _after(rows[-1][-1].name):
                rows[-1].append(control)
            else:
                rows.append([control])
        return {run_of(row): row for row in rows}

    @cached_property
    def _by_name(self) -> dict[str, NamedControl]:
        return {control_key(each.name): each for each in self.controls}

    @cached_property
    def _by_message(self) -> dict[tuple[int, int, int | None], NamedControl]:
        return {(each.status, each.channel, each.number): each for each in reversed(self.controls)}


def _after(name: str) -> str:
    match = re.fullmatch(r"(.*?)([0-9]{1,9})", name)
    return f"{match[1]}{int(match[2]) + 1}" if match else ""


def run_of(row: Sequence[NamedControl]) -> str:
    """Neighbours from one of a controller's `rows`, as in `knob 3..8`."""
    last = re.search("[0-9]*$", row[-1].name)
    return f"{row[0].name}..{last[0]}" if last and row[1:] else row[0].name

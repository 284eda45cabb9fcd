"""Telling what sort of control a player has just moved, from the values that it sent."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from bridge.mapping.implied import OWN_ADDRESSES
from bridge.mapping.kinds.channel import CC, CC14, KEY_PRESSURE, NOTE, PRESSURE
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.kinds.osc import OSC
from bridge.mapping.scales import FRACTION
from bridge.midi.messages import FINE
from bridge.osc.packets import Argument
from bridge.replay.traffic import Move

# What an encoder sends for one tick, and the way in which faster turning moves that number.
_TICKS = {1: 1, 63: -1, 65: 1, 127: -1}
_FASTEST = 15
_ENCODINGS = {(1, 127): "twos-complement", (63, 65): "offset", (1, 65): "sign-bit"}
_A_SWEEP = 4  # different values; fewer may be a bank select, or the pedal position before a hi-hat note


class MovedControl(NamedTuple):
    endpoint: Endpoint
    sort: str  # knob, encoder, pad, button, trigger (a button with no release) or switch (one that latches)
    encoding: str = ""
    values: tuple[float, ...] = ()
    doubt: str = ""  # what the player can do to settle the sort, which is a guess until then

    def __str__(self) -> str:
        if named := self.endpoint.control:
            return f"{'an' if named.encoding else 'a'} {named.sort}"
        if self.sort == "encoder":
            return f"an encoder ({self.encoding})"
        if self.sort in ("knob", "pad"):
            return self.endpoint.kind.called
        return "a latching button" if self.sort == "switch" else "a button"


def osc_moves(port: str, address: str, arguments: Sequence[Argument]) -> list[Move]:
    """A move for each argument. Pings, tilts, touch messages and the bridge's own addresses give none."""
    if address in ("/ping", "/accxyz") or address.endswith("/z") or address.startswith(OWN_ADDRESSES):
        return []
    numbers = [each if isinstance(each, int | float) else 1 for each in arguments or [1]]
    moves = [Move(Endpoint(port, OSC, name=address, argument=n), each) for n, each in enumerate(numbers, 1)]
    return [move for move in moves if math.isfinite(move.value)]


def identify(moves: Sequence[Move]) -> MovedControl | None:
    """The control that moved most. None if there were only releases."""
    sent: dict[Endpoint, list[float]] = {}
    for endpoint, value in _joined(moves):
        sent.setdefault(endpoint, []).append(value)
    sent = {endpoint: values for endpoint, values in sent.items() if any(values)}
    if any(_is_struck(endpoint) for endpoint in sent):  # leaning on a key is part of playing it
        sent = {e: values for e, values in sent.items() if e.kind not in (PRESSURE, KEY_PRESSURE)}
    if not sent:
        return None
    endpoint = max(sent, key=lambda each: _weight(each, sent[each]))
    return _control(endpoint, sent[endpoint])._replace(values=tuple(sent[endpoint]))


def settled(control: MovedControl, more: Sequence[Move]) -> MovedControl:
    """Decide a doubtful control's sort, from the further moves that the player was asked for."""
    again = [value for endpoint, value in more if endpoint == control.endpoint]
    if control.sort == "switch" and again == [0]:  # its second press, which would pass for a release
        return control._replace(doubt="")
    values = [*control.values, *again]
    return _control(control.endpoint, values)._replace(values=tuple(values), doubt="")


def _is_struck(endpoint: Endpoint) -> bool:
    return endpoint.kind.is_note or endpoint.kind.picks


def _weight(endpoint: Endpoint, values: list[float]) -> tuple[float, float]:
    if _is_struck(endpoint):
        return _A_SWEEP - 0.5, max(values)
    spread = max(values) - min(values)
    if endpoint.kind is OSC:  # both of an XY pad's values change, so the one that went further is meant
        return min(len(set(values)), 3), spread
    return len(values) if _ticks(values) and len(set(values)) < _A_SWEEP else len(set(values)), spread


def _joined(moves: Sequence[Move]) -> list[Move]:
    """The moves, with the two halves of each 14-bit control under one endpoint."""
    endpoints = dict.fromkeys(move.endpoint for move in moves)
    whole: dict[Endpoint, Endpoint] = {}
    for high in endpoints:
        if high.narrow and high._replace(narrow=False) in endpoints:
            whole[high] = high._replace(narrow=False)
        elif high.kind is CC and not high.control and high.number is not None and high.number < FINE:
            low = high._replace(number=high.number + FINE)
            order = "".join("H" if e == high else "L" for e, _ in moves if e in (high, low))
            if "L" in order and "HH" not in order:
                lsb_first = order.startswith("L") and order.endswith("H")
                whole[high] = whole[low] = high._replace(kind=CC14, lsb_first=lsb_first)
    return [Move(whole.get(endpoint, endpoint), value) for endpoint, value in moves]


def _control(endpoint: Endpoint, values: list[float]) -> MovedControl:
    kind, pressed = endpoint.kind, set(values) - {0}
    if (named := endpoint.control) and not kind.picks:
        return MovedControl(endpoint, "knob" if named.sort == "fader" else named.sort, named.encoding)
    if kind is NOTE and pressed == {127}:
        return MovedControl(endpoint, "button")
    if kind.learnt_as != "knob" or not (kind.any_control or endpoint.narrow):
        return MovedControl(endpoint, kind.learnt_as)
    if kind is CC and (encoder := _encoder(endpoint, values)):
        return encoder
    if pressed != {1 if kind.scale is FRACTION else 127}:
        return MovedControl(endpoint, "knob")
    if 0 in values[values.index(max(values)) :]:
        return MovedControl(endpoint, "button")
    if values.count(max(values)) > 1:
        return MovedControl(endpoint, "trigger")
    return MovedControl(endpoint, "switch", doubt="Tap it once more, or turn it the other way.")


def _ticks(values: list[float]) -> tuple[int, ...]:
    """The one-tick numbers that the values lie near, if they all do."""
    near = [[t for t, way in _TICKS.items() if 0 <= (value - t) * way < _FASTEST] for value in values]
    return tuple(sorted({each[0] for each in near})) if all(near) else ()


def _is_around_16(values: list[float]) -> bool:
    """Whether it sends 17 for up and 15 for down, or a little more when fast, with 16 or 0 between."""
    turns = [value for value in values if value not in (0, 16)]
    repeats = sum(a == b for a, b in itertools.pairwise(turns))
    return (
        bool({15, 17} & set(turns)) and all(9 <= each <= 23 for each in turns) and 3 * repeats >= len(turns)
    )


def _encoder(endpoint: Endpoint, values: list[float]) -> MovedControl | None:
    """The control as an encoder, if it repeats values or leaps from end to end, as no knob does."""
    if _is_around_16(values):
        return MovedControl(endpoint, "encoder", "offset-16")
    if values.count(64) >= max(len(values) // 2, 2):  # Arturia's send "no change" between ticks
        values = [value for value in values if value != 64]
    ticks = _ticks(values)
    repeats = sum(a == b for a, b in itertools.pairwise(values))
    if not ticks or not (set(values) <= set(_TICKS) or 3 * repeats >= len(values)):
        return None
    if ticks in _ENCODINGS:
        return MovedControl(endpoint, "encoder", _ENCODINGS[ticks])
    if len(ticks) > 1 or (set(values) == {127} and len(values) < 3):
        return None
    guess = next(name for pair, name in _ENCODINGS.items() if ticks[0] in pair)
    return MovedControl(endpoint, "encoder", guess, doubt="Turn it a few clicks the other way.")

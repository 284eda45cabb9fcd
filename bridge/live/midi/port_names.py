"""Which of the system's ports a name in a mapping means."""

import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from bridge.devices.controller import PortName
from bridge.faults import BridgeError, quoted

Direction = Literal["in", "out"]
NOUNS = {"in": "input", "out": "output"}
OPPOSITE: dict[Direction, Direction] = {"in": "out", "out": "in"}
Advice = tuple[str, str]

# Our client names. The emulator's differs so that a bridge does not take its ports for the bridge's own.
BRIDGE, EMULATOR, LATENCY = "midi-bridge", "emulator", "latency"
LINK = "midi-bridge-link"  # for a client that has only the near ends of connections

SEVERAL = "write more of the name, or choose by number, as in 'nth: 2'"
_ADVICE = "see the names with 'midi-bridge ports'", SEVERAL
_ALSA_NUMBERS = re.compile(r" [0-9]+:[0-9]+$")
_WINDOWS_INDEX = re.compile(r" [0-9]+$")
_WINDOWS_NUMBER = re.compile(r"(?:^|(?<=\())[0-9]+- ")  # as in '3- TB-3' and 'MIDIIN2 (3- TB-3)'
_OURS = rf"^({BRIDGE}|{EMULATOR}|{LATENCY})"
_OUR_NUMBER = re.compile(rf"{_OURS}-[0-9]+(?=:|$)")  # JACK numbers a client whose name is taken
_OUR_SECOND_HALF = re.compile(rf"{_OURS}(-[0-9]+)?:(in|out):")
_OUR_NEAR_END = re.compile(rf"{_OURS}(-[0-9]+)?:\[(from|to) ")


class SystemPort(NamedTuple):
    name: str  # without the numbers that change from day to day
    full_name: str
    identity: str  # stays the same while the port is plugged in, which a Windows index does not
    twin: int = 0  # how many ports of the same identity are listed before it

    @property
    def key(self) -> tuple[str, int]:
        return self.identity, self.twin


def system_ports(full_names: Iterable[str], backend: str) -> list[SystemPort]:
    suffix = {"alsa": _ALSA_NUMBERS, "winmm": _WINDOWS_INDEX}.get(backend)
    ports, seen = [], Counter[str]()
    for full_name in full_names:
        name = (suffix.sub("", full_name) if suffix else full_name).strip()
        if backend == "jack":
            name = _OUR_SECOND_HALF.sub(r"\1\2:", name)
        identity = name if backend == "winmm" else full_name
        ports.append(SystemPort(name, full_name, identity, seen[identity]))
        seen[identity] += 1
    return ports


def jack_port_names(direction: Direction, far: SystemPort | str, label: str) -> Iterator[str]:
    """For a port of ours, the best first. Both directions of a virtual port are listed under the first."""
    if isinstance(far, str):
        yield far
        yield f"{direction}:{far}"
    for number in itertools.count(1):
        yield f"[{'from' if direction == 'in' else 'to'} {label}]" + f" {number}" * (number > 1)


def is_link(port: SystemPort) -> bool:
    """The near end of a bridge's connection is a port too, but not one to connect to."""
    return port.name.startswith(LINK) or bool(_OUR_NEAR_END.match(port.name))


def matches(name: str, ports: Sequence[SystemPort], numbered: bool = False) -> list[SystemPort]:
    """The ports that fit the name best, in the system's order. If `numbered`, Windows' number counts."""
    for closer in name.closer if isinstance(name, PortName) else ():
        if found := matches(closer, ports, numbered):
            return found
    ranks = [_rank(name, port, numbered) for port in ports]
    best = min((rank for rank in ranks if rank is not None), default=-1)
    return [port for port, rank in zip(ports, ranks, strict=True) if rank == best]


def unnumbered(name: str) -> str:
    """Without the number that Windows gives a device for each further USB socket that it has been in."""
    return _WINDOWS_NUMBER.sub("", name)


def fits(name: str, port: SystemPort) -> bool:
    return _rank(name, port) is not None


def choose(
    name: str,
    ports: Sequence[SystemPort],
    direction: Direction,
    nth: int | None = None,
    advice: Advice = _ADVICE,
) -> SystemPort:
    """The one port that is meant. `nth` counts from 1. The advice is for when none matches, and several."""
    found, noun = matches(name, ports), f"MIDI {NOUNS[direction]}"
    if nth is not None:
        # Stored mappings count '3- TB-3 CTRL' among the matches of 'TB-3'. The second TB-3 is '2- TB-3'.
        found = matches(name, ports, numbered=True) or found
        found += [port for port in ports if port not in found and _folded(name) == _plain(port)]
    if not found:
        raise BridgeError(f"no {noun} matches {quoted(name)}; plug it in, or {advice[0]}")
    if nth is None and len(found) > 1:
        listed = ", ".join(f"{n} {quoted(port.full_name)}" for n, port in enumerate(found, 1))
        raise BridgeError(f"{len(found)} {noun}s match {quoted(name)}: {listed}; {advice[1]}")
    if nth is not None and nth > len(found):
        count = f"1 {noun} matches" if len(found) == 1 else f"{len(found)} {noun}s match"
        raise BridgeError(f"'nth' is {nth}, but only {count} {quoted(name)}; plug the other in")
    return found[(nth or 1) - 1]


def _rank(name: str, port: SystemPort, numbered: bool = False) -> int | None:
    """How well the name fits, 0 being best."""
    name = _ALSA_NUMBERS.sub("", name.strip())
    if name == port.name:
        return 0
    part, whole = _folded(name), _folded(port.name)
    if not part:
        return None
    if part == whole:
        return 1
    plain = whole if numbered else _plain(port)
    if part == plain:
        return 2
    if part in whole.split(":", 1):  # ALSA and JACK write client:port
        return 3
    for rank, joins in (4, str.isalnum), (5, str.isdigit):
        if _within(part, whole, joins) or _within(part, plain, joins):
            return rank
    if port.identity == port.full_name:  # it has no index
        return 8 if _is_renumbered(part, port) else None
    return {plain: 7, whole: 6}.get(_WINDOWS_INDEX.sub("", part))


def _is_renumbered(part: str, port: SystemPort) -> bool:
    """Which bridge is 'midi-bridge-01' depends on which was started first, and so is no part of a name."""
    client, _, rest = _OUR_NUMBER.sub(r"\1", part).partition(":")
    whole = _OUR_NUMBER.sub(r"\1", port.name)  # not folded, as PipeWire's own ports are 'Midi-Bridge:…'
    is_ours = client in (BRIDGE, EMULATOR, LATENCY) and whole.startswith(f"{client}:")
    return is_ours and (not rest or _within(f"{client}:{rest}", _folded(whole), str.isdigit))


def _plain(port: SystemPort) -> str:
    return unnumbered(_folded(port.name))


def _within(part: str, whole: str, joins: Callable[[str], bool]) -> bool:
    """Whether `part` occurs without cutting, at either end, a run of characters that belong together."""
    at = whole.find(part)
    while at >= 0:
        before, after = whole[:at][-1:], whole[at + len(part) :][:1]
        if not (joins(before) and joins(part[0])) and not (joins(after) and joins(part[-1])):
            return True
        at = whole.find(part, at + 1)
    return False


def _folded(text: str) -> str:
    # macOS spells an accented letter as two characters, and a keyboard as one.
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())

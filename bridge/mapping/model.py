"""A mapping that has been checked. Nothing here changes after loading."""

from collections.abc import Mapping as ReadOnly
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bridge.devices.device import Device
from bridge.faults import BridgeError, Place
from bridge.files.words import hex_text
from bridge.mapping.curves import LINEAR, Curve
from bridge.midi.sysex import DEFAULT_ID, Pace

if TYPE_CHECKING:
    from ipaddress import IPv4Network, IPv6Network

# What a message is, for look-up: ("cc", 74), ("pad", "snare"), or ("cc", "") for any controller.
MatchKey = tuple[str, int | str]
VALUE_BYTE = 0xFF  # stands for `vv` in a SysEx template


class Endpoint(NamedTuple):
    """`PORT [ch N] WHAT`.

    Kinds: port, cc, cc14, nrpn, rpn, note, bend, pressure, key-pressure, program, clock, transport, sysex,
    sensing, osc, parameter, pad, pedal, choke, dt1, refresh, mapped; and with no port: scene, panic, lfo.
    """

    port: str
    kind: str
    channel: int | None = None  # from 1
    number: int | None = None  # as on the wire, so a program counts from 0
    name: str = ""  # of an OSC address, parameter, pad, scene or LFO shape
    argument: int = 1
    narrow: bool = False  # a 7-bit NRPN or RPN
    lsb_first: bool = False
    data: bytes = b""  # a SysEx template, or a DT1's address
    nibbles: int = 0
    hertz: float = 0
    clocks: float = 0  # MIDI clocks to an LFO's cycle

    @property
    def match_key(self) -> MatchKey:
        return self.kind, self.name if self.number is None else self.number

    def __str__(self) -> str:
        return " ".join(filter(None, [self.port, f"ch {self.channel}" if self.channel else "", self.what]))

    @property
    def what(self) -> str:
        kind, number = self.kind, "" if self.number is None else self.number
        if kind in ("port", "parameter"):
            return self.name
        if kind == "osc":
            return self.name if self.argument == 1 else f"{self.name} {self.argument}"
        if kind == "cc14":
            return f"cc {number} 14bit" + " lsb-first" * self.lsb_first
        if kind == "lfo":
            return f"lfo {self.name} " + (f"{self.hertz:g}hz" if self.hertz else _note_value(self.clocks))
        if kind == "program" and self.number is not None:
            number = self.number + 1
        detail = hex_text(self.data).replace("FF", "vv") or self.name or number
        return f"{kind.removeprefix('key-')} {detail}".strip() + " 7bit" * self.narrow


def _note_value(clocks: float) -> str:
    """In quarters where it can be, as in 1/4 and 8/4."""
    parts = next(n for n in (4, *range(1, 100)) if round(clocks * n / 96, 6) in range(1, 100))
    return f"{round(clocks * parts / 96)}/{parts}"


class Shape(NamedTuple):
    """How a source's travel lies on a target's. The ends stay text, as a slot's units are not yet known."""

    input: tuple[str, str] | None = None
    range: tuple[str, str] | None = None
    curve: Curve = LINEAR
    direct: bool = False


class Condition(NamedTuple):
    endpoint: Endpoint
    between: tuple[str, str] | None  # None: held or on
    negated: bool


class DrumMap(NamedTuple):
    notes: ReadOnly[str, tuple[tuple[int, int], ...]]  # for each pad: (pedal position, note), rising
    chokes: ReadOnly[str, int]  # the note that stands in for a cymbal's choke


class Options(NamedTuple):
    shape: Shape = Shape()
    value: str | None = None
    mode: str = ""
    step: int = 1
    wrap: bool = False
    press: str = ""
    encoder: str = ""
    takeover: str = "jump"
    when: tuple[Condition, ...] = ()
    glide: float = 0
    feedback: bool = False
    length: float | None = None
    clock: str = ""
    only: tuple[Endpoint, ...] = ()
    drop: tuple[Endpoint, ...] = ()
    transpose: int = 0
    velocity: bytes | None = None
    map: DrumMap | None = None


class Rule(NamedTuple):
    """One source and one target: runs and lists of targets are expanded."""

    place: Place
    source: Endpoint
    target: Endpoint
    options: Options = Options()
    implied_by: str = ""  # "expose", "map" or "bridge", if the player did not write it

    @property
    def forwards(self) -> bool:
        return self.target.kind == "port"


class Setting(NamedTuple):
    place: Place
    target: Endpoint
    value: str


class Scene(NamedTuple):
    name: str
    place: Place
    rules: tuple[Rule, ...] = ()
    settings: tuple[Setting, ...] = ()
    loads: tuple[tuple[str, tuple[bytes, ...]], ...] = ()  # a port, and its DT1s
    fade: float = 0


class PadSettings(NamedTuple):
    note: int | None = None
    threshold: int = 0
    retrigger: float = 0
    crosstalk: float = 0
    stomp_guard: bool = False
    velocity: bytes | None = None


class PedalSettings(NamedTuple):
    positions: bytes = bytes(range(128))  # for each value that the module sends
    jitter: int = 0
    thin: float = 0  # infinite for `hits`


class MidiPort(NamedTuple):
    name: str
    place: Place
    in_name: str = ""  # empty if that direction is not named
    out_name: str = ""
    virtual: bool = False
    nth: int | None = None
    device: Device | None = None
    firmware: str = ""  # overrides the identity reply
    unit: int = DEFAULT_ID
    given_channel: int | None = None
    pace: Pace = Pace()
    assume: tuple[Setting, ...] = ()
    pads: tuple[tuple[str, PadSettings], ...] = ()  # every pad of the device
    pedal: PedalSettings = PedalSettings()

    @property
    def channel(self) -> int:
        """Of the messages made for this port."""
        return self.given_channel or (self.device.facts.channel if self.device else 1)

    @property
    def only_channel(self) -> int | None:
        """The one that forwarded messages move to, if any."""
        return self.channel if self.device and self.device.facts.one_channel else self.given_channel


class OscPort(NamedTuple):
    name: str
    place: Place
    listen: tuple[str, int] | None = None  # an empty host is every interface
    reply: tuple[str, int] | None = None  # an empty host is each host heard lately
    transport: str = "udp"
    allow: "tuple[IPv4Network | IPv6Network, ...]" = ()
    expose: tuple[str, ...] = ()

    @property
    def answers(self) -> bool:
        return bool(self.reply) or self.transport != "udp"


Port = MidiPort | OscPort


class Mapping(NamedTuple):
    path: Path
    ports: ReadOnly[str, Port]
    rules: tuple[Rule, ...]
    scenes: ReadOnly[str, Scene]
    warnings: tuple[BridgeError, ...] = ()

    def all_rules(self) -> list[Rule]:
        return [*self.rules, *(rule for scene in self.scenes.values() for rule in scene.rules)]

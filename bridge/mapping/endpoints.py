"""Reading the endpoint notation, `PORT [ch N] WHAT`."""

import re
from collections.abc import Iterable, Mapping

from bridge import limits
from bridge.devices.pads import levels
from bridge.devices.parameter import Parameter
from bridge.faults import AlreadyReported, BridgeError, quoted, suggest
from bridge.files import allowance, words
from bridge.mapping import hints
from bridge.mapping.kinds import channel, instrument, portless, system
from bridge.mapping.kinds.instrument import PARAMETER
from bridge.mapping.kinds.kind import PORT, Endpoint, Scope
from bridge.mapping.kinds.osc import OSC
from bridge.mapping.ports import MidiPort, OscPort, Port, parameter_of, scope_of
from bridge.midi.messages import note_number

_WORDS = {kind.word: kind for kind in (*channel.WORDS, *instrument.WORDS, *system.WORDS)}
_PORTLESS = {kind.word: kind for kind in portless.WORDS}
WORD = re.compile(rf"({'|'.join(_WORDS)})(?:\s*#(?=[0-9])|\s+|$|(?=[0-9]))(.*)", re.IGNORECASE | re.ASCII)
_CHANNEL = re.compile(r"ch(?:annel)?(?:\s*(-?[0-9]\S*)|\s+(\S+)|$)\s*(.*)", re.IGNORECASE)
_NOTE = r"(?:[a-g][#♯b♭]?-?)?[0-9]{1,9}"
_NOTE_RUN = re.compile(rf"(?:(?<=note )|(?<=pressure ))({_NOTE}) ?\.\. ?({_NOTE})", re.IGNORECASE)
_RUN = re.compile(r"([0-9]{1,9}) ?\.\. ?([0-9]{1,9})")
_HEX_RUN = re.compile(r"\b([0-9a-f]{2})h? ?\.\. ?([0-9a-f]{2})h?\b", re.IGNORECASE)


class Names:
    """The ports and scenes that endpoints can name. A port whose own fault is reported is None."""

    def __init__(self, ports: Mapping[str, Port | None], scenes: Iterable[str] = ()) -> None:
        self.ports = {words.fold(name): port for name, port in ports.items()}
        self.scenes = {words.fold(name): name for name in scenes}
        self.scope = Scope(scenes=self.scenes)

    def port(self, typed: str) -> Port:
        if words.fold(typed) not in self.ports:
            advice = suggest(typed, self.ports) if self.ports else "add it under 'ports:'"
            raise BridgeError(f"unknown port {quoted(typed)}; {advice}")
        port = self.ports[words.fold(typed)]
        if port is None:
            raise AlreadyReported
        return port

    def scene(self, typed: str) -> str:
        return portless.scene_named(typed, self.scope)

    def parameter(self, endpoint: Endpoint) -> Parameter | None:
        return parameter_of(self.port(endpoint.port), endpoint) if endpoint.port else None

    def check_heard(self, source: Endpoint) -> None:
        port = self.port(source.port) if source.port else None
        if isinstance(port, OscPort) and not port.listen:
            raise BridgeError(f"the port '{port.name}' does not listen; give it 'osc: PORT'")
        if isinstance(port, MidiPort) and not port.in_name and not source.kind.in_memory:
            raise BridgeError(f"the port '{port.name}' has no input; add 'in:' to its 'midi:'")

    def check_target(self, target: Endpoint) -> None:
        if target.kind.not_a_target:
            raise BridgeError(target.kind.not_a_target.format(target=target))
        port = self.port(target.port) if target.port else None
        if isinstance(port, OscPort) and not port.answers:
            raise BridgeError(f"the port '{port.name}' has nowhere to send; give it 'reply: PORT'")
        if isinstance(port, MidiPort) and not port.out_name:
            raise BridgeError(f"the port '{port.name}' has no output; add 'out:' to its 'midi:'")

    def endpoints(self, text: str) -> list[Endpoint]:
        """One endpoint, or each of a run's."""
        first, _, rest = " ".join(text.split()).partition(" ")
        return [self.endpoint(f"{first} {each}") for each in expand_run(rest)]

    def endpoint(self, text: str) -> Endpoint:
        first, _, rest = " ".join(text.split()).partition(" ")
        if kind := _PORTLESS.get(first.lower()):
            return kind.read(Endpoint("", kind), rest, self.scope)
        if words.fold(first) not in self.ports and (meant := self._meant(f"{first} {rest}".strip())):
            raise BridgeError(f"{quoted(first)} is not a port; write {quoted(meant)}")
        return read_what(self.port(first), rest)

    def _meant(self, text: str) -> str:
        """What a player may mean by an endpoint that starts with no port."""
        ports = [port for port in self.ports.values() if port]
        joined = re.fullmatch(r"([^\s./:]+)(?:[.:] ?|(?=/))(.*)", text)
        if joined and words.fold(joined[1]) in self.ports:
            return f"{joined[1]} {joined[2]}".strip()
        if (scene := words.fold(text).removesuffix("-scene")) in (*self.scenes, *portless.SCENE_STEPS):
            return f"scene {self.scenes.get(scene, scene)}"
        for port in ports:
            if isinstance(port, MidiPort) and port.device and port.device.get(words.fold(text)):
                return f"{port.name} {text}"
        return f"PORT {text}" if text[:1] == "/" or WORD.fullmatch(text) or _CHANNEL.fullmatch(text) else ""


def expand_run(text: str) -> list[str]:
    if ".." not in text:
        return [text]
    hexes = _HEX_RUN.search(text) if text.lower().startswith(("dt1", "sysex")) else None
    notes = _NOTE_RUN.search(text)
    match = hexes or notes or _RUN.search(text)
    if text.count("..") > 1:
        raise BridgeError(f"{quoted(text)} has two runs; keep one, and write a rule for each of the other")
    if not match:
        raise BridgeError(f"{quoted(text)} is not a run; write one pair of numbers, as in 16..23")
    first, last = (note_number(end) if notes else int(end, 16 if hexes else 10) for end in match.groups())
    if abs(last - first) >= limits.RUN_LENGTH:
        raise BridgeError(f"the run is over the limit of {limits.RUN_LENGTH:,} numbers; shorten it")
    allowance.spend(abs(last - first) * (3 + len(text) // allowance.CHARACTERS))
    width = len(match[1]) if "/" in text and match[1][0] == "0" else 0  # an address is exact
    form, step = "02X" if hexes else f"0{width}", 1 if first <= last else -1
    before, after = text[: match.start()], text[match.end() :]
    return [f"{before}{n:{form}}{after}" for n in range(first, last + step, step)]


def read_what(port: Port, text: str) -> Endpoint:
    """What follows the port's name."""
    if isinstance(port, OscPort):
        return OSC.read(Endpoint(port.name, OSC), text, Scope()) if text else Endpoint(port.name, PORT)
    number = None
    if match := _CHANNEL.fullmatch(text):
        number, text = words.whole(match[1] or match[2] or "", 1, 16, "a channel"), match[3]
    here = Endpoint(port.name, PORT, number)
    if not text:
        return here
    if text[0] == "/":
        raise BridgeError(f"'{port.name}' is a MIDI port, and has no OSC addresses; name an OSC port")
    try:
        endpoint = _message_or_parameter(port, here, text)
    except BridgeError:
        if advice := _habit(port, text):
            raise BridgeError(f"{quoted(text)} is not understood; {advice}") from None
        raise
    if number and not endpoint.kind.has_channel:
        raise BridgeError(f"{quoted(text)} has no channel; leave 'ch {number}' out")
    return endpoint


def _message_or_parameter(port: MidiPort, here: Endpoint, text: str) -> Endpoint:
    match = WORD.fullmatch(text)
    if match and not (port.device and port.device.get(words.fold(text))):
        kind = _WORDS[match[1].lower()]
        return kind.read(here._replace(kind=kind), match[2], scope_of(port))
    if port.device and not re.fullmatch(r"\S+ [0-9]+", text):  # a word and a number is a misspelt message
        return PARAMETER.read(here._replace(kind=PARAMETER), text, scope_of(port))
    advice = suggest(text.split()[0], _WORDS)
    hint = "" if port.device else f" (a parameter needs 'device:' on the port '{port.name}')"
    raise BridgeError(f"{quoted(text)} is not understood; {advice}{hint}")


def _habit(port: MidiPort, text: str) -> str:
    """Advice for the usual ways of getting an endpoint wrong."""
    lower = text.lower()
    if "=" in text:
        return "a value goes in 'value:' for a target, or in 'when:' for a source"
    if "," in text and not lower.startswith(("sysex", "dt1")):
        return "put several in [ ], each with its port, or write a run such as 16..23"
    if re.search(r" ch(annel)? ?[0-9]", lower):
        return "the channel goes first, as in 'ch 2 cc 74'"
    if run := re.search(r"(?<![0-9])([0-9]{1,5}) ?(?:[-–]|to) ?([0-9]{1,5})$", lower):
        return f"write a run as {run[1]}..{run[2]}"
    if lower.startswith("f0 "):
        return "put 'sysex' before the bytes"
    if port.device and any(words.fold(text) in levels(pad) for pad in port.device.facts.pads):
        return f"write 'pad {lower}'"
    word = hints.MESSAGES.get(re.sub(r"[-_ 0-9]", "", lower))
    return f"here that is '{word}'" if word else ""

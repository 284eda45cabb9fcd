"""Reading the endpoint notation, `PORT [ch N] WHAT`."""

import re
from collections.abc import Iterable, Mapping

from bridge import limits
from bridge.devices.device import Device
from bridge.faults import AlreadyReported, BridgeError, quoted, suggest
from bridge.files import allowance, words
from bridge.mapping import hints
from bridge.mapping.model import VALUE_BYTE, Endpoint, MidiPort, OscPort, Port
from bridge.midi.messages import END_OF_SYSEX, SYSEX, note_number
from bridge.midi.sysex import seven_bit_bytes

LFO_SHAPES = ("sine", "triangle", "saw", "square", "random")
SYSTEM = ("clock", "transport", "sysex", "sensing")
_WORDS = (
    "cc",
    "nrpn",
    "rpn",
    "note",
    "bend",
    "pressure",
    "program",
    "pad",
    "pedal",
    "choke",
    "dt1",
    "refresh",
)
WORD = re.compile(
    rf"({'|'.join(_WORDS + SYSTEM)})(?:\s*#(?=[0-9])|\s+|$|(?=[0-9]))(.*)", re.IGNORECASE | re.ASCII
)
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

    def port(self, typed: str) -> Port:
        if words.fold(typed) not in self.ports:
            advice = suggest(typed, self.ports) if self.ports else "add it under 'ports:'"
            raise BridgeError(f"unknown port {quoted(typed)}; {advice}")
        port = self.ports[words.fold(typed)]
        if port is None:
            raise AlreadyReported
        return port

    def scene(self, typed: str) -> str:
        if words.fold(typed) not in self.scenes:
            advice = suggest(typed, self.scenes.values()) if self.scenes else "add it under 'scenes:'"
            raise BridgeError(f"unknown scene {quoted(typed)}; {advice}")
        return self.scenes[words.fold(typed)]

    def endpoints(self, text: str) -> list[Endpoint]:
        """One endpoint, or each of a run's."""
        first, _, rest = " ".join(text.split()).partition(" ")
        return [self.endpoint(f"{first} {each}") for each in expand_run(rest)]

    def endpoint(self, text: str) -> Endpoint:
        first, _, rest = " ".join(text.split()).partition(" ")
        word = first.lower()
        if word == "scene":
            if not self.scenes:
                raise BridgeError("the mapping has no scenes; add them under 'scenes:'")
            special = rest.lower() in ("", "next", "previous")
            return Endpoint("", "scene", name=rest.lower() if special else self.scene(rest))
        if word == "panic":
            _nothing_after(word, rest)
            return Endpoint("", "panic")
        if word == "lfo":
            return _lfo(rest)
        if words.fold(first) not in self.ports and (meant := self._meant(f"{first} {rest}".strip())):
            raise BridgeError(f"{quoted(first)} is not a port; write {quoted(meant)}")
        return read_what(self.port(first), rest)

    def _meant(self, text: str) -> str:
        """What a player may mean by an endpoint that starts with no port."""
        ports = [port for port in self.ports.values() if port]
        joined = re.fullmatch(r"([^\s./:]+)(?:[.:] ?|(?=/))(.*)", text)
        if joined and words.fold(joined[1]) in self.ports:
            return f"{joined[1]} {joined[2]}".strip()
        if (scene := words.fold(text).removesuffix("-scene")) in (*self.scenes, "next", "previous"):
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
        return _osc(port, text)
    channel = None
    if match := _CHANNEL.fullmatch(text):
        channel, text = words.whole(match[1] or match[2] or "", 1, 16, "a channel"), match[3]
    here = Endpoint(port.name, "port", channel)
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
    if channel and endpoint.kind in (*SYSTEM, "parameter", "dt1", "refresh"):
        raise BridgeError(f"{quoted(text)} has no channel; leave 'ch {channel}' out")
    return endpoint


def _message_or_parameter(port: MidiPort, here: Endpoint, text: str) -> Endpoint:
    match = WORD.fullmatch(text)
    if match and not (port.device and port.device.get(words.fold(text))):
        return _midi(port, here._replace(kind=match[1].lower()), match[2])
    if port.device and not re.fullmatch(r"\S+ [0-9]+", text):  # a word and a number is a misspelt message
        return here._replace(kind="parameter", name=parameter_name(port.device, text))
    advice = suggest(text.split()[0], _WORDS + SYSTEM)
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


def _osc(port: OscPort, text: str) -> Endpoint:
    if not text:
        return Endpoint(port.name, "port")
    address, _, argument = text.partition(" ")
    if address[0] != "/":
        raise BridgeError(
            f"'{port.name}' is an OSC port; write an address that starts with '/', as in /1/fader1"
        )
    if odd := re.search(r"[*?\[\]{}]", address):
        raise BridgeError(f"an address is exact, so '{odd[0]}' cannot be in it; for several write /fader1..8")
    if len(address.encode(errors="replace")) > limits.OSC_ADDRESS_LENGTH or not address.isprintable():
        raise BridgeError(f"an address takes up to {limits.OSC_ADDRESS_LENGTH} plain characters; shorten it")
    if argument[:1].isalpha():
        raise BridgeError(f"an address has no spaces; remove or join {quoted(argument)}")
    which = words.whole(argument, 1, limits.OSC_ARGUMENTS, "the argument's number") if argument else 1
    return Endpoint(port.name, "osc", name=address, argument=which)


def _midi(port: MidiPort, here: Endpoint, rest: str) -> Endpoint:
    kind = here.kind
    if kind in ("pad", "pedal", "choke"):
        return _drum(port, here, rest)
    if kind in ("dt1", "refresh"):
        size = device_of(port, kind).model.address_bytes
        if kind == "dt1":
            if len(seven_bit_bytes(rest)) != size:
                raise BridgeError(f"an address here has {size} bytes; write dt1" + " 00" * size)
            return here._replace(data=seven_bit_bytes(rest))
    if not rest:
        return here
    if kind in ("cc", "nrpn", "rpn"):
        return _controller(here, rest)
    if kind in ("note", "pressure"):
        return here._replace(kind="note" if kind == "note" else "key-pressure", number=note_number(rest))
    if kind == "program":
        return here._replace(number=words.whole(rest, 1, 128, "a program") - 1)
    if kind != "sysex":
        _nothing_after(kind, rest)
    return here._replace(data=_template(rest))


def _nothing_after(word: str, rest: str) -> None:
    if rest:
        raise BridgeError(f"nothing belongs after '{word}'; remove {quoted(rest)}")


def _controller(here: Endpoint, rest: str) -> Endpoint:
    number, _, width = rest.lower().partition(" ")
    width = re.sub("[- _]", "", width)
    if width not in ("", "7bit", "14bit", *(["14bitlsbfirst"] if here.kind == "cc" else [])):
        raise BridgeError(f"{quoted(rest)} is not understood; after the number write 7bit, 14bit or nothing")
    if here.kind != "cc":
        return here._replace(number=words.whole(number, 0, 16383, "its number"), narrow=width == "7bit")
    if width.startswith("14"):
        msb = words.whole(number, 0, 31, "a 14-bit controller")
        return here._replace(kind="cc14", number=msb, lsb_first=width.endswith("first"))
    return here._replace(number=words.whole(number, 0, 127, "a controller"))


def _template(text: str) -> bytes:
    parts = [words.hex_bytes(part) for part in re.split("(?i)vv", text)]
    whole = b"".join(parts)
    if parts[0][:1] != bytes([SYSEX]) or parts[-1][-1:] != bytes([END_OF_SYSEX]):
        slip = ", not 7F" if whole[-1:] == b"\x7f" else ""
        raise BridgeError(f"SysEx starts with F0 and ends with F7{slip}; write it as in F0 7D 01 vv F7")
    if not whole[1:-1].isascii():
        raise BridgeError("a byte between F0 and F7 is above 7F; correct it, and give one message a target")
    return bytes([VALUE_BYTE]).join(parts)


def parameter_count(device: Device) -> int:
    kit_blocks = device.kits.blocks if device.kits else []
    return sum(len(block.layout.named) for block in (*device.blocks, *kit_blocks))


def parameter_name(device: Device, typed: str) -> str:
    try:
        return device.spelling(typed)
    except BridgeError:
        allowance.spend(parameter_count(device) // 8)  # the suggestion went through every name
        raise


def device_of(port: Port, word: str) -> Device:
    if isinstance(port, OscPort) or port.device is None:
        raise BridgeError(f"'{word}' needs an instrument; add 'device:' to the port '{port.name}'")
    return port.device


def levels(pad: str) -> list[str]:
    """`hihat.bow.open`, and each shorter name that covers it."""
    parts = pad.split(".")
    return [".".join(parts[:n]) for n in range(len(parts), 0, -1)]


def pad_name(typed: str, pads: Iterable[str]) -> str:
    names = list(dict.fromkeys(name for pad in pads for name in reversed(levels(pad))))
    name = words.fold(typed).replace("hi-hat", "hihat")
    if name not in names:
        near = suggest(typed, names)
        tops = ", ".join(name for name in names if "." not in name)
        raise BridgeError(
            f"unknown pad {quoted(typed)}; {near}" + f" The pads are {tops}" * near.endswith("?")
        )
    return name


def _drum(port: MidiPort, here: Endpoint, rest: str) -> Endpoint:
    facts = device_of(port, here.kind).facts
    if not facts.pads or (here.kind == "pedal" and facts.pedal is None):
        raise BridgeError(f"the {facts.name} has no {here.kind}; name the port of a drum module")
    if here.kind == "pedal":
        _nothing_after("pedal", rest)
    return here._replace(name=pad_name(rest, facts.pads)) if rest else here


def _lfo(text: str) -> Endpoint:
    shape, _, rate = text.lower().partition(" ")
    here = Endpoint("", "lfo", name=words.choice(shape, LFO_SHAPES, "LFO shape"))
    words.refuse_decimal_comma(rate)
    if match := re.fullmatch(r"([1-9][0-9]?) ?/ ?([1-9][0-9]?)", rate):
        return here._replace(clocks=96 * int(match[1]) / int(match[2]))
    match = re.fullmatch(rf"({words.NUMBER}) ?hz", rate)
    if not match or not 0.001 <= float(match[1]) <= 50:
        raise BridgeError("an LFO needs a rate from 0.001hz to 50hz, or a note value; write 0.5hz or 1/4")
    return here._replace(hertz=float(match[1]))

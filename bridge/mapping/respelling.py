"""From an endpoint as a player writes it to the manual's spelling. The words are in `files/synonyms.py`."""

import re

from bridge.devices import loose_names
from bridge.devices.pads import pad_meant
from bridge.files import synonyms
from bridge.files.synonyms import squashed
from bridge.mapping.ports import MidiPort, Port

_NOTE_NAME = r"[a-g][#♯b♭]?-?[0-9]"
_END = rf"(?:{_NOTE_NAME}|[0-9]{{1,9}})"
_TO = r"(?: ?(?:\.{2,3}|[-–—]) ?| (?:to|through|thru) )"
_RUN = re.compile(rf"(?:([a-z]{{1,20}}) ?)?({_END}){_TO}(?:\1 ?)?({_END})\b", re.IGNORECASE)
_NOTES = re.compile(rf"(ch \S+ )?(?:(.{{1,30}}) )?({_NOTE_NAME}){_TO}({_NOTE_NAME})", re.IGNORECASE)
_LIST = re.compile(rf"(.{{0,60}}?)\b({_END}(?:(?:, ?| and |, and ){_END})+)", re.IGNORECASE)
_CHANNEL = re.compile(
    r"(?:^|,? )(?:on )?(?:midi )?(?:ch|chn|chan|channel)\.? ?#?([0-9]+),?(?= |$)", re.IGNORECASE
)


def channel_first(text: str) -> str:
    if not (match := _CHANNEL.search(text)):
        return text
    return " ".join(f"ch {match[1]} {text[: match.start()]}{text[match.end() :]}".split())


def as_runs(port: Port, text: str) -> list[str]:
    """`16-23` and `16 to 23` as `16..23`, and `1, 4, 7` one by one."""
    if (listed := _LIST.fullmatch(text)) and listed[1]:
        return [listed[1] + end for end in re.findall(_END, listed[2], re.IGNORECASE)]
    if isinstance(port, MidiPort) and (notes := _NOTES.fullmatch(channel_first(text))):
        channel, word, first, last = notes.groups("")
        is_control = not word and port.controller and port.controller.named(first)  # such as F1
        if not is_control and (word := synonyms.MESSAGES.get(squashed(word or "notes"), "")):
            return [f"{channel}{word} {first}..{last}"]
    return [_RUN.sub(lambda match: f"{text[match.start() : match.end(2)]}..{match[3]}", text)]


def respelt(port: MidiPort, text: str) -> str:
    """What follows a port and its channel, as the manual would spell it. Empty if that is not plain."""
    device, bare = port.device, re.sub(r"(?i)^cc (?=[a-z])|(?<=[a-z]) cc$", "", text)  # as in `cc sustain`
    meant = (device and loose_names.whole_name(device, text)) or _drum(port, text) or _message(bare)
    if not (meant or device):
        return synonyms.SOUND_CONTROLLERS.get(squashed(bare), "")
    return meant or (loose_names.partial_name(device, text) if device else "")


def _message(text: str) -> str:
    if squashed(text) in synonyms.PLAYED_CONTROLLERS:
        return synonyms.PLAYED_CONTROLLERS[squashed(text)]
    if re.match(r"(?:0x)?f0h?\b", text, re.IGNORECASE) and len(text.split()) > 1:
        return f"sysex {text}"
    if joined := re.fullmatch(r"(?i)(cc|note)[-_.]([0-9]+)|(note \S+) velocity", text):
        return joined[3] or f"{joined[1]} {joined[2]}"
    if re.fullmatch(_NOTE_NAME, text, re.IGNORECASE):
        return f"note {text}"
    match = re.fullmatch(rf"(.*?)(?:(?: ?#| |(?<![0-9 ])(?=[0-9]))({_END}\b.*))?", text, re.IGNORECASE)
    for word, rest in (match.groups("") if match else ("", ""), re.split("(?= )|$", text, maxsplit=1)):
        if squashed(word) in synonyms.MESSAGES:
            return f"{synonyms.MESSAGES[squashed(word)]} {rest.strip()}".strip()
    return ""


def _drum(port: MidiPort, text: str) -> str:
    if not (port.device and (pads := port.device.facts.pads)):
        return ""
    parts = loose_names.name_parts(text)
    if "".join(parts) in synonyms.HI_HAT_PEDAL and text.lower() not in pads:
        return "pedal"
    word = "choke" if "choke" in parts else "pad"
    pad = pad_meant(" ".join(part for part in parts if part not in (word, "velocity")), pads)
    return pad and f"{word} {pad}"

"""Single values as people type them: names, numbers, times, switches and hex."""

import contextlib
import re
from collections.abc import Iterable

from bridge import limits
from bridge.faults import BridgeError, quoted, suggest
from bridge.files import synonyms
from bridge.files.synonyms import squashed

NUMBER = r"[-+]?(?:[0-9]{1,15}\.?[0-9]{0,20}|\.[0-9]{1,20})"
_FOLD = str.maketrans({" ": "-", "_": "-", "'": None, "’": None, "‘": None, "–": "-", "”": '"', "″": '"'})
# What may stand between the ends of a span, the surest first. A dash before a lone number is its sign.
_BETWEEN_ENDS = (
    r" ?(?:\.{2,3}|→|->|~) ?",
    r" (?:to|through|thru|and|[-–—]) ",
    r"(?<=[\w%])[-–—](?=[-+]?[0-9.]|[a-g][#b]?-?[0-9])",
    r", ?",
    r"(?<=[0-9%]) (?=[0-9])",
)
_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}


def fold(name: str) -> str:
    """The form in which names and labels are compared."""
    return " ".join(name.split()).casefold().translate(_FOLD)


def refuse_decimal_comma(text: str) -> None:
    if re.search(r"[0-9],[0-9]", text):
        raise BridgeError(f"{quoted(text)} has a comma in a number; write decimals with a point, as in 0.5")


def number(text: str) -> float:
    text = text.strip().replace("–", "-")
    if not re.fullmatch(NUMBER + r"(?:[eE][-+]?[0-9]{1,2})?", text):
        refuse_decimal_comma(text)
        raise BridgeError(f"{quoted(text)} is not a number; write one such as 12 or 0.5")
    return float(text)


def whole(text: str, low: int, high: int, what: str = "it") -> int:
    span = f"{low}-{high}" if low >= 0 else f"{low} to {high}"
    if not re.fullmatch(r"[-+]?[0-9]{1,18}", text := text.strip().replace("–", "-")):
        refuse_decimal_comma(text)
        raise BridgeError(f"{quoted(text)} is not a whole number; {what} must be {span}")
    if not low <= int(text) <= high:
        raise BridgeError(f"{int(text)} is out of range; {what} must be {span}")
    return int(text)


def two_ends(text: str) -> tuple[str, str] | None:
    """A span in one text, as in `20-80`, `-20 dB to 0 dB` or `20..80%`."""
    text = re.sub(r"(?i)^(from|between) ", "", " ".join(text.split()))
    for between in _BETWEEN_ENDS:
        ends = re.split(between, text, flags=re.IGNORECASE)
        if len(ends) == 2 and all(ends):
            unit = re.fullmatch(NUMBER, ends[0]) and re.fullmatch(rf"{NUMBER}( ?[a-zA-Z%]+)", ends[1])
            return ends[0] + (unit[1] if unit else ""), ends[1]
    return None


def share(text: str) -> float | None:
    """From 0 to 1, if it is written as in `80%` or `max`."""
    match = re.fullmatch(rf"({NUMBER}) ?(?:%|percent)", synonyms.SHARES.get(text.lower(), text).strip())
    if match and not 0 <= float(match[1]) <= 100:
        raise BridgeError(f"{text} is out of range; a share runs from 0% to 100%")
    return float(match[1]) / 100 if match else None


def semitones(text: str) -> str:
    """The number alone, for `-1 octave` or `7 semitones`."""
    match = re.fullmatch(r"([-+–]?[0-9]{1,3}) ?([a-z]+)", text.strip().lower())
    size = match and synonyms.INTERVALS.get(match[2])
    return str(int(match[1].replace("–", "-")) * int(size)) if match and size else text


def seconds(text: str) -> float:
    match = re.fullmatch(rf"({NUMBER})\s*({'|'.join(synonyms.TIME_UNITS)})|0+", text.strip().lower())
    if not match:
        refuse_decimal_comma(text)
        raise BridgeError(f"{quoted(text)} is not a time; write it with its unit, as in 200ms or 2s")
    unit = synonyms.TIME_UNITS.get(match[2], "")
    value = float(match[1]) * {"ms": 0.001, "min": 60}.get(unit, 1) if match[1] else 0.0
    if not 0 <= value <= limits.SECONDS:
        raise BridgeError(f"{quoted(text)} is out of range; a time must be from 0 to {limits.SECONDS}s")
    return value


def switch_or_none(text: str) -> bool | None:
    return _SWITCH.get(text.strip().lower())


def switch(text: str) -> bool:
    value = switch_or_none(text)
    if value is None:
        raise BridgeError(f"{quoted(text)} is neither on nor off; write true or false")
    return value


def meant_choice(text: str, choices: Iterable[str]) -> str:
    """The choice that a word stands for, however it is spaced, or nothing."""
    word = squashed(synonyms.CHOICES.get(squashed(text), text))
    return next((name for name in choices if squashed(name) == word and not word.isdigit()), "")


def choice(text: str, choices: Iterable[str], what: str) -> str:
    known = {fold(name): name for name in choices}
    if not (found := known.get(fold(text)) or meant_choice(text, known.values())):
        raise BridgeError(f"{quoted(text)} is not a known {what}; {suggest(text, known.values())}")
    return found


def hex_bytes(text: str) -> bytes:
    """Bytes as manuals and programs print them: `F0 41`, `F0H 41H`, `0xF0, 0x41` or `F041`."""
    with contextlib.suppress(ValueError):
        return bytes.fromhex(text)
    data = bytearray()
    for word in text.replace(",", " ").split():
        match = re.fullmatch(r"(?:0x|\$)?((?:[0-9a-f]{2})+)h?", word.lower())
        if not match:
            raise BridgeError(f"{quoted(word)} is not a hex byte; write two digits for each, as in 0A")
        data += bytes.fromhex(match[1])
    return bytes(data)


def hex_text(data: Iterable[int]) -> str:
    return bytes(data).hex(" ").upper()


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)

"""OSC messages as bytes and as event text.

Decoding is our own because python-osc loops for ever on a negative element size, reads a missing
float as 0.0 and misplaces the arguments that follow a tag it does not know.
"""

import re
import struct
from collections.abc import Callable, Iterable

from bridge import limits
from bridge.faults import BridgeError, quoted

Argument = int | float | bool | str | bytes | None
Message = tuple[str, tuple[Argument, ...]]

_BUNDLE = b"#bundle\0"
_INT, _FLOAT = struct.Struct(">i"), struct.Struct(">f")
_FIXED = {"i": _INT, "f": _FLOAT, "h": struct.Struct(">q"), "d": struct.Struct(">d")}
_FIXED |= {"t": struct.Struct("8s"), "r": struct.Struct("4s"), "m": struct.Struct("4s")}  # kept as bytes
_IMPLIED = {"T": True, "F": False, "N": None, "I": True}  # an impulse is a press

# A fader, an XY pad or an accelerometer repeats all but its last 4, 8 or 12 bytes.
_heads: dict[bytes, tuple[str, Callable[[bytes], tuple[Argument, ...]]]] = {}
_HEADS_KEPT = 4_096


class BadPacket(BridgeError):
    """Bytes that are not OSC, or that pass a limit."""


def decode(packet: bytes) -> list[Message]:
    """Every message in the packet, in order, or BadPacket. Time tags are ignored, and arrays flattened."""
    known = _heads.get(packet[:-4]) or _heads.get(packet[:-8]) or _heads.get(packet[:-12])
    if known:
        try:
            return [(known[0], known[1](packet))]
        except struct.error:
            pass  # the wrong length, which the full reading puts into words
    if len(packet) > limits.OSC_PACKET_BYTES:
        raise BadPacket(f"it is longer than {limits.OSC_PACKET_BYTES:,} bytes")
    return _element(packet, 0)


def _element(data: bytes, depth: int) -> list[Message]:
    if data.startswith(b"/"):
        return [_message(data)]
    if not data.startswith(_BUNDLE):
        raise BadPacket("it starts with neither an address nor #bundle" if data else "it is empty")
    if depth >= limits.OSC_BUNDLE_DEPTH:
        raise BadPacket(f"its bundles are nested more than {limits.OSC_BUNDLE_DEPTH} deep")
    messages: list[Message] = []
    at = _within(data, len(_BUNDLE) + 8)
    while at < len(data):
        element, at = _sized(data, at)
        messages += _element(element, depth + 1)
    return messages


def _message(data: bytes) -> Message:
    address, at = _string(data, 0)
    if len(address) > limits.OSC_ADDRESS_LENGTH:
        raise BadPacket(f"its address is longer than {limits.OSC_ADDRESS_LENGTH} characters")
    if at == len(data):  # old senders leave the type tags out
        return address, ()
    tags, at = _string(data, at)
    if not tags.startswith(","):
        raise BadPacket(f"{quoted(address)} has no type tags")
    tags, head = tags[1:], at
    if len(tags) > limits.OSC_ARGUMENTS:
        raise BadPacket(f"{quoted(address)} has more than {limits.OSC_ARGUMENTS} arguments")
    arguments = []
    for tag in _without_arrays(tags):
        argument, at = _argument(tag, data, at)
        arguments.append(argument)
    if at != len(data):
        raise BadPacket(f"{quoted(address)} has more data than its type tags name")
    if 1 <= len(tags) <= 3 and not tags.strip("if"):
        if len(_heads) >= _HEADS_KEPT:
            _heads.clear()
        _heads[data[:head]] = address, struct.Struct(f">{head}x{tags}").unpack
    return address, tuple(arguments)


def _without_arrays(tags: str) -> str:
    flat = tags
    while "[" in flat or "]" in flat:
        flat, pairs = re.subn(r"\[([^][]*)\]", r"\1", flat)
        if not pairs:
            raise BadPacket("its array brackets do not pair up")
    return flat


def _argument(tag: str, data: bytes, at: int) -> tuple[Argument, int]:
    if shape := _FIXED.get(tag):
        end = _within(data, at + shape.size)
        return shape.unpack_from(data, at)[0], end
    if tag in _IMPLIED:
        return _IMPLIED[tag], at
    if tag in "sS":
        return _string(data, at)
    if tag == "b":
        return _sized(data, at)
    if tag == "c":
        end = _within(data, at + 4)
        return data[end - 1 : end].decode("latin-1").strip("\0"), end
    raise BadPacket(f"{quoted(tag)} is not an OSC type")


def _string(data: bytes, at: int) -> tuple[str, int]:
    stop = data.find(0, at)
    end = _within(data, (stop if stop >= 0 else len(data)) // 4 * 4 + 4)
    if any(data[stop:end]):
        raise BadPacket("a string in it is not padded with zeros")
    try:
        return data[at:stop].decode(), end
    except UnicodeDecodeError:
        raise BadPacket("a string in it is not UTF-8") from None


def _sized(data: bytes, at: int) -> tuple[bytes, int]:
    start = _within(data, at + 4)
    size: int = _INT.unpack_from(data, at)[0]
    if size < 0:
        raise BadPacket("a size in it is negative")
    return data[start : start + size], _within(data, start + size + -size % 4)


def _within(data: bytes, end: int) -> int:
    if end > len(data):
        raise BadPacket("it is cut short")
    return end


def encode(address: str, *arguments: Argument) -> bytes:
    """One message. Numbers take 32 bits, or 64 where 32 cannot hold their size."""
    from pythonosc.parsing import osc_types  # brings in datetime, which start-up can do without

    tags, data = ",", b""
    for argument in arguments:
        if argument is None:
            tag, more = "N", b""
        elif isinstance(argument, bool):
            tag, more = "T" if argument else "F", b""
        elif isinstance(argument, str):
            tag, more = "s", osc_types.write_string(argument)
        elif isinstance(argument, bytes):  # write_blob refuses an empty one
            tag, more = "b", osc_types.write_blob(argument) if argument else osc_types.write_int(0)
        elif isinstance(argument, float):
            try:
                tag, more = "f", osc_types.write_float(argument)
            except OverflowError:
                tag, more = "d", osc_types.write_double(argument)
        elif -(2**31) <= argument < 2**31:
            tag, more = "i", osc_types.write_int(argument)
        else:
            tag, more = "h", osc_types.write_int64(argument)
        tags, data = tags + tag, data + more
    return osc_types.write_string(address) + osc_types.write_string(tags) + data


def float_head(address: str, count: int) -> bytes:
    """A message of `count` floats, less the floats: append them packed as '>f'."""
    return encode(address, *[0.0] * count)[: -4 * count or None]


_WORDS: dict[str, Argument] = {"true": True, "false": False, "nil": None}
_TOKEN = r'"(?:[^"\\]|\\.)*"(?!\S)|\S+'
_NUMBER = r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf|nan)"


def describe(address: str, arguments: Iterable[Argument]) -> str:
    """Event text, as in `/a 1 0.5 true nil "text" <0A0B>`. Floats keep the 32 bits that `encode` sends."""
    plain = address.isprintable() and " " not in address
    return " ".join([address if plain else _in_quotes(address), *map(_shown, arguments)])


def _shown(argument: Argument) -> str:
    if argument is None:
        return "nil"
    if isinstance(argument, str):
        return _in_quotes(argument)
    if isinstance(argument, bytes):
        return f"<{argument.hex().upper()}>"
    if isinstance(argument, float):
        single = _single(argument)
        shorter = (float(f"{single:.{digits}g}") for digits in range(1, 10))
        return repr(next((near for near in shorter if _single(near) == single), single))
    return str(argument).lower()


def _single(number: float) -> float:
    try:
        return float(_FLOAT.unpack(_FLOAT.pack(number))[0])
    except OverflowError:
        return number


def _in_quotes(text: str) -> str:
    import json

    escaped = "".join(c if c.isprintable() and c not in '"\\' else json.dumps(c)[1:-1] for c in text)
    return '"' + escaped.replace(" #", " \\u0023") + '"'  # ' #' would start a remark


def parse_text(text: str) -> Message:
    """The reverse of `describe`. A remark (`#` after a space, outside quotes) is skipped."""
    words: list[str] = []
    for match in re.finditer(_TOKEN, text):
        if match[0].startswith("#"):
            break
        if len(words) > limits.OSC_ARGUMENTS:
            raise BridgeError(f"an OSC message takes at most {limits.OSC_ARGUMENTS} arguments; remove some")
        words.append(match[0])
    first = words[0] if words else ""
    address = _sendable(_out_of_quotes(first) if first.startswith('"') else first)
    if not address.startswith("/"):
        raise BridgeError(f"{quoted(address)} is not an OSC address; start it with '/', as in /1/fader1")
    if len(address) > limits.OSC_ADDRESS_LENGTH:
        raise BridgeError(f"an OSC address has at most {limits.OSC_ADDRESS_LENGTH} characters; shorten it")
    return address, tuple(map(_read, words[1:]))


def _read(word: str) -> Argument:
    if word.startswith('"'):
        return _sendable(_out_of_quotes(word))
    lower = word.lower()
    if lower in _WORDS:
        return _WORDS[lower]
    if re.fullmatch(r"[+-]?[0-9]+", word):
        if len(word) > 100 or not -(2**63) <= int(word) < 2**63:
            raise BridgeError(f"{quoted(word)} is too large for an OSC integer; add '.0' to send a float")
        return int(word)
    if re.fullmatch(_NUMBER, lower):
        return _single(float(word))
    if re.fullmatch(r"<[0-9a-f]*>", lower) and len(word) % 2 == 0:
        return bytes.fromhex(word[1:-1])
    raise BridgeError(
        f"{quoted(word)} is not an OSC argument; write 1, 0.5, true, false, nil, "
        '"text" in straight quotes, or bytes as <0A0B>'
    )


def _out_of_quotes(word: str) -> str:
    import json

    try:
        return str(json.loads(word, strict=False))
    except ValueError:
        raise BridgeError(
            f'cannot read the text {quoted(word)}; end it with " and a space; inside it write \\" and \\\\'
        ) from None


def _sendable(text: str) -> str:
    if odd := re.search(r"[\x00\ud800-\udfff]", text):
        raise BridgeError(f"OSC text cannot hold the character U+{ord(odd[0]):04X}; remove it")
    return text

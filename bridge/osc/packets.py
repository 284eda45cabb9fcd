"""OSC messages as bytes and as event text.

Decoding is our own because python-osc loops for ever on a negative element size, reads a missing
float as 0.0 and misplaces the arguments that follow a tag it does not know.
"""

import contextlib
import re
import struct
from collections.abc import Callable, Sequence

from bridge import limits
from bridge.faults import BridgeError, quoted
from bridge.files.disk import plain_text

Argument = int | float | bool | str | bytes | None
Message = tuple[str, tuple[Argument, ...]]

_BUNDLE = b"#bundle\0"
_INT, _FLOAT = struct.Struct(">i"), struct.Struct(">f")
_FIXED = {"i": _INT, "f": _FLOAT, "h": struct.Struct(">q"), "d": struct.Struct(">d")}
_FIXED |= {"t": struct.Struct("8s"), "r": struct.Struct("4s"), "m": struct.Struct("4s")}  # kept as bytes
_IMPLIED = {"T": True, "F": False, "N": None, "I": True}  # an impulse is a press

# A fader repeats all but its last 4 bytes, and an XY pad or an accelerometer all but 8 or 12.
_Heads = dict[bytes, tuple[str, Callable[[bytes], tuple[float, ...]]]]
_short_heads: _Heads = {}
_long_heads: _Heads = {}
_HEADS_KEPT = 4_096
_BUT_4, _BUT_8, _BUT_12 = slice(-4), slice(-8), slice(-12)  # quicker than making one for each packet


class BadPacket(BridgeError):
    """Bytes that are not OSC, or that pass a limit."""


class Verbatim(tuple[Argument, ...]):
    """Arguments with the message that they came in, as their values alone may not give its bytes back."""

    packet: bytes


def decode(packet: bytes) -> list[Message]:
    """Every message in the packet, in order, or BadPacket. Time tags are ignored, and arrays flattened."""
    if known := _short_heads.get(packet[_BUT_4]):
        (value,) = values = known[1](packet)
        if value == value:  # a NaN may have lost bits on its way into Python
            return [(known[0], values)]
    elif known := _long_heads.get(packet[_BUT_8]) or _long_heads.get(packet[_BUT_12]):
        try:
            values = known[1](packet)
            if values[0] == values[0] and values[1] == values[1] and values[-1] == values[-1]:
                return [(known[0], values)]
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
        return address, _verbatim((), data)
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
        heads = _short_heads if len(tags) == 1 else _long_heads
        if len(heads) >= _HEADS_KEPT:
            heads.clear()
        heads[data[:head]] = address, struct.Struct(f">{head}x{tags}").unpack
    is_plain = not tags.strip("ifsTFN") and all(map(_is_faithful, arguments))
    return address, tuple(arguments) if is_plain else _verbatim(arguments, data)


def _is_faithful(argument: Argument) -> bool:
    return "\ufffd" not in argument if isinstance(argument, str) else argument == argument


def _verbatim(arguments: Sequence[Argument], packet: bytes) -> Verbatim:
    verbatim = Verbatim(arguments)
    verbatim.packet = packet
    return verbatim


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
        return _string(data, at, "replace")  # older programs send Latin-1
    if tag == "b":
        return _sized(data, at)
    if tag == "c":
        end = _within(data, at + 4)
        return data[end - 1 : end].decode("latin-1").strip("\0"), end
    raise BadPacket(f"{quoted(tag)} is not an OSC type")


def _string(data: bytes, at: int, errors: str = "strict") -> tuple[str, int]:
    stop = data.find(0, at)
    end = _within(data, (stop if stop >= 0 else len(data)) // 4 * 4 + 4)
    if any(data[stop:end]):
        raise BadPacket("a string in it is not padded with zeros")
    try:
        return data[at:stop].decode(errors=errors), end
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


def packet_of(address: str, arguments: Sequence[Argument]) -> bytes:
    """The very bytes of a message that `decode` or `parse_text` gave."""
    return arguments.packet if isinstance(arguments, Verbatim) else encode(address, *arguments)


def float_head(address: str, count: int) -> bytes:
    """A message of `count` floats, less the floats: append them packed as '>f'."""
    return encode(address, *[0.0] * count)[: -4 * count or None]


_WORDS: dict[str, Argument] = {"true": True, "false": False, "nil": None}
_UNTYPED = "untyped"  # a message with no type tags at all
_TOKEN = r'"(?:[^"\\]|\\.)*"(?!\S)|\S+'
_NUMBER = r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf|nan)"


def describe(address: str, arguments: Sequence[Argument]) -> str:
    """Event text, as in `/a 1 0.5 true nil "text" <0A0B>`. Floats keep the 32 bits that `encode` sends.

    Where that would not give the same bytes back, the type tags come first, as in `/a ,dh 0.1 5`.
    """
    is_word = address.isprintable() and " " not in address and plain_text(address) == address
    words = list(map(_shown, arguments))
    if isinstance(arguments, Verbatim) and encode(address, *map(_read, words)) != arguments.packet:
        words = _typed_words(arguments.packet)
    return " ".join([address if is_word else _in_quotes(address), *words])


def _typed_words(packet: bytes) -> list[str]:
    _, at = _string(packet, 0)
    if at == len(packet):
        return [_UNTYPED]
    tags, at = _string(packet, at)
    words = [tags]
    for tag in _with_data(tags):
        argument, end = _argument(tag, packet, at)
        word, data = repr(argument) if tag == "d" else _shown(argument), packet[at:end]
        words.append(word if _field(tag, word) == data else f"0x{data.hex().upper()}")
        at = end
    return words


def _with_data(tags: str) -> list[str]:
    return [tag for tag in tags[1:] if tag not in _IMPLIED and tag not in "[]"]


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
    escaped = escaped.replace(" #", " \\u0023")  # ' #' would start a remark
    if plain_text(escaped) != escaped:  # reading the file would tidy it
        escaped = "".join(c if c.isascii() else json.dumps(c)[1:-1] for c in escaped)
    return f'"{escaped}"'


def parse_text(text: str) -> Message:
    """The reverse of `describe`. A remark (`#` after a space, outside quotes) is skipped."""
    words: list[str] = []
    for match in re.finditer(_TOKEN, text):
        if match[0].startswith("#"):
            break
        if len(words) > limits.OSC_ARGUMENTS + _is_typed(words):
            raise BridgeError(f"an OSC message takes at most {limits.OSC_ARGUMENTS} arguments; remove some")
        words.append(match[0])
    first = words[0] if words else ""
    address = _sendable(_out_of_quotes(first) if first.startswith('"') else first)
    if not address.startswith("/"):
        raise BridgeError(f"{quoted(address)} is not an OSC address; start it with '/', as in /1/fader1")
    if len(address) > limits.OSC_ADDRESS_LENGTH:
        raise BridgeError(f"an OSC address has at most {limits.OSC_ADDRESS_LENGTH} characters; shorten it")
    return (
        _typed_message(address, *words[1:]) if _is_typed(words) else (address, tuple(map(_read, words[1:])))
    )


def _is_typed(words: Sequence[str]) -> bool:
    return len(words) > 1 and (words[1].startswith(",") or words[1] == _UNTYPED)


def _typed_message(address: str, tags: str, *words: str) -> Message:
    advice = "write the type tags and then their values, as in /a ,dh 0.1 5"
    wanted = [] if tags == _UNTYPED else _with_data(tags)
    if len(wanted) != len(words):
        raise BridgeError(
            f"{quoted(tags)} has {len(words)} values after it, and takes {len(wanted)}; {advice}"
        )
    packet = _padded(address) + (b"" if tags == _UNTYPED else _padded(_sendable(tags)))
    for tag, word in zip(wanted, words, strict=True):
        if (data := _field(tag, word)) is None:
            raise BridgeError(f"{quoted(word)} is no value of the OSC type {quoted(tag)}; {advice}")
        packet += data
    try:
        return decode(packet)[0]
    except BadPacket as fault:
        raise BridgeError(f"this is no OSC message, as {fault}; {advice}") from None


def _field(tag: str, word: str) -> bytes | None:
    """The bytes of one value, or None if it is not of that type. After 0x, they are given as they are."""
    if re.fullmatch(r"0x(?:[0-9a-fA-F]{8})+", word):
        return bytes.fromhex(word[2:])
    value = float(word) if tag == "d" and re.fullmatch(_NUMBER, word.lower()) else _read(word)
    if isinstance(value, str):
        if tag == "c" and len(value) <= 1 and value <= "\xff":
            return value.encode("latin-1").rjust(4, b"\0")
        return _padded(value) if tag in "sS" else None
    if isinstance(value, bytes):
        if tag == "b":
            return _INT.pack(len(value)) + value + bytes(-len(value) % 4)
        return value if tag in "trm" and len(value) == _FIXED[tag].size else None
    with contextlib.suppress(KeyError, struct.error, OverflowError):
        return _FIXED[tag].pack(value)
    return None


def _padded(text: str) -> bytes:
    data = text.encode()
    return data + bytes(4 - len(data) % 4)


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

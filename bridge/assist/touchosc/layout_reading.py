"""What the controls of a TouchOSC layout send: a .tosc file, or the older .touchosc."""

import base64
import io
import itertools
import math
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from py2tosc import Control, OscMessage, Partial, Py2ToscError
from py2tosc.codec import from_xml

from bridge import limits
from bridge.assist.yaml_text import can_be_named, rule_text, travel
from bridge.faults import BridgeError, Place, printable
from bridge.files.disk import read_bytes
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.kinds.osc import OSC

TO_FILL_IN = "TARGET"
_DAMAGE = (
    *(Py2ToscError, ElementTree.ParseError, zipfile.BadZipFile, zlib.error, struct.error),
    *(ValueError, TypeError, LookupError, OverflowError, RuntimeError, EOFError, OSError),
)
_NAME_SHOWN = 60  # characters
_OLD_KINDS = ("fader", "rotary", "push", "toggle", "xy", "encoder")


class Sender(NamedTuple):
    """What tells a control's message from others with the same address."""

    name: str  # after those of its pages and groups
    spot: str
    arguments: str = ""


class Sent(NamedTuple):
    """One value that a control sends."""

    address: str
    argument: int
    low: float
    high: float
    what: str
    sender: Sender


def read_layout(path: Path) -> list[Sent]:
    data = read_bytes(path)
    try:
        sent = _old_layout(_checked(_unzipped(data))) if data[:2] == b"PK" else _new_layout(data)
        found = list(itertools.islice(sent, limits.RULES + 1))
        if len(found) > limits.RULES:
            raise BridgeError(f"the layout is over the limit of {limits.RULES} controls; split it")
    except BridgeError as error:
        raise BridgeError(error.message, Place(str(path))) from None
    except _DAMAGE:
        problem = "this is not a TouchOSC layout, or it is damaged; save it again from the TouchOSC editor"
        raise BridgeError(problem, Place(str(path))) from None
    return found


def rule_lines(sent: Sequence[Sent], port: str) -> list[str]:
    """A rule for each value, with a word in place of its target, grouped by address."""
    by_address: dict[str, list[Sent]] = {}
    for each in sent:
        by_address.setdefault(each.address, []).append(each)
    lines = ["rules:"]
    for sharing in by_address.values():
        remarks = zip(sharing, _remarks(sharing), strict=True)
        lines += [printable(f"{_rule(each, port):58}  # {remark}") for each, remark in remarks]
    return lines


def _rule(sent: Sent, port: str) -> str:
    source = Endpoint(port, OSC, name=sent.address, argument=sent.argument)
    if can_be_named(source) and math.isfinite(sent.low + sent.high):
        return f"  - {rule_text(str(source), TO_FILL_IN, travel(sent.low, sent.high))}"
    return f"  # no rule can name {sent.address[: limits.OSC_ADDRESS_LENGTH]}; give it a plain address"


def _remarks(sharing: list[Sent]) -> Iterator[str]:
    senders = {each.sender for each in sharing}
    is_shared = len(senders) > 1 or len({each.argument for each in sharing}) < len(sharing)
    spots = Counter(name for name, _ in {sender[:2] for sender in senders})
    for each in sharing:
        name, spot, arguments = each.sender
        at = f" at {spot}" if spots[name] > 1 else ""
        sends = f", sends {arguments}" if arguments else ""
        yield f"{each.what}: '{name}'{at}{sends}" if is_shared else each.what


def _checked(xml: bytes) -> str:
    if len(xml) > limits.LAYOUT_BYTES or xml.count(b"<") > limits.LAYOUT_TAGS:
        raise BridgeError(
            f"unpacked, the layout is over the limit of {limits.LAYOUT_BYTES // 10**6} MB "
            f"or {limits.LAYOUT_TAGS:,} tags; split it"
        )
    if b"<!ENTITY" in xml or b"\0" in xml:  # entities can multiply, and UTF-16 could hide them
        raise ValueError
    return xml.decode("utf-8-sig")


# .tosc


def _new_layout(data: bytes) -> Iterator[Sent]:
    """py2tosc's own `load` unpacks with no bound, so it is given the XML."""
    if data[:1] == b"\x78":
        stream = zlib.decompressobj()
        data = stream.decompress(data, limits.LAYOUT_BYTES + 1)
        if not stream.eof and len(data) <= limits.LAYOUT_BYTES:
            raise EOFError
    return _sent_by([from_xml(_checked(data))[0]], 0)


def _sent_by(family: list[Control], index: int) -> Iterator[Sent]:
    """`family` runs from the canvas to this control, which is the child at `index` of its parent."""
    control = family[-1]
    kind = control.control_type.value.lower()
    touched = control.get("interactive", True) and kind != "grid"  # a grid's messages are its cells' template
    for message in control.messages if touched else ():
        if not (isinstance(message, OscMessage) and message.enabled and message.send):
            continue
        address = "".join(_path_part(partial, family, index) for partial in message.path)
        values = [(n, each) for n, each in enumerate(message.arguments, 1) if each.type == "VALUE"]
        sender = _sender(message, family, index)
        if not values:
            yield Sent(address, 1, 0, 1, _what(control, kind, "x") if kind == "button" else kind, sender)
        for number, each in values:
            places = {"radio": control.get("steps", 2), "pager": len(control.children)}
            steps = places.get(kind, 2) - 1 if each.value != "touch" else 1
            high = each.scale_min + steps * (each.scale_max - each.scale_min)
            yield Sent(address, number, each.scale_min, high, _what(control, kind, each.value), sender)
    for number, child in enumerate(control.children):
        yield from _sent_by([*family, child], number)


def _sender(message: OscMessage, family: list[Control], index: int) -> Sender:
    name = "/".join(str(each.get("name", ""))[:_NAME_SHOWN] for each in family[1:])
    x, y = sum(each.frame.x for each in family[1:]), sum(each.frame.y for each in family[1:])
    arguments = [_argument(each, family, index) for each in message.arguments[: limits.OSC_ARGUMENTS]]
    edges = {trigger.condition for trigger in message.triggers}
    when = " when pressed" if edges == {"RISE"} else " when released" if edges == {"FALL"} else ""
    return Sender(name, f"{x:g},{y:g}", (" ".join(arguments) or "no value") + when)


def _argument(partial: Partial, family: list[Control], index: int) -> str:
    if partial.type == "VALUE":
        return partial.value[:_NAME_SHOWN]
    text = _path_part(partial, family, index)
    return f'"{text}"' if partial.conversion == "STRING" else text


def _what(control: Control, kind: str, value: str) -> str:
    if kind == "button":
        kind = "toggle button" if control.get("buttonType") else "push button"
    return f"{kind}, {value[:20]}" if kind in ("xy", "radar") or value not in ("x", "page") else kind


def _path_part(partial: Partial, family: list[Control], index: int) -> str:
    if partial.type == "INDEX":
        return f"{partial.scale_min + index * (partial.scale_max - partial.scale_min):g}"
    if partial.type == "PROPERTY":
        *parents, key = partial.value.split(".")
        value = family[-1 - len(parents)].get(key, "") if len(parents) < len(family) and key else ""
        return str(value)[: limits.OSC_ADDRESS_LENGTH + 1]
    return partial.value if partial.type == "CONSTANT" else f"{{{partial.value}}}"


# .touchosc


def _unzipped(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entry = archive.getinfo("index.xml")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError  # the other methods unpack with no bound
        with archive.open(entry) as file:
            return file.read(limits.LAYOUT_BYTES + 1)


def _old_layout(xml: str) -> Iterator[Sent]:
    root = ElementTree.fromstring(xml)
    if root.tag != "layout":
        raise ValueError
    for page in root.iterfind("tabpage"):
        title = _old_name(page.get("name", ""))
        yield Sent(_old_name(page.get("osc_cs", "")) or f"/{title}", 1, 0, 1, "page", Sender(title, "0,0"))
        for control in page.iterfind("control"):
            name = f"{title}/{_old_name(control.get('name', ''))}"
            sender = Sender(name, f"{control.get('x', '0')[:9]},{control.get('y', '0')[:9]}")
            yield from _old_control(control, _old_name(control.get("osc_cs", "")) or f"/{name}", sender)


def _old_name(text: str) -> str:
    """The editor writes base64, and some generators plain text."""
    try:
        name = text if text.startswith("/") else base64.b64decode(text, validate=True).decode()
    except ValueError:
        name = text
    return name[: limits.OSC_ADDRESS_LENGTH + 1]


def _old_control(control: ElementTree.Element, address: str, sender: Sender) -> Iterator[Sent]:
    kind = control.get("type", "")
    base = next((each for each in _OLD_KINDS if kind.removeprefix("multi").startswith(each)), None)
    if base is None:  # a label, an LED or a clock
        return
    low, high = float(control.get("scalef", 0)), float(control.get("scalet", 1))

    def counted(key: str, usual: int = 1) -> range:
        return range(1, max(int(control.get(key, usual)), 1) + 1)

    cells: Iterator[str] = iter([""])
    if kind in ("multipush", "multitoggle"):
        cells = (f"/{a}/{b}" for a in counted("number_x") for b in counted("number_y"))
    elif kind.startswith("multi"):
        cells = (f"/{n}" for n in counted("number", 5 if base == "xy" else 1))
    for cell in cells:
        for argument in (1, 2) if base == "xy" else (1,):
            yield Sent(address + cell, argument, low, high, kind[:20], sender)

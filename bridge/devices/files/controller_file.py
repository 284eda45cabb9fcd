"""Reading a controller's profile. docs/controllers.md has the format."""

import re
from functools import partial

from bridge import limits
from bridge.devices.controller import ENCODINGS, SORTS, Controller, Light, NamedControl, PortName, control_key
from bridge.faults import AlreadyReported, BridgeError, Faults, TooMuch, quoted
from bridge.files import words
from bridge.files.fields import Fields, items_of, text_of
from bridge.files.nodes import Node, Text
from bridge.midi import messages as midi

_KEYS = ("name", "version", "port", "other-models", "set-up", "channel", "keys", "controls")
_STATUSES = {"cc": midi.CC, "note": midi.NOTE_ON, "program": midi.PROGRAM, "bend": midi.BEND}
_CONTROL_KEYS = (*_STATUSES, "channel", "sort", "encoder", "light", "doubt")
_LIGHT_KEYS = ("cc", "note", "channel", "off", "on")
_USUAL_SORTS = {"cc": "knob", "note": "button", "program": "button", "bend": "fader"}
_NAME = re.compile(r"([^\W\d_][\w -]{0,40}?)(?:([0-9]{1,3}) ?\.\. ?([0-9]{1,3}))?")


def read_controller(node: Node, faults: Faults) -> Controller:
    """Raises with every fault at once."""
    with faults.at(node.place):
        fields = Fields(node, _KEYS, faults)
        fields.check_version()
        channel = fields.whole("channel", 1, 16, 1)
        controller = Controller(
            fields.need("name", str, "My pedals"),
            _controls(fields, channel),
            channel,
            fields.node("port", _port_name, None),
            fields.node("other-models", lambda each: tuple(map(text_of, items_of(each))), ()),
            fields.get("set-up", str, ""),
            fields.switch("keys", False),
        )
    faults.raise_any()
    return controller


def _port_name(node: Node) -> PortName:
    *closer, usual = map(text_of, items_of(node) or [node])
    name = PortName(usual)
    name.closer = closer
    return name


def _controls(fields: Fields, channel: int) -> tuple[NamedControl, ...]:
    controls: dict[str, NamedControl] = {}
    if not (rows := fields.pairs("controls")) and fields.sound:
        raise BridgeError("it has no controls; add 'controls:' and a line such as 'knob 1..8: {cc: 16..23}'")
    for key, node in rows:
        with fields.faults.at(key.place):
            for control in _row(_names(key.text), Fields(node, _CONTROL_KEYS, fields.faults), channel):
                if controls.setdefault(control_key(control.name), control) is not control:
                    raise BridgeError(f"{quoted(control.name)} is here twice; keep one")
            if len(controls) > limits.RUN_LENGTH:
                raise TooMuch(f"this is over the limit of {limits.RUN_LENGTH:,} controls; name fewer")
    return tuple(controls.values())


def _names(text: str) -> list[str]:
    names: list[str] = []
    for part in (" ".join(each.split()) for each in text.split(",")):
        if not (match := _NAME.fullmatch(part)):
            raise BridgeError(f"{quoted(part)} cannot name a control; write as in 'play' or 'fader 1..8'")
        stem, first, last = match.groups()
        names += [f"{stem}{n}" for n in _run(int(first), int(last))] if first else [stem]
    return names


def _run(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def _numbers(count: int, low: int, high: int, node: Node, shared: bool = False) -> list[int]:
    """One for each of a row's controls. They may all have the same, if it is `shared`."""
    numbers: list[int] = []
    for item in items_of(node) or [node]:
        first, _, last = text_of(item).partition("..")
        numbers += _run(*(words.whole(end, low, high) for end in (first, last or first)))
    if shared and len(numbers) == 1:
        return numbers * count
    if len(numbers) != count:
        have, want = words.counted(len(numbers), "number"), words.counted(count, "control")
        raise BridgeError(f"this is {have} for {want}; give one for each, as in 16..23 or [1, 4, 7]")
    return numbers


def _row(names: list[str], fields: Fields, usual_channel: int) -> list[NamedControl]:
    count, given = len(names), [key for key in _STATUSES if key in fields]
    if len(given) != 1:
        problem = "say what it sends, with one of 'cc: 16', 'note: 36', 'program: 1' or 'bend: true'"
        raise BridgeError(problem) if fields.sound else AlreadyReported
    word, first = given[0], int(given == ["program"])  # programs are written from 1
    numbers: list[int | None] = [None] * count
    if word != "bend":
        numbers = [n - first for n in fields.node(word, partial(_numbers, count, first, 127 + first), ())]
    channels = fields.node("channel", partial(_numbers, count, 1, 16, shared=True), [usual_channel] * count)
    encoding = fields.choice("encoder", ENCODINGS, "")
    sort = fields.choice("sort", SORTS, "encoder" if encoding else _USUAL_SORTS[word])
    if fields.sound and ((sort == "encoder") != bool(encoding) or (encoding and word != "cc")):
        raise BridgeError("an encoder sends a controller; write it as in {cc: 16, encoder: sign-bit}")
    if not fields.sound:
        raise AlreadyReported
    doubt = fields.get("doubt", str, "")
    row = [
        NamedControl(name, sort, _STATUSES[word], channel, number, encoding, doubt=doubt)
        for name, channel, number in zip(names, channels, numbers, strict=True)
    ]
    return fields.node("light", lambda node: _lit(row, node, fields.faults), row)


def _lit(row: list[NamedControl], node: Node, faults: Faults) -> list[NamedControl]:
    if isinstance(node, Text) and not words.switch(text_of(node)):
        return row
    fields = Fields(Text(node.place, "") if isinstance(node, Text) else node, _LIGHT_KEYS, faults)
    word = next((key for key in ("cc", "note") if key in fields), "")
    if not word and row[0].status == midi.PROGRAM:
        raise BridgeError("a program change lights nothing; say what does, as in 'light: {cc: 20}'")
    numbers = fields.node(word, partial(_numbers, len(row), 0, 127), [each.number or 0 for each in row])
    own_channels = [each.channel for each in row]
    channels = fields.node("channel", partial(_numbers, len(row), 1, 16, shared=True), own_channels)
    status = _STATUSES.get(word, row[0].status)
    off, on = fields.whole("off", 0, 127, 0), fields.whole("on", 0, 127, 127)
    lights = (
        Light(status, channel, number, off, on) for channel, number in zip(channels, numbers, strict=True)
    )
    return [control._replace(light=light) for control, light in zip(row, lights, strict=True)]

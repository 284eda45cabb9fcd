"""A rule's options."""

import re
from collections.abc import Callable
from typing import Any

from bridge.faults import BridgeError, Faults, quoted
from bridge.files import allowance, words
from bridge.files.fields import Fields, items_of, text_of, two_of
from bridge.files.nodes import Node
from bridge.mapping import pairing, values
from bridge.mapping.curves import read_curve, read_velocity
from bridge.mapping.drum_maps import MapReader
from bridge.mapping.endpoints import SYSTEM, WORD, Names, device_of, expand_run, read_what
from bridge.mapping.model import Condition, DrumMap, Endpoint, MidiPort
from bridge.midi import messages

CHOICES = {
    "mode": ("hold", "toggle", "step"),
    "press": ("short", "long", "double"),
    "encoder": ("twos-complement", "offset", "sign-bit"),
    "takeover": ("jump", "pickup", "scale"),
}
SHAPE_KEYS = ("input", "range", "curve", "direct")
CONTROL_KEYS = (*SHAPE_KEYS, "value", *CHOICES, "step", "wrap", "glide", "length", "nibbles", "clock")
FORWARD_KEYS = ("only", "drop", "transpose", "map")
OPTION_KEYS = (*CONTROL_KEYS, *FORWARD_KEYS, "velocity", "when", "feedback")
_TABLE = 24  # items that take as long as working out a table of notes or velocities
_DATA_ENTRY = (messages.DATA_MSB, messages.DATA_LSB, messages.INCREMENT, messages.DECREMENT)


class OptionReader:
    def __init__(self, names: Names, faults: Faults) -> None:
        self.names, self.faults = names, faults
        self._maps: dict[str, MapReader] = {}

    def read(self, fields: Fields, source: Endpoint | None) -> dict[str, Any]:
        """The options that are given and well formed. With no source, those that need one are passed over."""
        found = {}
        for key in fields.nodes:
            if key in OPTION_KEYS and (source or key not in ("only", "drop", "map")):
                # A list of sources has the options read again for each.
                allowance.spend(fields.nodes[key].weight + _TABLE * (key in ("velocity", "map")))
                found[key] = fields.node(key, self._reader(key, source or Endpoint("", "")), None)
        return {key: value for key, value in found.items() if value is not None}

    def _reader(self, key: str, source: Endpoint) -> Callable[[Node], object]:
        of_node: dict[str, Callable[[Node], object]] = {
            "input": two_of,
            "range": two_of,
            "curve": read_curve,
            "value": values.value_text,
            "when": self._conditions,
            "velocity": lambda node: read_velocity(node, self.faults),
            "only": lambda node: self._parts(node, source, "only"),
            "drop": lambda node: self._parts(node, source, "drop"),
            "map": lambda node: self._map(node, source),
        }
        return of_node.get(key) or (lambda node: self._word(key, text_of(node)))

    def _word(self, key: str, text: str) -> object:
        if key in CHOICES:
            return words.choice(text, CHOICES[key], key)
        if key in ("glide", "length"):
            return words.seconds(text)
        if key == "clock":
            port = self.names.port(text)
            if not isinstance(port, MidiPort):
                raise BridgeError(f"'{port.name}' is an OSC port; name the MIDI port that sends the clock")
            pairing.check_heard(Endpoint(port.name, "clock"), self.names)
            return port.name
        if key in ("direct", "wrap", "feedback"):
            return words.switch(text)
        low, high = {"step": (-16383, 16383), "nibbles": (1, 4), "transpose": (-127, 127)}[key]
        number = words.whole(text, low, high, f"'{key}'")
        if key == "step" and not number:
            raise BridgeError("a step of 0 goes nowhere; write 1 for up or -1 for down")
        return number

    def _conditions(self, node: Node) -> tuple[Condition, ...]:
        if not items_of(node):
            raise BridgeError("the condition is missing; write one, as in 'when: knobs cc 64'")
        conditions = []
        for item in items_of(node):
            with self.faults.at(item.place):
                conditions.append(self._condition(text_of(item)))
        return tuple(conditions)

    def _condition(self, text: str) -> Condition:
        rest = re.sub(r"(?i)^not\s+", "", text)
        what, equals, value = (part.strip() for part in rest.replace("==", "=", 1).partition("="))
        if sign := re.search("[<>]|!$", what):
            advice = (
                "start the condition with 'not'" if sign[0] == "!" else "write a span, as in 'cc 1 = 64..127'"
            )
            raise BridgeError(f"a condition has no '{sign[0]}'; {advice}")
        if ".." in what:
            raise BridgeError("a condition is about one control; name one, or write a span as 'cc 1 = 0..63'")
        endpoint = self.names.endpoint(f"scene {value}" if what.lower() == "scene" else what)
        if endpoint.kind == "scene" and words.fold(endpoint.name) in self.names.scenes:
            return Condition(endpoint, None, rest != text)
        vague = endpoint.kind in ("cc", "nrpn", "rpn") and endpoint.number is None
        if vague or endpoint.kind in (*SYSTEM, "port", "scene", "panic", "lfo", "refresh"):
            raise BridgeError(f"{quoted(what)} has no value to test; name a control, a parameter or a scene")
        pairing.check_heard(endpoint, self.names)
        low, dots, high = value.partition("..")
        between = (low.strip(), (high if dots else low).strip()) if equals else None
        for end in between or ():
            values.check(self.names, endpoint, end, as_target=False)
        if endpoint.kind == "program" and endpoint.number is not None:
            if equals:
                raise BridgeError("this gives the program twice; write 'program 5' or 'program = 5..9'")
            between = (str(endpoint.number + 1),) * 2
            endpoint = endpoint._replace(number=None)
        return Condition(endpoint, between, rest != text)

    def _parts(self, node: Node, source: Endpoint, key: str) -> tuple[Endpoint, ...] | None:
        if not source.port:
            return None
        port, parts = self.names.port(source.port), []
        if key == "only" and not items_of(node):
            raise BridgeError("with an empty list nothing would pass; name what should, as in [note]")
        for item in items_of(node):
            with self.faults.at(item.place):
                text = " ".join(text_of(item).split())
                if text.lower() == "mapped":
                    parts.append(Endpoint(port.name, "mapped"))
                    continue
                if text.lower().startswith(f"{port.name.lower()} ") and not WORD.fullmatch(text):
                    raise BridgeError(f"the port is the rule's own; leave '{port.name}' out")
                for each in expand_run(text):
                    parts += _plain_parts(read_what(port, each))
        return tuple(dict.fromkeys(parts))

    def _map(self, node: Node, source: Endpoint) -> DrumMap | None:
        if not source.port:
            return None
        device = device_of(self.names.port(source.port), "map")
        if not device.facts.pads:
            raise BridgeError(f"the {device.name} has no pads to map; use 'transpose' or rules for its notes")
        if source.port not in self._maps:
            self._maps[source.port] = MapReader(device.facts.pads, self.faults)
        return self._maps[source.port].read(node)


def _plain_parts(part: Endpoint) -> list[Endpoint]:
    """What an item of `only` or `drop` stands for, message by message."""
    kind = part.kind
    if kind == "pressure":
        return [part, part._replace(kind="key-pressure")]
    if kind == "cc14" and part.number is not None:
        return [part._replace(kind="cc", number=part.number + half) for half in (0, 32)]
    if kind in ("nrpn", "rpn") and part.number is None:
        low = messages.NRPN_LSB if kind == "nrpn" else messages.RPN_LSB
        return [part._replace(kind="cc", number=number) for number in (low, low + 1, *_DATA_ENTRY)]
    if kind in ("nrpn", "rpn", "parameter", "dt1", "refresh") or part.data:
        raise BridgeError(f"{quoted(part.what)} cannot be filtered; name a kind, such as cc 7, nrpn or sysex")
    return [part]

"""A JSON Schema of the mapping format, so that editors can complete keys and explain them.

Keys and choices come from the loader, and a key with no entry here is an error. The schema knows shapes only:
whether `tb3 cutoff` exists is for `check` to say.
"""

from collections.abc import Iterable
from typing import Any

from bridge.devices.library import built_in_names
from bridge.mapping.curves import CURVES, VELOCITY_KEYS
from bridge.mapping.drum_maps import built_in_maps
from bridge.mapping.drum_settings import PAD_KEYS, PEDAL_KEYS
from bridge.mapping.loader import MAPPING_KEYS
from bridge.mapping.options import CHOICES, OPTION_KEYS
from bridge.mapping.ports import MIDI_KEYS, OSC_KEYS, RESERVED, TRANSPORTS
from bridge.mapping.rules import RULE_KEYS
from bridge.mapping.scenes import SCENE_KEYS

Schema = dict[str, Any]
_Entries = dict[str, tuple[str, Schema]]

_TEXT: Schema = {"type": "string"}
_NAME: Schema = {"type": ["string", "number"]}
_ONE_VALUE: Schema = {"type": ["string", "number", "boolean"]}
_VALUE: Schema = {"type": ["string", "number", "boolean", "array"], "items": _ONE_VALUE}
_SWITCH: Schema = {"enum": [True, False, "on", "off", "yes", "no"]}
_TIME: Schema = {"anyOf": [{"type": "string", "pattern": r"^[0-9.]+ *(ms|s|sec|min)$"}, {"const": 0}]}


def _whole(low: int, high: int) -> Schema:
    return {"type": "integer", "minimum": low, "maximum": high}


def _pair(item: Schema) -> Schema:
    return {"type": "array", "items": item, "minItems": 2, "maxItems": 2}


def _either(*schemas: Schema) -> Schema:
    return {"anyOf": list(schemas)}


def _some(item: Schema) -> Schema:
    """One item needs no brackets."""
    return _either(item, {"type": "array", "items": item})


def _one_of(choices: Iterable[str]) -> Schema:
    return {"enum": list(choices)}


def _by_name(value: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": value}


def _ref(name: str) -> Schema:
    return {"allOf": [{"$ref": f"#/definitions/{name}"}]}  # wrapped, as `$ref` hides a description beside it


def _table(keys: Iterable[str], entries: _Entries, **more: Any) -> Schema:
    properties = {key: {"description": entries[key][0], **entries[key][1]} for key in keys}
    return {"type": "object", "properties": properties, "additionalProperties": False, **more}


_CURVE = (
    "The bend of the travel: a name, an exponent, or points such as [[0, 0], [0.5, 0.2], [1, 1]].",
    _either(
        _one_of(CURVES),
        {"type": "number", "minimum": 0.01, "maximum": 100},
        {"type": "array", "items": _pair({"type": "number", "minimum": 0, "maximum": 1}), "minItems": 2},
    ),
)
_VELOCITY: _Entries = {
    "range": ("The softest and the loudest velocity that leaves.", _pair(_whole(0, 127))),
    "curve": _CURVE,
    "fixed": ("One velocity for every hit.", _whole(1, 127)),
}
_PAD: _Entries = {
    "threshold": ("Drop hits below this velocity.", _whole(0, 127)),
    "retrigger": ("Drop a softer hit within this time of one on the same pad, as in 20ms.", _TIME),
    "crosstalk": (
        "Drop a hit under this share of one just before on another pad, as in 30%.",
        _either({"type": "string", "pattern": "%$"}, {"const": 0}),
    ),
    "velocity": ("Reshape the pad's velocities.", _ref("velocity")),
    "stomp-guard": ("Drop the false hi-hat hits that a stomp causes.", _SWITCH),
    "note": ("The note that this zone sends, if it is not the usual one.", _either(_whole(0, 127), _TEXT)),
}
_PEDAL: _Entries = {
    "input": ("What the pedal sends open and closed, to be stretched to 0-127.", _pair(_whole(0, 127))),
    "curve": _CURVE,
    "jitter": ("Ignore turning back by less than this.", _whole(0, 64)),
    "thin": (
        "The least time between positions, or 'hits' to send one only before a hi-hat note.",
        _either(_TIME, _one_of(["hits"])),
    ),
}
_DIRECTIONS: _Entries = {"in": ("The port to hear.", _NAME), "out": ("The port to send to.", _NAME)}
_ADDRESS = _either(_whole(1, 65535), {"type": "string", "pattern": "[0-9]$"})
_RULE_HELP = {
    "mode": "For a button: the top of the range while held, on and off by turns, or a step for each press.",
    "press": "Fire on this gesture only.",
    "encoder": "The source is an endless encoder, with this encoding.",
    "takeover": "What a knob does while it is away from the instrument's value.",
}
_SCENE: _Entries = {
    "rules": ("Rules that hold in this scene only.", _ref("rules")),
    "set": ("Values sent on entry, as in 'tb3 cutoff: 90'.", _by_name(_either(_VALUE, {"type": "null"}))),
    "load": ("A .syx file to send to a port on entry, as in 'tb3: acid.syx'.", _by_name(_TEXT)),
    "fade": ("Continuous values glide to their 'set' over this time, as in 2s.", _TIME),
}


def _port_entries() -> _Entries:
    return {
        "midi": (
            "A system MIDI port, by part of its name; 'midi-bridge ports' lists them.",
            _either(_NAME, _table(_DIRECTIONS, _DIRECTIONS, minProperties=1)),
        ),
        "virtual": ("The name of a port that other programs connect to.", _NAME),
        "nth": ("Which, if several ports match the name.", _whole(1, 99)),
        "device": (
            "The instrument on this port, or the path of a device file.",
            _either(_one_of(built_in_names()), _TEXT),
        ),
        "channel": ("The channel of messages made for this port.", _whole(1, 16)),
        "pace": (
            "The spacing of SysEx: din, none, or a time such as 25ms.",
            _either(_one_of(["din", "none"]), _TIME),
        ),
        "id": ("The instrument's device ID, as its panel shows it.", _whole(1, 128)),
        "firmware": ("The instrument's firmware, in place of what it reports.", _NAME),
        "assume": (
            "Values to take as true until better are known, as in 'efx1.type: delay'.",
            _by_name(_VALUE),
        ),
        "pads": ("Cleaning of a drum module's hits, by pad or for 'all'.", _by_name(_ref("pad"))),
        "pedal": ("Cleaning of a drum module's hi-hat pedal.", _ref("pedal")),
        "osc": ("Listen for OSC at PORT, on every interface, or at HOST:PORT.", _ADDRESS),
        "reply": ("Send OSC to HOST:PORT, or to PORT on each host heard lately.", _ADDRESS),
        "transport": (
            "UDP, TCP with a length prefix (OSC 1.0), or TCP with SLIP (OSC 1.1).",
            _one_of(TRANSPORTS),
        ),
        "allow": ("The only addresses or networks that may send, as in 192.168.1.0/24.", _some(_TEXT)),
        "expose": ("Ports whose every parameter gets an address, such as /tb3/cutoff.", _some(_NAME)),
    }


def _rule_entries() -> _Entries:
    return {
        "from": ("The source, as in 'knobs cc 74', 'ipad /1/fader1' or 'drums pad kick'.", _some(_TEXT)),
        "to": (
            "The target, as in 'tb3 cutoff' or 'scene next'; a bare port forwards. A list makes a macro.",
            _some(_either(_TEXT, _ref("target"))),
        ),
        "input": ("The source's travel, in its own units.", _pair(_ONE_VALUE)),
        "range": ("The part of the target's range, as the instrument shows it.", _pair(_ONE_VALUE)),
        "curve": _CURVE,
        "direct": ("No scaling: the source's number is the value as shown.", _SWITCH),
        "value": ("Each press sets this value.", _VALUE),
        **{key: (_RULE_HELP[key], _one_of(choices)) for key, choices in CHOICES.items()},
        "step": (
            "How far a press or an encoder's tick goes; below 0 goes down.",
            {**_whole(-16383, 16383), "not": {"const": 0}},
        ),
        "wrap": ("A step past one end comes in at the other.", _SWITCH),
        "glide": ("Move to each new value over this time, as in 200ms.", _TIME),
        "length": ("How long a note lasts if its source has no release, as in 100ms.", _TIME),
        "nibbles": ("A 'dt1' value is sent as this many 4-bit bytes.", _whole(1, 4)),
        "clock": ("The port whose MIDI clock an LFO follows.", _NAME),
        "only": ("Forward only these, as in [note, cc 64].", _some(_TEXT)),
        "drop": (
            "Forward all but these; 'mapped' is whatever another rule uses.",
            _either(_some(_TEXT), {"type": "null"}),
        ),
        "transpose": ("Move forwarded notes by this many semitones.", _whole(-127, 127)),
        "map": (
            "The note that each pad plays: a built-in map, a file, or pads and notes.",
            _either(_one_of(built_in_maps()), _TEXT, {"type": "object"}),
        ),
        "velocity": ("Reshape velocities, or give one for every note.", _ref("velocity")),
        "when": ("Fire only while this holds, as in 'knobs cc 64' or 'not scene intro'.", _some(_TEXT)),
        "feedback": ("Send the target's value back to the source.", _SWITCH),
    }


def mapping_schema() -> Schema:
    port, rule = _port_entries(), _rule_entries()
    port_name = {"pattern": r"^[^\s=#/]{1,64}$", "not": _one_of(RESERVED)}
    top: _Entries = {
        "version": ("The format's version.", {"const": 1}),
        "include": ("Files to read first; paths start at this file's folder.", _some(_TEXT)),
        "ports": (
            "The controllers, instruments, programs and tablets, each under a short name.",
            {**_by_name(_either(_ref("midi-port"), _ref("osc-port"))), "propertyNames": port_name},
        ),
        "rules": ("What moves what. Every rule that matches fires, in this order.", _ref("rules")),
        "scenes": ("Songs or parts of songs. The first is entered at the start.", _by_name(_ref("scene"))),
    }
    may_be_empty = ["object", "null"]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A midi-bridge mapping",
        **_table(MAPPING_KEYS, top),
        "definitions": {
            "midi-port": _table(MIDI_KEYS, port, minProperties=1),
            "osc-port": _table(OSC_KEYS, port, minProperties=1),
            "pad": _table(PAD_KEYS, _PAD, type=may_be_empty),
            "pedal": _table(PEDAL_KEYS, _PEDAL, type=may_be_empty),
            "velocity": _either(_whole(1, 127), _table(VELOCITY_KEYS, _VELOCITY)),
            "rules": _either(_some(_ref("rule")), {"type": "null"}),
            "rule": _table(RULE_KEYS, rule, required=["from", "to"]),
            "target": _table(("to", *OPTION_KEYS), {**rule, "to": ("This target.", _TEXT)}, required=["to"]),
            "scene": _table(SCENE_KEYS, _SCENE, type=may_be_empty),
        },
    }

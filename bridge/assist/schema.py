"""A JSON Schema of the mapping format, so that editors can complete keys and explain them.

Keys come from the loader, and a rule's options bring their own help. The schema knows shapes only:
whether `tb3 cutoff` exists is for `check` to say.
"""

from collections.abc import Iterable
from typing import Any

from bridge.devices.library import built_in_names
from bridge.mapping.curves import VELOCITY_KEYS
from bridge.mapping.drum_settings import PAD_KEYS, PEDAL_KEYS
from bridge.mapping.loader import MAPPING_KEYS
from bridge.mapping.options import OPTIONS
from bridge.mapping.port_reader import MIDI_KEYS, OSC_KEYS, RESERVED, TRANSPORTS
from bridge.mapping.rules import RULE_KEYS
from bridge.mapping.scenes import SCENE_KEYS
from bridge.mapping.schema_parts import (
    CURVE,
    CURVE_HELP,
    NAME,
    SWITCH,
    TEXT,
    TIME,
    VALUE,
    Schema,
    either,
    one_of,
    pair,
    ref,
    some,
    whole,
)

_Entries = dict[str, tuple[str, Schema]]


def _by_name(value: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": value}


def _table(keys: Iterable[str], entries: _Entries, **more: Any) -> Schema:
    properties = {key: {"description": entries[key][0], **entries[key][1]} for key in keys}
    return {"type": "object", "properties": properties, "additionalProperties": False, **more}


_VELOCITY: _Entries = {
    "range": ("The softest and the loudest velocity that leaves.", pair(whole(0, 127))),
    "curve": (CURVE_HELP, CURVE),
    "fixed": ("One velocity for every hit.", whole(1, 127)),
}
_PAD: _Entries = {
    "threshold": ("Drop hits below this velocity.", whole(0, 127)),
    "retrigger": ("Drop a softer hit within this time of one on the same pad, as in 20ms.", TIME),
    "crosstalk": (
        "Drop a hit under this share of one just before on another pad, as in 30%.",
        either({"type": "string", "pattern": "%$"}, {"const": 0}),
    ),
    "velocity": ("Reshape the pad's velocities.", ref("velocity")),
    "stomp-guard": ("Drop the false hi-hat hits that a stomp causes.", SWITCH),
    "note": ("The note that this zone sends, if it is not the usual one.", either(whole(0, 127), TEXT)),
}
_PEDAL: _Entries = {
    "input": ("What the pedal sends open and closed, to be stretched to 0-127.", pair(whole(0, 127))),
    "curve": (CURVE_HELP, CURVE),
    "jitter": ("Ignore turning back by less than this.", whole(0, 64)),
    "thin": (
        "The least time between positions, or 'hits' to send one only before a hi-hat note.",
        either(TIME, one_of(["hits"])),
    ),
}
_DIRECTIONS: _Entries = {"in": ("The port to hear.", NAME), "out": ("The port to send to.", NAME)}
_ADDRESS = either(whole(1, 65535), {"type": "string", "pattern": "[0-9]$"})
_SCENE: _Entries = {
    "rules": ("Rules that hold in this scene only.", ref("rules")),
    "set": ("Values sent on entry, as in 'tb3 cutoff: 90'.", _by_name(either(VALUE, {"type": "null"}))),
    "load": ("A .syx file to send to a port on entry, as in 'tb3: acid.syx'.", _by_name(TEXT)),
    "fade": ("Continuous values glide to their 'set' over this time, as in 2s.", TIME),
}


def _port_entries() -> _Entries:
    return {
        "midi": (
            "A system MIDI port, by part of its name; 'midi-bridge ports' lists them.",
            either(NAME, _table(_DIRECTIONS, _DIRECTIONS, minProperties=1)),
        ),
        "virtual": ("The name of a port that other programs connect to.", NAME),
        "nth": ("Which, if several ports match the name.", whole(1, 99)),
        "device": (
            "The instrument on this port, or the path of a device file.",
            either(one_of(built_in_names()), TEXT),
        ),
        "channel": ("The channel of messages made for this port.", whole(1, 16)),
        "pace": (
            "The spacing of SysEx: din, none, or a time such as 25ms.",
            either(one_of(["din", "none"]), TIME),
        ),
        "id": ("The instrument's device ID, as its panel shows it.", whole(1, 128)),
        "firmware": ("The instrument's firmware, in place of what it reports.", NAME),
        "assume": (
            "Values to take as true until better are known, as in 'efx1.type: delay'.",
            _by_name(VALUE),
        ),
        "pads": ("Cleaning of a drum module's hits, by pad or for 'all'.", _by_name(ref("pad"))),
        "pedal": ("Cleaning of a drum module's hi-hat pedal.", ref("pedal")),
        "osc": ("Listen for OSC at PORT, on every interface, or at HOST:PORT.", _ADDRESS),
        "reply": ("Send OSC to HOST:PORT, or to PORT on each host heard lately.", _ADDRESS),
        "transport": (
            "UDP, TCP with a length prefix (OSC 1.0), or TCP with SLIP (OSC 1.1).",
            one_of(TRANSPORTS),
        ),
        "allow": ("The only addresses or networks that may send, as in 192.168.1.0/24.", some(TEXT)),
        "expose": ("Ports whose every parameter gets an address, such as /tb3/cutoff.", some(NAME)),
    }


def _rule_entries() -> _Entries:
    return {
        "from": ("The source, as in 'knobs cc 74', 'ipad /1/fader1' or 'drums pad kick'.", some(TEXT)),
        "to": (
            "The target, as in 'tb3 cutoff' or 'scene next'; a bare port forwards. A list makes a macro.",
            some(either(TEXT, ref("target"))),
        ),
        **{key: (option.help, option.form.schema) for key, option in OPTIONS.items()},
    }


def mapping_schema() -> Schema:
    port, rule = _port_entries(), _rule_entries()
    port_name = {"pattern": r"^[^\s=#/]{1,64}$", "not": one_of(RESERVED)}
    top: _Entries = {
        "version": ("The format's version.", {"const": 1}),
        "include": ("Files to read first; paths start at this file's folder.", some(TEXT)),
        "ports": (
            "The controllers, instruments, programs and tablets, each under a short name.",
            {**_by_name(either(ref("midi-port"), ref("osc-port"))), "propertyNames": port_name},
        ),
        "rules": ("What moves what. Every rule that matches fires, in this order.", ref("rules")),
        "scenes": ("Songs or parts of songs. The first is entered at the start.", _by_name(ref("scene"))),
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
            "velocity": either(whole(1, 127), _table(VELOCITY_KEYS, _VELOCITY)),
            "rules": either(some(ref("rule")), {"type": "null"}),
            "rule": _table(RULE_KEYS, rule, required=["from", "to"]),
            "target": _table(("to", *OPTIONS), {**rule, "to": ("This target.", TEXT)}, required=["to"]),
            "scene": _table(SCENE_KEYS, _SCENE, type=may_be_empty),
        },
    }

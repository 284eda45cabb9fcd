"""What players type out of habit from other programs, and what to write here."""

_ENDS = "write 'range: [low, high]' for the target, or 'input: [low, high]' for the source"
_IN_ENDPOINT = "it goes after the port's name, as in 'from: knobs ch 2 cc 74'"
_SECTION = "start it at the left edge, with no spaces before it"

RULE_KEYS = {
    **dict.fromkeys(("min", "max", "scale"), _ENDS),
    **dict.fromkeys(("invert", "reverse"), "put the high end first, as in 'range: [127, 0]'"),
    **dict.fromkeys(("channel", "ch", "cc", "note", "program"), _IN_ENDPOINT),
    **{mode: f"write 'mode: {mode}'" for mode in ("toggle", "hold")},
    **dict.fromkeys(("source", "in"), "write 'from'"),
    **dict.fromkeys(("target", "destination", "out"), "write 'to'"),
    **dict.fromkeys(("name", "comment", "description"), "put a remark after '#'"),
    "if": "write 'when'",
    "relative": "write 'encoder'",
    "scene": "put the rule under that scene's 'rules:', or write 'when: scene NAME'",
    "scenes": _SECTION,
}
PORT_KEYS = {
    **dict.fromkeys(("in", "out", "input", "output"), "write 'midi: {in: NAME, out: NAME}'"),
    **dict.fromkeys(("name", "port", "host"), "write 'midi: NAME', 'osc: PORT' or 'reply: HOST:PORT'"),
    "ch": "write 'channel'",
    "model": "write 'device'",
}
MAPPING_KEYS = {
    **dict.fromkeys(("from", "to"), "it belongs to a rule, so line it up with the rule's other keys"),
    **dict.fromkeys(("set", "load", "fade"), "it belongs to a scene, so indent it under the scene's name"),
    **dict.fromkeys(("routes", "mappings"), "write 'rules'"),
    "devices": "write 'ports'",
}
# Compared with no spaces or hyphens.
MESSAGES = {
    **dict.fromkeys(("pitchbend", "pitchwheel", "pb"), "bend"),
    **dict.fromkeys(("aftertouch", "channelpressure", "at"), "pressure"),
    **dict.fromkeys(("pc", "programchange", "prog", "patch"), "program"),
    **dict.fromkeys(("control", "controller", "controlchange", "ctrl"), "cc"),
    **dict.fromkeys(("notes", "noteon", "noteoff", "key"), "note"),
    **dict.fromkeys(("modwheel", "modulation"), "cc 1"),
    **dict.fromkeys(("start", "stop"), "transport"),
    "sustain": "cc 64",
    "activesensing": "sensing",
}


def misplaced_section(name: str) -> str:
    return f"'{name}' is indented, so it is read as a name; {_SECTION}"

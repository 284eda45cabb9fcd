"""Whether a source, a target and their options make sense together."""

from collections.abc import Callable, Collection, Mapping

from bridge.faults import BridgeError, Place
from bridge.mapping import values
from bridge.mapping.endpoints import SYSTEM, Names
from bridge.mapping.model import VALUE_BYTE, Endpoint, MidiPort, OscPort, Rule
from bridge.mapping.scales import parameter_of

NOTES = ("note", "pad")
_MOVABLE = "a target that can take several values, and this one is set off by a press"
# Options that only some rules can use: the key, which rules, and what to tell the player.
NEEDS: list[tuple[str, Callable[[Rule], bool], str]] = [
    ("step", lambda r: r.options.mode == "step" or bool(r.options.encoder), "'mode: step' or 'encoder:'"),
    ("wrap", lambda r: r.options.mode == "step" or bool(r.options.encoder), "'mode: step' or 'encoder:'"),
    ("nibbles", lambda r: "dt1" in (r.source.kind, r.target.kind), "a 'dt1' address"),
    ("clock", lambda r: bool(r.source.clocks), "an LFO with a note value, as in 'lfo sine 1/4'"),
    ("length", lambda r: r.target.kind in NOTES or r.options.mode == "hold", "a note as the target"),
    (
        "velocity",
        lambda r: _has_notes(r) if r.forwards else r.target.kind in NOTES,
        "notes to forward or play; try 'range'",
    ),
    ("transpose", lambda r: _has_notes(r), "notes to forward"),
    (
        "feedback",
        lambda r: not (r.forwards and r.options.feedback),
        "a rule that names a source and a target",
    ),
    *(
        (key, lambda r: not _is_fixed(r.target), _MOVABLE)
        for key in ("value", "range", "curve", "direct", "glide", "takeover")
    ),
    *(
        (key, lambda r: not _is_fixed(r.target) or _is_step(r.target), _MOVABLE)
        for key in ("mode", "encoder")
    ),
]
_RIVALS = [
    ("value", ("mode", "encoder", "takeover", "range", "direct")),
    ("encoder", ("mode", "press", "takeover", "input", "curve", "direct")),
    ("takeover", ("mode", "press")),
    ("direct", ("input", "curve", "mode")),
]


def checked(rule: Rule, names: Names, given: Collection[str], places: Mapping[str, Place]) -> Rule:
    """The rule in its plainest form. Raises at the place of the key that is at fault."""
    key = "from"
    try:
        _check_source(rule.source, names)
        key = "to"
        rule = _plainest(rule, names)
        check_target(rule.target, names)
        (_check_forward if rule.forwards else _check_control)(rule, names)
        for key in given if not rule.forwards else ():
            _check_option(key, rule, names, given)
    except BridgeError as error:
        error.place = error.place or places[key]
        raise
    return rule if rule.forwards else _with_fixed_value(rule)


def _plainest(rule: Rule, names: Names) -> Rule:
    source, target = rule.source, rule.target
    if source.kind == "dt1":
        source = source._replace(nibbles=target.nibbles)
    if target.kind != "dt1":
        target = target._replace(nibbles=0)
    same_notes = source.kind in NOTES and target.match_key == ("note", "") and rule.options.value is None
    if same_notes or (source.kind == target.kind and source.kind in SYSTEM and not target.data):
        target = target._replace(kind="port")
    elif (
        target.kind == "port"
        and source.kind in ("cc14", "nrpn", "rpn")
        and isinstance(names.port(target.port), MidiPort)
    ):
        target = source._replace(port=target.port, channel=target.channel or source.channel, lsb_first=False)
    return rule._replace(source=source, target=target)


def _check_source(source: Endpoint, names: Names) -> None:
    if source.kind in ("scene", "panic", "refresh") or (source.kind == "sysex" and source.data):
        raise BridgeError(f"'{source}' is a target only; put it after 'to:'")
    check_heard(source, names)
    if source.kind in ("nrpn", "rpn") and source.number is None:
        raise BridgeError(f"'{source}' needs a number; to forward them all write 'only: [{source.kind}]'")


def check_heard(source: Endpoint, names: Names) -> None:
    port = names.port(source.port) if source.port else None
    if isinstance(port, OscPort) and not port.listen:
        raise BridgeError(f"the port '{port.name}' does not listen; give it 'osc: PORT'")
    if isinstance(port, MidiPort) and not port.in_name and source.kind != "parameter":
        raise BridgeError(f"the port '{port.name}' has no input; add 'in:' to its 'midi:'")


def check_target(target: Endpoint, names: Names) -> None:
    if target.kind == "lfo":
        raise BridgeError("an LFO is a source only; put it after 'from:'")
    if target.kind in SYSTEM and not target.data:
        raise BridgeError(
            f"'{target.kind}' can only be forwarded; write 'from: PORT {target.kind}, to: PORT'"
        )
    if target.kind in ("cc", "nrpn", "rpn", "pad", "choke") and target.match_key[1] == "":
        raise BridgeError(f"'{target}' does not say which; add its number or name")
    port = names.port(target.port) if target.port else None
    if isinstance(port, OscPort) and not port.answers:
        raise BridgeError(f"the port '{port.name}' has nowhere to send; give it 'reply: PORT'")
    if isinstance(port, MidiPort) and not port.out_name:
        raise BridgeError(f"the port '{port.name}' has no output; add 'out:' to its 'midi:'")


def _check_forward(rule: Rule, names: Names) -> None:
    source, target = rule.source, rule.target
    if source.kind in ("parameter", "lfo", "dt1") or type(names.port(source.port)) is not type(
        names.port(target.port)
    ):
        example = "/1/fader1" if isinstance(names.port(target.port), OscPort) else "cc 74"
        raise BridgeError(
            f"'{source}' cannot be forwarded there; say what to send, as in '{target} {example}'"
        )
    options = rule.options
    if isinstance(names.port(target.port), OscPort) and (options.transpose or options.velocity):
        raise BridgeError("OSC has no notes; remove 'transpose' and 'velocity'")


def _check_control(rule: Rule, names: Names) -> None:
    source, target, options = rule.source, rule.target, rule.options
    if source.kind in SYSTEM:
        raise BridgeError(f"'{source.kind}' can only be forwarded; give a bare port as the target")
    if source.kind == "port" or source.match_key == ("cc", ""):
        raise BridgeError(f"'{source}' is not one control; say which moves '{target}', as in 'cc 74'")
    if source.clocks and not options.clock:
        raise BridgeError("an LFO with a note value follows MIDI clock; add 'clock: PORT' to the rule")
    if target.kind == "parameter" and options.value is None and source.kind != "osc":
        parameter = parameter_of(names.port(target.port), target)
        if not parameter.scale.values:
            raise BridgeError(f"no knob can turn {target.name}; give it with 'value:', or in a scene's 'set'")


def _check_option(key: str, rule: Rule, names: Names, given: Collection[str]) -> None:
    source, target, options = rule.source, rule.target, rule.options
    for rival in dict(_RIVALS).get(key, ()):
        if rival in given:
            raise BridgeError(f"'{key}' and '{rival}' do not go together; remove one")
    if key == "value" and options.value:
        values.check_sent(names, target, options.value)
    elif key == "range":
        for end in options.shape.range or ():
            values.check(names, target, end)
    elif key == "input" and options.shape.input:
        for end in options.shape.input:
            values.check(names, source, end, as_target=False)
        if values.are_same(*options.shape.input):
            raise BridgeError("the two ends are the same; give the source's travel, as in [0, 90]")
    elif key == "encoder" and source.kind not in ("cc", "osc") and not source.narrow:
        raise BridgeError("an encoder sends a 7-bit controller; write the source as in 'knobs cc 16'")
    elif key == "feedback" and options.feedback:
        if source.kind in ("lfo", "parameter", "dt1") or source.match_key in [(kind, "") for kind in NOTES]:
            raise BridgeError(f"'{source}' has nothing to show a value on; remove 'feedback'")
        check_target(source, names)


def is_action(target: Endpoint) -> bool:
    """It takes no value: a press sets it off."""
    return target.kind in ("panic", "refresh") or (target.kind == "sysex" and VALUE_BYTE not in target.data)


def _has_notes(rule: Rule) -> bool:
    return rule.source.kind in (*NOTES, "port", "key-pressure", "choke")


def _is_step(target: Endpoint) -> bool:
    return target.kind == "scene" and target.name in ("next", "previous")


def _is_fixed(target: Endpoint) -> bool:
    return is_action(target) or (target.kind in ("scene", "program") and target.match_key[1] != "")


def _with_fixed_value(rule: Rule) -> Rule:
    """`scene next` is a step, and `scene intro`, `program 5` and `panic` are values that a press sets."""
    target, options = rule.target, rule.options
    if _is_step(target):
        mode = "" if options.encoder else "step"
        step = abs(options.step) * (1 if target.name == "next" else -1)
        return rule._replace(options=options._replace(mode=mode, step=step, value=None))
    if target.kind == "program" and target.number is not None:
        value = str(target.number + 1)
    elif target.kind == "scene" and target.name:
        value = target.name
    elif is_action(target):
        return rule._replace(options=options._replace(mode="", encoder="", value="1", feedback=False))
    else:
        return rule
    return rule._replace(options=options._replace(mode="", encoder="", value=value))

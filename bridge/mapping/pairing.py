"""Whether a source, a target and their options make sense together."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from bridge.faults import BridgeError, Place
from bridge.mapping.endpoints import Names
from bridge.mapping.kinds.channel import ANY_NOTE
from bridge.mapping.kinds.kind import PORT, Endpoint
from bridge.mapping.kinds.portless import SCENE_STEPS
from bridge.mapping.model import Rule
from bridge.mapping.options import OPTIONS
from bridge.mapping.ports import MidiPort, OscPort


def checked(rule: Rule, names: Names, given: Collection[str], places: Mapping[str, Place]) -> Rule:
    """The rule in its plainest form. Raises at the place of the key that is at fault."""
    key = "from"
    try:
        _check_source(rule.source, names)
        key = "to"
        rule = _plainest(rule, names)
        names.check_target(rule.target)
        (_check_forward if rule.forwards else _check_control)(rule, names)
        for key in given if rule.options.encoder and "encoder" not in given else ():
            if key in (*OPTIONS["encoder"].rivals, "value"):
                raise BridgeError(f"'{rule.source}' is an endless encoder, which has no '{key}'; remove it")
        for key in given if not rule.forwards else ():
            _check_option(key, rule, names, given)
    except BridgeError as error:
        error.place = error.place or places[key]
        raise
    return _with_fixed_value(rule)


def _plainest(rule: Rule, names: Names) -> Rule:
    """Notes onto any note, or clock onto clock, is a forward. An NRPN onto a bare port is sent whole."""
    source, target, options = rule.source, rule.target, rule.options
    if options.nibbles:
        source, target = (e._replace(nibbles=options.nibbles * e.kind.nibbled) for e in (source, target))
    same_notes = source.kind.is_note and target.kind is ANY_NOTE and options.value is None
    if same_notes or (source.kind.statuses and source.kind is target.kind):
        target = target._replace(kind=PORT)
    elif rule.forwards and source.kind.assembled and isinstance(names.port(target.port), MidiPort):
        target = source._replace(port=target.port, channel=target.channel or source.channel, lsb_first=False)
    return rule._replace(source=source, target=target)


def _check_source(source: Endpoint, names: Names) -> None:
    if not source.kind.is_source:
        raise BridgeError(f"'{source}' is a target only; put it after 'to:'")
    names.check_heard(source)
    if source.kind.numbered and source.number is None:
        raise BridgeError(f"'{source}' needs a number; to forward them all write 'only: [{source.what}]'")


def _check_forward(rule: Rule, names: Names) -> None:
    source, target = rule.source, rule.target
    to_osc = isinstance(names.port(target.port), OscPort)
    if not source.kind.is_message or isinstance(names.port(source.port), OscPort) != to_osc:
        example = f"{target} {'/1/fader1' if to_osc else 'cc 74'}"
        raise BridgeError(f"'{source}' cannot be forwarded there; say what to send, as in '{example}'")
    if to_osc and (rule.options.transpose or rule.options.velocity):
        raise BridgeError("OSC has no notes; remove 'transpose' and 'velocity'")


def _check_control(rule: Rule, names: Names) -> None:
    source, target, options = rule.source, rule.target, rule.options
    if source.kind.not_a_control:
        raise BridgeError(source.kind.not_a_control.format(source=source, target=target))
    if source.clocks and not options.clock:
        raise BridgeError("an LFO with a note value follows MIDI clock; add 'clock: PORT' to the rule")
    parameter = options.value is None and not source.kind.carries_text and names.parameter(target)
    if parameter and not parameter.scale.values:
        raise BridgeError(f"no knob can turn {target.name}; give it with 'value:', or in a scene's 'set'")


def _check_option(key: str, rule: Rule, names: Names, given: Collection[str]) -> None:
    option = OPTIONS[key]
    for rival in option.rivals:
        if rival in given:
            raise BridgeError(f"'{key}' and '{rival}' do not go together; remove one")
    if option.check and (value := getattr(rule.options, key)):
        option.check(rule.source, rule.target, value, names)


def _with_fixed_value(rule: Rule) -> Rule:
    """`scene next` is a step, and `scene intro`, `program 5` and `panic` are values that a press sets."""
    kind, options = rule.target.kind, rule.options
    if kind.steps:
        step = abs(options.step) * SCENE_STEPS[rule.target.name]
        options = replace(options, mode="" if options.encoder else "step", step=step, value=None)
    elif kind.fixed:
        options = replace(options, mode="", encoder="", value=kind.fixed(rule.target))
    elif kind.is_action:
        options = replace(options, mode="", encoder="", value="1", feedback=False)
    return rule if options is rule.options else rule._replace(options=options)

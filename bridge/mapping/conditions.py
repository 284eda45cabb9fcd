"""Reading a rule's `when`."""

import re
from typing import NamedTuple

from bridge.faults import BridgeError, Faults, quoted
from bridge.files.fields import items_of, text_of
from bridge.files.nodes import Node
from bridge.mapping import values
from bridge.mapping.endpoints import Names
from bridge.mapping.kinds.channel import PROGRAM
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.kinds.portless import ONE_SCENE

_WRITE_A_SPAN = "write a span, as in 'cc 1 = 64..127'"


class Condition(NamedTuple):
    endpoint: Endpoint
    between: tuple[str, str] | None  # None: held or on
    negated: bool


def read_conditions(node: Node, names: Names, faults: Faults) -> tuple[Condition, ...]:
    if not items_of(node):
        raise BridgeError("the condition is missing; write one, as in 'when: knobs cc 64'")
    conditions = []
    for item in items_of(node):
        with faults.at(item.place):
            conditions.append(_condition(text_of(item), names))
    return tuple(conditions)


def _condition(text: str, names: Names) -> Condition:
    rest = re.sub(r"(?i)^not\s+", "", text)
    what, equals, value = (part.strip() for part in rest.replace("==", "=", 1).partition("="))
    if sign := re.search("[<>]|!$", what):
        advice = "start the condition with 'not'" if sign[0] == "!" else _WRITE_A_SPAN
        raise BridgeError(f"a condition has no '{sign[0]}'; {advice}")
    if ".." in what:
        raise BridgeError("a condition is about one control; name one, or write a span as 'cc 1 = 0..63'")
    endpoint = names.endpoint(f"scene {value}" if what.lower() == "scene" else what)
    if not endpoint.kind.is_condition:
        raise BridgeError(f"{quoted(what)} has no value to test; name a control, a parameter or a scene")
    if endpoint.kind is ONE_SCENE:
        return Condition(endpoint, (endpoint.name, endpoint.name), rest != text)
    names.check_heard(endpoint)
    low, dots, high = value.partition("..")
    between = (low.strip(), (high if dots else low).strip()) if equals else None
    for end in between or ():
        values.check(names, endpoint, end, as_target=False)
    if endpoint.kind.fixed:
        if equals:
            raise BridgeError("this gives the program twice; write 'program 5' or 'program = 5..9'")
        between = (endpoint.kind.fixed(endpoint),) * 2
        endpoint = endpoint._replace(kind=PROGRAM, number=None)
    return Condition(endpoint, between, rest != text)

"""Checking the values that a mapping gives for its endpoints."""

import re

from bridge import limits
from bridge.faults import BridgeError, quoted
from bridge.files import words
from bridge.files.fields import text_of
from bridge.files.nodes import Items, Node
from bridge.mapping.endpoints import Names
from bridge.mapping.model import Endpoint
from bridge.mapping.scales import check_value, message_scale, parameter_of, raw_of, scene_scale, target_scale


def value_text(node: Node) -> str:
    """One value, or a group's values in a row."""
    text = " ".join(map(text_of, node.items)) if isinstance(node, Items) and node.items else text_of(node)
    if len(text) > limits.TEXT_LENGTH:
        raise BridgeError(f"these values are over the limit of {limits.TEXT_LENGTH:,} characters; give fewer")
    return text


def are_same(one: str, other: str) -> bool:
    try:
        return words.number(one) == words.number(other)
    except BridgeError:
        return words.fold(one) == words.fold(other)


def check_sent(names: Names, target: Endpoint, text: str) -> None:
    """As `check`, but OSC can carry text too, so long as that is not a number gone wrong."""
    if target.kind != "osc":
        check(names, target, text)
    elif re.fullmatch(r"[-+]?[0-9]+,[0-9]+", text):
        words.refuse_decimal_comma(text)
    elif re.fullmatch(rf"{words.NUMBER}( {words.NUMBER})+", text):
        raise BridgeError(f"an argument takes one value; give the second to '{target.port} {target.name} 2'")


def check(names: Names, endpoint: Endpoint, text: str, as_target: bool = True) -> None:
    if endpoint.kind == "parameter":
        check_value(parameter_of(names.port(endpoint.port), endpoint), text)
    elif endpoint.kind == "scene":
        scene_scale(tuple(names.scenes.values())).parse(text)
    else:
        try:
            raw_of((target_scale if as_target else message_scale)(endpoint), text)
        except BridgeError as error:
            if endpoint.kind in ("osc", "lfo") and "," not in text:
                raise BridgeError(f"{quoted(text)} is not a usable number; write one such as 0.5") from None
            raise BridgeError(f"{endpoint.what}: {error.message}") from None

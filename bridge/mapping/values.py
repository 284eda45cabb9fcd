"""Checking the values that a mapping gives for its endpoints."""

from bridge.faults import BridgeError, quoted
from bridge.files.fields import text_of
from bridge.files.nodes import Items, Node
from bridge.mapping.endpoints import Names
from bridge.mapping.model import Endpoint
from bridge.mapping.scales import SceneScale, check_value, message_scale, parameter_of, target_scale


def value_text(node: Node) -> str:
    """One value, or a group's values in a row."""
    return " ".join(map(text_of, node.items)) if isinstance(node, Items) and node.items else text_of(node)


def check(names: Names, endpoint: Endpoint, text: str, as_target: bool = True) -> None:
    if endpoint.kind == "parameter":
        check_value(parameter_of(names.port(endpoint.port), endpoint), text)
    elif endpoint.kind == "scene":
        SceneScale(tuple(names.scenes.values())).parse(text)
    else:
        try:
            (target_scale if as_target else message_scale)(endpoint).parse(text)
        except BridgeError as error:
            if endpoint.kind in ("osc", "lfo") and "," not in text:
                raise BridgeError(f"{quoted(text)} is not a usable number; write one such as 0.5") from None
            raise BridgeError(f"{endpoint.what}: {error.message}") from None

"""Lines of a mapping, written as a player would write them."""

import json
import re
from collections.abc import Mapping

from bridge.faults import BridgeError, Place
from bridge.mapping.endpoints import Names
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.ports import OscPort

# Plain even between braces. Words such as `on` and `010` need no quotes, as a mapping is read as text.
_PLAIN = re.compile(r"(?:[\w/+(]|-\S)(?:[\w ./+()%>'&-]*[\w./+()%>'&-])?")


def scalar(text: str) -> str:
    if _PLAIN.fullmatch(text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


def rule_text(source: str, target: str, options: Mapping[str, str]) -> str:
    """The options' values are YAML already."""
    keys = {"from": scalar(source), "to": scalar(target), **options}
    return "{" + ", ".join(f"{key}: {value}" for key, value in keys.items()) + "}"


def can_be_named(osc: Endpoint) -> bool:
    """A rule would refuse or misread an address that holds a space, a pattern or a run."""
    try:
        return Names({osc.port: OscPort(osc.port, Place(""))}).endpoints(str(osc)) == [osc]
    except BridgeError:
        return False


def travel(low: float, high: float) -> dict[str, str]:
    """The option that an OSC control needs if it does not run from 0 to 1."""
    return {} if (low, high) == (0, 1) or low == high else {"input": f"[{low:.7g}, {high:.7g}]"}

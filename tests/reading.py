"""What a reading gives, in forms that tests can compare."""

import pytest
from click.testing import CliRunner

from bridge.cli import cli
from bridge.devices.device import Device
from bridge.faults import BridgeError, Place
from bridge.files.words import fold
from bridge.mapping.options import OPTIONS, Options
from tests.desk import PORTS, mapping_of


def faults_of(text):
    """Each fault as `line:column: words`. With no ports of its own, the text's first line is line 1."""
    above = 0 if "ports:" in text else PORTS.count("\n") + text.startswith("- ")
    with pytest.raises(BridgeError) as caught:
        mapping_of(text)
    return [f"{f.place.line - above}:{f.place.column}: {f.message}" for f in caught.value.faults]


def command(*arguments, **more):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False, **more)


def meaning(thing):
    """A mapping, less where its parts stand in the file and the case of its words."""
    if isinstance(thing, Device):
        return thing.name
    if isinstance(thing, Options):
        thing = [getattr(thing, key) for key in OPTIONS]
    if isinstance(thing, dict):
        thing = list(thing.items())
    if isinstance(thing, tuple | list):
        return [meaning(part) for part in thing if not isinstance(part, Place)]
    return fold(thing) if isinstance(thing, str) and thing[:1] != "/" else thing

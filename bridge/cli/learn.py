import contextlib
import os
from pathlib import Path

import click

from bridge.cli.device_options import say
from bridge.cli.hearing import Roster, osc_option
from bridge.cli.options import backend_option
from bridge.faults import BridgeError


@click.command()
@click.argument("path", metavar="MAPPING", type=click.Path(path_type=Path))
@osc_option
@backend_option
def command(path: Path, osc: str | None, backend: str | None) -> None:
    """Write rules by moving a control and naming what it should change.

    Each rule is saved at once, and the rest of the file stays as it is. If there is no such file, one is
    started from what is plugged in.
    """
    from bridge.cli.lesson import Lesson
    from bridge.live.keyboard import Keyboard
    from bridge.live.listening import listening
    from bridge.mapping.loader import load_mapping
    from bridge.mapping.model import OscPort

    mapping = load_mapping(path) if os.path.lexists(path) else None
    roster = Roster(mapping.ports.values() if mapping else (), osc)
    needs_midi = not any(isinstance(port, OscPort) for port in roster.ports.values())
    with listening(backend, say, needs_midi) as ears, contextlib.suppress(EOFError):
        ears.naming = roster.inputs
        if not ears.open(roster.ports.values()) and not ears.system:
            raise BridgeError("there is nothing to listen to; see the lines above")
        ears.scan()
        lesson = Lesson(path, roster, ears, Keyboard())
        lesson.run(mapping or lesson.start_file())
    if os.path.exists(path):
        say(f"To play it: midi-bridge run {path}")

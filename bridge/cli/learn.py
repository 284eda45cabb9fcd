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
    from bridge.cli.first_mapping import start_mapping
    from bridge.cli.lesson import Lesson
    from bridge.live.binding import ignore
    from bridge.live.keyboard import Keyboard
    from bridge.live.listening import listening
    from bridge.mapping.loader import load_mapping

    keyboard = Keyboard()
    if not os.path.lexists(path):
        roster = Roster((), osc)
        with listening(backend, ignore, roster.needs_midi) as ears, contextlib.suppress(EOFError):
            ears.naming = roster.inputs
            ears.scan()
            start_mapping(path, roster, ears, keyboard)
        if not os.path.exists(path):
            raise BridgeError("no ports were chosen, so nothing was written")
    mapping = load_mapping(path)
    roster = Roster(mapping.ports.values(), osc)
    with listening(backend, say, roster.needs_midi) as ears, contextlib.suppress(EOFError):
        roster.listen(ears)
        Lesson(path, roster, ears, keyboard).run(mapping)
    say(f"To play it: midi-bridge run {path}")

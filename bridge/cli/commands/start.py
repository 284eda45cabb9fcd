import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bridge.cli.device_options import say
from bridge.cli.finding_gear import NoGear, write_starter
from bridge.cli.options import backend_option, priority_option
from bridge.cli.playing import play
from bridge.cli.playing_demo import play_demo
from bridge.cli.web_options import page_for, web_at_option, web_edit_option
from bridge.faults import ignore
from bridge.live.browser import open_in_browser

if TYPE_CHECKING:
    from bridge.web.access import Access

_USUAL_NAME = "rig.yaml"


@click.command()
@click.argument("path", metavar="[FILE]", required=False, type=click.Path(path_type=Path))
@click.option("--no-browser", is_flag=True, help="Print the page's link, and do not open it.")
@backend_option
@priority_option
@web_at_option
@web_edit_option
def command(
    path: Path | None,
    no_browser: bool,
    backend: str | None,
    no_priority: bool,
    web_at: "Access | None",
    web_edit: bool,
) -> None:
    """Find what is plugged in, write a mapping for it, and play.

    It opens the stage page, where rules can be changed. FILE is rig.yaml, unless another is named. If it
    exists, it is played as it is.
    """
    path = path or _usual_path()
    page = partial(
        page_for,
        web=True,
        web_at=web_at,
        web_edit=web_edit,
        on_ready=ignore if no_browser else open_in_browser,
    )
    if os.path.lexists(path):
        greeting = f"Playing {path}, which was there already. For a new mapping, give another name."
    else:
        try:
            greeting = write_starter(path, backend)
        except NoGear as nothing:
            for line in nothing.args:
                say(line)
            if not _wants_demo():
                sys.exit(1)
            return play_demo(None, None, page)
    play(path, backend, page, no_priority=no_priority, greeting=greeting)


def _usual_path() -> Path:
    """Started from an icon, a program may find itself in one of the system's folders."""
    here = Path(_USUAL_NAME)
    is_system = sys.platform == "win32" and Path.cwd().is_relative_to(os.environ.get("SYSTEMROOT", "?"))
    return here if here.exists() or (os.access(".", os.W_OK) and not is_system) else Path.home() / here


def _wants_demo() -> bool:
    if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty():
        return click.confirm("See the demo meanwhile? It needs no gear.", default=True, err=True)
    say("To see the bridge play with no gear: midi-bridge demo --web")
    return False

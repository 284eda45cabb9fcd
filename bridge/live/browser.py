"""Opening a link in the player's browser."""

import contextlib
import os
import sys

from bridge.live.own_process import spawn


def open_in_browser(link: str) -> None:
    """From a process of its own: the browser must not hold up the music, use the terminal or hear Ctrl-C."""
    has_screen = sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    )
    if has_screen:
        with contextlib.suppress(OSError):  # the link is printed too
            spawn("webbrowser", "-t", link, piped=False)

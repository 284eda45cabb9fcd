"""Opening a link in the player's browser."""

import contextlib
import os
import subprocess
import sys


def open_in_browser(link: str) -> None:
    """From a process of its own: the browser must not hold up the music, use the terminal or hear Ctrl-C."""
    has_screen = sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    )
    if has_screen:
        with contextlib.suppress(OSError):  # the link is printed too
            subprocess.Popen(
                [sys.executable, "-P", "-m", "webbrowser", "-t", link],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

"""Keeping the computer awake during a set. Playing MIDI does not count as using it."""

import contextlib
import logging
import os
import sys
import threading
from collections.abc import Iterator
from typing import Any

from bridge.faults import Say

_CLOSE_WAIT = 1.0


@contextlib.contextmanager
def kept_awake(say: Say) -> Iterator[None]:
    """The screen may still go dark. The desktop is asked from a thread, as it can be slow to answer."""
    import wakepy  # here, before anything plays

    logging.getLogger("wakepy").addHandler(logging.NullHandler())
    done = threading.Event()

    def hold() -> None:
        with contextlib.ExitStack() as held:
            try:
                held.enter_context(wakepy.keep.running(on_fail="error"))
            except Exception:  # it drives other programs, and the music must outlive whatever they do
                if _has_desktop():
                    say("the computer may fall asleep during the set; turn sleep off in its power settings")
            done.wait()

    thread = threading.Thread(target=hold, name="awake", daemon=True)
    thread.start()
    try:
        with _without_app_nap():
            yield
    finally:
        done.set()
        thread.join(_CLOSE_WAIT)


def _has_desktop() -> bool:
    """Without one, nothing puts Linux to sleep."""
    return sys.platform != "linux" or "XDG_CURRENT_DESKTOP" in os.environ


def _without_app_nap() -> Any:
    """macOS slows the timers of a program that it takes for idle, even while the computer is awake."""
    if sys.platform == "darwin":
        import appnope

        return appnope.nope_scope(reason="A set is playing")
    return contextlib.nullcontext()

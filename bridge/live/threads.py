"""The threads that carry messages: ours, and those on which a MIDI system calls us."""

import ctypes
import threading
from collections.abc import Callable


class MessageThread(threading.Thread):
    """`priority` ranks it above the threads that reload, draw and write."""

    def __init__(self, run: Callable[[], object], name: str) -> None:
        super().__init__(target=run, name=name, daemon=True)


def keep_thread_state() -> None:
    """Call once on a MIDI system's thread. Otherwise Python builds and frees a state for every callback."""
    ctypes.pythonapi.PyGILState_Ensure()

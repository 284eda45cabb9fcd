"""Typed or piped answers, read on a thread so that waiting for a control and for the keyboard can overlap."""

import contextlib
import sys
import threading
import time
from math import inf

from bridge.live import signals
from bridge.live.jobs.inbox import Inbox

_LONGEST = 1_000
_AHEAD, _REST = 100, 0.05  # lines, and the wait once so many are read
_END = "q"


class Keyboard:
    """The end of the input, or `q`, means that the player has finished."""

    def __init__(self) -> None:
        self._lines: Inbox[str] = Inbox()
        self._ahead: str | None = None
        self._is_terminal = bool(sys.stdin and sys.stdin.isatty())
        with signals.put_off():
            threading.Thread(target=self._read, name="keyboard", daemon=True).start()

    def _read(self) -> None:
        # Unbuffered, as Python cannot exit while a thread holds the lock of standard input's buffer.
        with contextlib.suppress(OSError), open(0, "rb", buffering=0, closefd=False) as typed:
            while line := typed.readline(_LONGEST):
                if (text := line.decode("utf-8-sig", errors="replace").strip()).lower() == _END:
                    break
                self._lines.put(text)
                while len(self._lines) >= _AHEAD:
                    time.sleep(_REST)
        self._lines.put(_END)

    def finished(self) -> bool:
        """Whether the player has finished. It does not wait, and drops what was typed unasked."""
        while self._ahead is None or (self._is_terminal and self._ahead != _END):
            self._ahead = self._lines.take(0)
            if self._ahead is None:
                break
        return self._ahead == _END

    def ask(self, question: str) -> str:
        """Raises EOFError once the player has finished."""
        print(question, end=" " if self._is_terminal else "\n", file=sys.stderr, flush=True)
        if self._ahead is None:
            self._ahead = self._lines.take(inf)
        if self._ahead == _END:
            raise EOFError
        answer, self._ahead = self._ahead, None
        return answer or ""

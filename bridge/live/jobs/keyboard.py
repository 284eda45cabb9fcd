"""Typed or piped answers, read on a thread so that waiting for a control and for the keyboard can overlap."""

import contextlib
import queue
import sys
import threading

_LONGEST = 1_000
_AHEAD = 100  # lines
_WAKE = 0.25  # on Windows, Ctrl-C does not end a wait


class Keyboard:
    """The end of the input, or `q`, means that the player has finished."""

    def __init__(self) -> None:
        self._lines: queue.Queue[str | None] = queue.Queue(_AHEAD)
        self._ahead: list[str | None] = []
        self._is_terminal = bool(sys.stdin and sys.stdin.isatty())
        threading.Thread(target=self._read, name="keyboard", daemon=True).start()

    def _read(self) -> None:
        # Unbuffered, as Python cannot exit while a thread holds the lock of standard input's buffer.
        with contextlib.suppress(OSError), open(0, "rb", buffering=0, closefd=False) as typed:
            while (line := typed.readline(_LONGEST)) and line.strip().lower() != b"q":
                self._lines.put(line.decode("utf-8-sig", errors="replace").strip())
        self._lines.put(None)

    def finished(self) -> bool:
        """Whether the player has finished. It does not wait, and drops what was typed unasked."""
        with contextlib.suppress(queue.Empty):
            while not self._ahead or (self._is_terminal and self._ahead != [None]):
                self._ahead = []
                self._ahead.append(self._lines.get_nowait())
        return self._ahead == [None]

    def ask(self, question: str) -> str:
        """Raises EOFError once the player has finished."""
        print(question, end=" " if self._is_terminal else "\n", file=sys.stderr, flush=True)
        while not self._ahead:
            with contextlib.suppress(queue.Empty):
                self._ahead.append(self._lines.get(timeout=_WAKE))
        if self._ahead[0] is None:
            raise EOFError
        return self._ahead.pop() or ""

"""Lines written from a thread of their own, so that a stalled pipe or a full disk holds nothing up."""

import contextlib
import os
import queue
import threading
import time

from bridge.faults import Say, ignore
from bridge.files.disk import reason

_LINES_KEPT = 100_000
_CLOSE_WAIT, _FULL_WAIT = 1.0, 0.02


class Writer:
    """It has no buffer, as a thread stuck in a buffered file would hang the exit."""

    def __init__(self, descriptor: int, encoding: str, failed: Say = ignore) -> None:
        self.broken = False
        # A copy, as standard error is silenced while a MIDI system is opened. `os.write` would garble all but
        # ASCII in Windows' console.
        self._file = open(os.dup(descriptor), "wb", buffering=0)  # noqa: SIM115 (its thread closes it)
        self._encoding, self._failed = encoding, failed
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._lost = 0
        self._thread = threading.Thread(target=self._write, name="writer", daemon=True)
        self._thread.start()

    def line(self, text: str) -> None:
        if self.broken:
            return
        if self._lines.qsize() >= _LINES_KEPT:
            self._lost += 1
            return
        if self._lost:
            self._lines.put(f"# {self._lost} lines are missing here, as they could not be written in time")
            self._lost = 0
        self._lines.put(text)

    def close(self) -> None:
        self._lines.put(None)
        self._thread.join(_CLOSE_WAIT)

    def _write(self) -> None:
        lines: list[str | None] = []
        while None not in lines:
            lines = [self._lines.get()]
            lines += [self._lines.get() for _ in range(min(self._lines.qsize(), 200))]
            text = "".join(f"{line}\n" for line in lines if line is not None)
            try:
                self._write_all(text.encode(self._encoding, "replace"))
            except OSError as error:
                self.broken = True
                self._failed(reason(error))
                break
        with contextlib.suppress(OSError):
            self._file.close()

    def _write_all(self, data: bytes) -> None:
        while data:
            if written := self._file.write(data):
                data = data[written:]
            else:  # some parents leave a pipe non-blocking, and it is only full
                time.sleep(_FULL_WAIT)

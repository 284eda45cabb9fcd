"""What `run` and `demo` show: a live view in a terminal, and plain lines anywhere else."""

import contextlib
import sys
import threading
from collections import deque
from collections.abc import Iterator
from typing import TextIO

from bridge.faults import Say, ignore
from bridge.live.runner import Runner
from bridge.live.writer import Writer

_REDRAW = 0.15
_SAID_KEPT = 1_000


def writer_for(stream: TextIO, failed: Say = ignore) -> Writer:
    return Writer(stream.fileno(), stream.encoding, failed)


class Console:
    """The player's terminal. `say` may be called from any thread, and never waits."""

    def __init__(self, wants_view: bool) -> None:
        self.has_view = wants_view and sys.stdout.isatty() and sys.stderr.isatty()
        self._plain = writer_for(sys.stderr)
        self._said: deque[str] | None = None

    def say(self, text: str) -> None:
        if (said := self._said) is not None:
            said.append(text)
        else:
            self._plain.line(text)

    @contextlib.contextmanager
    def showing(self, runner: Runner) -> Iterator[None]:
        done = threading.Event()
        self._said = deque(maxlen=_SAID_KEPT) if self.has_view else None
        thread = threading.Thread(target=self._draw, args=(runner, done), name="view", daemon=True)
        if self.has_view:
            thread.start()
        try:
            yield
        finally:
            done.set()
            if self.has_view:
                thread.join(1)
            self._plain.close()

    def _draw(self, runner: Runner, done: threading.Event) -> None:
        from rich.live import Live
        from rich.text import Text

        from bridge.cli.dashboard_view import View

        said, view = self._said, View(runner)
        assert said is not None
        try:
            with Live(auto_refresh=False, redirect_stdout=False, redirect_stderr=False) as live:
                ending = False
                while not ending:
                    ending = done.wait(_REDRAW)
                    if picture := view.picture_if_changed(*live.console.size, ending):
                        live.update(picture, refresh=True)
                    while said:
                        live.console.print(Text(said.popleft()), soft_wrap=True)
        except OSError:
            pass  # the terminal has gone
        finally:
            self._said = None

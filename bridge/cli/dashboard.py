"""What `run` and `demo` show: a live view in a terminal, and plain lines anywhere else."""

import contextlib
import queue
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TextIO

from bridge.faults import printable
from bridge.live import status
from bridge.live.runner import Runner
from bridge.live.writer import Writer

if TYPE_CHECKING:
    from rich.console import RenderableType

_REDRAW = 0.15
_VALUES_SHOWN, _BAR = 12, 24


def writer_for(stream: TextIO, failed: Callable[[str], None] = lambda why: None) -> Writer:
    return Writer(stream.fileno(), stream.encoding, failed)


class Console:
    """`say` may be called from any thread, and never waits."""

    def __init__(self, wants_view: bool) -> None:
        self.has_view = wants_view and sys.stdout.isatty() and sys.stderr.isatty()
        self._plain = writer_for(sys.stderr)
        self._said: queue.SimpleQueue[str] | None = None

    def say(self, text: str) -> None:
        if (said := self._said) is not None:
            said.put(text)
        else:
            self._plain.line(text)

    @contextlib.contextmanager
    def showing(self, runner: Runner) -> Iterator[None]:
        done = threading.Event()
        self._said = queue.SimpleQueue() if self.has_view else None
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

        said, view = self._said, _View(runner)
        assert said
        with (
            contextlib.suppress(OSError),
            Live(auto_refresh=False, redirect_stdout=False, redirect_stderr=False) as live,
        ):
            while True:
                ending = done.wait(_REDRAW)
                while not said.empty():
                    live.console.print(Text(said.get()), soft_wrap=True)
                if picture := view.picture_if_changed():
                    live.update(picture, refresh=True)
                if ending:
                    break
        self._said = None


class _View:
    def __init__(self, runner: Runner) -> None:
        self._runner, self._values = runner, status.Values(runner)
        self._latest: dict[tuple[str, str], status.Reading] = {}
        self._recency: dict[tuple[str, str], None] = {}
        self._counts: dict[str, int] = {}
        self._drawn: object = None

    def picture_if_changed(self) -> "RenderableType | None":
        for reading in self._values.changed():
            key = reading.port, reading.name
            if reading.position is not None or key in self._latest:
                self._latest[key] = reading  # a row keeps its place, so that the eye can follow it
                self._recency.pop(key, None)
                self._recency[key] = None
        for key in list(self._recency)[:-_VALUES_SHOWN]:
            del self._recency[key], self._latest[key]
        ports = status.ports(self._runner)
        lights = [(*port[:3], port.messages != self._counts.get(port.name, 0)) for port in ports]
        self._counts = {port.name: port.messages for port in ports}
        state = lights, self._runner.engine.scene, list(self._latest.values()), bool(self._runner.faults)
        changed, self._drawn = state != self._drawn, state
        return self._picture(lights) if changed else None

    def _picture(self, lights: list[tuple[str, str, str, bool]]) -> "RenderableType":
        from rich.console import Group
        from rich.table import Table
        from rich.text import Text

        engine, ports, values = self._runner.engine, Table.grid(padding=(0, 2)), Table.grid(padding=(0, 2))
        for name, what, trouble, busy in lights:
            light = (
                Text("missing", "bold red") if trouble else Text("playing" if busy else "ready  ", "green")
            )
            ports.add_row(light, Text(name, "bold"), Text(printable(what)))
        for reading in self._latest.values():
            filled = round((reading.position or 0) * _BAR)
            bar = Text.assemble(("━" * filled, "cyan"), ("─" * (_BAR - filled), "dim"))
            values.add_row(Text(f"{reading.port} {reading.label}"), bar, Text(reading.text or "unknown"))
        names = list(engine.mapping.scenes)
        scene = engine.scene
        heading = (
            Text.assemble(
                "\nscene  ", (scene, "bold yellow"), f"  ({names.index(scene) + 1} of {len(names)})"
            )
            if scene in names and scene
            else Text()
        )
        fault = Text(
            "the last save has faults, so the old rules are running\n" * bool(self._runner.faults), "red"
        )
        return Group(heading, ports, Text(), values, fault + Text("Ctrl-C stops", "dim"))

"""`run --record`: all that comes in, as event text that `simulate` can replay."""

import os
from collections.abc import Sequence
from pathlib import Path

from bridge import limits
from bridge.engine.engine import Engine
from bridge.engine.views import TraceEntry
from bridge.faults import BridgeError, Place, Say, printable
from bridge.files import guard
from bridge.files.disk import advice_for, reason
from bridge.live.writer import Writer
from bridge.replay.events import Event
from bridge.replay.narrator import Narrator
from bridge.replay.recordings import RELOADED

_LONGEST_REMARK = 1_000


class Recorder:
    def __init__(self, path: Path, engine: Engine, say: Say) -> None:
        try:
            if kept := guard.make_way(path, guard.RECORDING):
                say(printable(f"the last recording is now {kept}"))
            descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
        except OSError as error:
            advice = advice_for(error, "check that the folder exists and is yours")
            raise BridgeError(f"cannot record to it ({reason(error)}); {advice}", Place(str(path))) from None
        text = "{}: the recording has stopped ({}), and the music goes on; make room and start again"
        self._writer = Writer(descriptor, "utf-8", lambda why: say(printable(text.format(path, why))))
        os.close(descriptor)
        self._narrator, self._engine = Narrator(engine), engine
        self._ports = self._present_ports()
        self._has_begun = False

    def take(self, events: Sequence[TraceEntry]) -> None:
        if not self._has_begun:  # only now, so that a start that fails leaves no recording to keep
            self._has_begun = True
            self._writer.line(guard.RECORDING_HEADING)
        if changed := self._ports ^ (ports := self._present_ports()):
            self._ports = ports
            self._writer.line(" ".join([RELOADED, *sorted({name for name, _ in changed})]))
        for time, kind, port, detail in () if self._writer.broken else events:
            since = max(time - self._engine.started_at, 0)
            if kind == "scene":
                self._writer.line(printable(f"# scene {detail}"))
            elif kind in ("in", "cable") and isinstance(detail, tuple | str):
                self._writer.line(Event(since, port, detail).text())
            elif kind == "in":
                self._midi(since, port, bytes(detail))

    def _midi(self, time: float, port: str, data: bytes) -> None:
        """A MIDI system may hand over more at once than a line can hold."""
        for at in range(0, len(data), limits.SYSEX_BYTES):
            piece = data[at : at + limits.SYSEX_BYTES]
            remark = printable("; ".join(self._narrator.overhear(port, piece)))
            self._writer.line(Event(time, port, piece).text(remark[:_LONGEST_REMARK]))

    def _present_ports(self) -> set[tuple[str, type]]:
        return {(name, type(port)) for name, port in self._engine.mapping.ports.items()}

    def close(self) -> None:
        self._writer.close()

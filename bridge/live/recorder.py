"""`run --record`: all that comes in, as event text that `simulate` can replay."""

import os
from collections.abc import Sequence
from pathlib import Path

from bridge.engine.engine import Engine
from bridge.engine.views import TraceEntry
from bridge.faults import BridgeError, Place, Say, printable
from bridge.files import guard
from bridge.files.disk import reason
from bridge.live.writer import Writer
from bridge.replay.events import Event
from bridge.replay.narrator import Narrator


class Recorder:
    def __init__(self, path: Path, engine: Engine, say: Say) -> None:
        try:
            if kept := guard.make_way(path, guard.RECORDING):
                say(printable(f"the last recording is now {kept}"))
            descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
        except OSError as error:
            advice = "check that the folder exists and is yours"
            raise BridgeError(f"cannot record to it ({reason(error)}); {advice}", Place(str(path))) from None
        text = "{}: the recording has stopped ({}), and the music goes on; make room and start again"
        self._writer = Writer(descriptor, "utf-8", lambda why: say(printable(text.format(path, why))))
        os.close(descriptor)
        self._narrator, self._engine = Narrator(engine), engine

    def take(self, events: Sequence[TraceEntry]) -> None:
        for time, kind, port, detail in () if self._writer.broken else events:
            if kind == "scene":
                self._writer.line(printable(f"# scene {detail}"))
            elif kind in ("in", "cable"):
                payload = detail if isinstance(detail, tuple | str) else bytes(detail)
                remark = printable("; ".join(self._narrator.overhear(port, payload)))
                if payload:
                    since = max(time - self._engine.started_at, 0)
                    self._writer.line(Event(since, port, payload).text(remark))

    def close(self) -> None:
        self._writer.close()

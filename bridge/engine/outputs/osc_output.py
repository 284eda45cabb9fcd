"""Sending to an OSC port, and the values last sent there."""

from collections.abc import Hashable

from bridge.engine.context import Cell, Context
from bridge.engine.views import OscSend
from bridge.faults import ignore
from bridge.mapping.ports import OscPort


class OscOutput:
    def __init__(self, context: Context, port: OscPort) -> None:
        self.context, self.port = context, port
        self.send: OscSend = ignore
        self._cells: dict[tuple[str, int], Cell] = {}

    def cell(self, address: str, argument: int) -> Cell:
        return self._cells.setdefault((address, argument), Cell())

    def plug(self, send: OscSend) -> None:
        def noting(packet: bytes, *, but: Hashable | None = None) -> None:
            send(packet, but=but)
            self.context.note("out", self.port.name, (packet, but))

        self.send = send if self.context.trace is None else noting

    def unplug(self) -> None:
        self.send = ignore

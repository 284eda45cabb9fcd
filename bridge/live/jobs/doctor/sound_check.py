"""Going round the ports: a mapping's, or all that the system has."""

import contextlib
from collections.abc import Generator, Iterator
from pathlib import Path

from bridge.devices.library import built_in_names, load_device
from bridge.faults import BridgeError, FileFaults, Place
from bridge.live.jobs.doctor.findings import PROBLEM, WARNING, Finding, Section
from bridge.live.jobs.doctor.midi_check import check_mapped, check_unmapped
from bridge.live.jobs.doctor.osc_check import check_osc
from bridge.live.jobs.doctor.roles import Role, role_of
from bridge.live.jobs.doctor.switchboard import Switchboard
from bridge.live.midi.port_names import Direction, SystemPort
from bridge.live.midi.port_rows import device_in, rows_of
from bridge.live.midi.system import MidiSystem
from bridge.mapping.advice import warnings_for
from bridge.mapping.loader import load_mapping
from bridge.mapping.model import Mapping
from bridge.mapping.needs import needs_of
from bridge.mapping.ports import MidiPort, OscPort

_SYSTEM = "The MIDI system"


class SoundCheck:
    def __init__(self, path: Path | None, backend: str | None) -> None:
        self.path, self._wanted_backend = path, backend
        self.mapping: Mapping | None = None
        self.backend = ""  # the one that was opened
        self.listed: dict[Direction, list[SystemPort]] = {}

    def sections(self) -> Generator[Section, None, None]:
        """Each as soon as it is known."""
        with contextlib.ExitStack() as opened:
            yield from self._of_mapping(self.path, opened) if self.path else self._of_system(opened)

    def _open(self, opened: contextlib.ExitStack) -> Switchboard:
        board = Switchboard(opened.enter_context(MidiSystem(self._wanted_backend, None)))
        self.backend, self.listed = board.system.backend, board.listed
        return board

    def _of_mapping(self, path: Path, opened: contextlib.ExitStack) -> Iterator[Section]:
        try:
            self.mapping = mapping = load_mapping(path)
        except BridgeError as error:
            faults = error.faults if isinstance(error, FileFaults) else [error]
            title = "The mapping (no port is checked until it is mended)"
            yield Section(title, [Finding(PROBLEM, str(fault)) for fault in faults])
            return
        if warnings := [str(warning).replace("warning: ", "", 1) for warning in warnings_for(mapping)]:
            yield Section("The mapping", [Finding(WARNING, text) for text in warnings])
        board, needs = None, needs_of(mapping)
        roles = {
            n: role_of(port, mapping, needs)
            for n, port in mapping.ports.items()
            if isinstance(port, MidiPort)
        }
        try:
            board = self._open(opened) if roles else None
        except BridgeError as error:
            stops = any(role.level == PROBLEM for role in roles.values())
            yield Section(_SYSTEM, [Finding(PROBLEM if stops else WARNING, str(error))])
        for name, port in mapping.ports.items():
            if isinstance(port, OscPort):
                yield check_osc(port)
            elif board:
                yield check_mapped(board, roles[name])

    def _of_system(self, opened: contextlib.ExitStack) -> Iterator[Section]:
        try:
            board = self._open(opened)
        except BridgeError as error:
            yield Section(_SYSTEM, [Finding(PROBLEM, str(error))])
            return
        if not (rows := rows_of(board.listed)):
            advice = "plug a device in and switch it on, or try another --backend"
            yield Section(_SYSTEM, [Finding(PROBLEM, f"there are no MIDI ports on {self.backend}; {advice}")])
        for row in rows:
            port = MidiPort(row.name, Place(""))
            if name := device_in(row.name, built_in_names()):
                device = load_device(name)
                port = port._replace(device=device, pace=device.facts.pace)
            yield check_unmapped(board, Role(port), row)

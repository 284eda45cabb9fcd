"""Opening and closing ports on ALSA, CoreMIDI and WinMM."""

import contextlib
import re
from pathlib import Path

from bridge.faults import BridgeError, ignore, quoted
from bridge.live.midi.binding import Receiver, RtMidiClient, Sender
from bridge.live.midi.driver import DriverError, End, link_name, vanished
from bridge.live.midi.port_names import NOUNS, OPPOSITE, Direction, SystemPort, system_ports

_ALSA_CLIENTS = Path("/proc/asound/seq/clients")


class RtMidiDriver:
    trouble: str | None = None

    def __init__(self, backend: str, client: str) -> None:
        self._backend, self._client = backend, client
        # Kept for life: a client for each listing would use up ALSA's few.
        self._scanners = {
            direction: RtMidiClient(direction, backend, link_name(), ignore) for direction in OPPOSITE
        }
        self._closers: dict[End, contextlib.ExitStack] = {}
        self._link_names: dict[End, str] = {}

    def names(self, direction: Direction) -> list[str]:
        return self._scanners[direction].names()

    def refresh(self) -> None:
        """These systems have no server to lose."""

    def open(self, end: End) -> None:
        with contextlib.ExitStack() as closer:
            closer.callback(setattr, end, "send", ignore)  # RtMidi's object lives while anyone holds that
            if isinstance(end.far, str):
                self._make_virtual(end, end.far, closer)
            else:
                self._connect(end, end.far, closer)
            self._closers[end] = closer.pop_all()

    def _client_for(self, end: End, name: str, closer: contextlib.ExitStack) -> RtMidiClient:
        client = (Receiver if end.direction == "in" else Sender)(self._backend, name, end)
        closer.callback(client.close)
        return client

    def _make_virtual(self, end: End, name: str, closer: contextlib.ExitStack) -> None:
        self._client_for(end, self._client, closer).open(None, name)
        end.own_name = name

    def _connect(self, end: End, port: SystemPort, closer: contextlib.ExitStack) -> None:
        index = self._index(end.direction, port)
        try:
            self._open_at(index, end, port, closer)
        except DriverError:
            self._index(end.direction, port)
            raise BridgeError(
                f"the MIDI {NOUNS[end.direction]} {quoted(port.name)} is probably in use by another program; "
                "close that program, or turn the port off in its settings"
            ) from None
        if self._index(end.direction, port) != index:  # so the index may have meant another port
            raise BridgeError(f"the MIDI ports changed while {quoted(port.name)} was opening; try again")

    def _open_at(self, index: int, end: End, port: SystemPort, closer: contextlib.ExitStack) -> None:
        name = self._link_names[end] = link_name()
        closer.callback(self._link_names.pop, end)
        self._client_for(end, name, closer).open(index, end.label)

    def _index(self, direction: Direction, port: SystemPort) -> int:
        keys = [each.key for each in system_ports(self.names(direction), self._backend)]
        if port.key not in keys:
            raise vanished(direction, port)
        return keys.index(port.key)

    def connected(self, end: End) -> bool:
        return True

    def release(self, end: End) -> None:
        self._closers.pop(end).close()

    def close(self) -> None:
        for scanner in self._scanners.values():
            scanner.close()


class AlsaDriver(RtMidiDriver):
    def _make_virtual(self, end: End, name: str, closer: contextlib.ExitStack) -> None:
        """Only its number tells it from another bridge's."""
        before = self.names(OPPOSITE[end.direction])
        super()._make_virtual(end, name, closer)
        new = [each for each in self.names(OPPOSITE[end.direction]) if each not in before]
        end.own_name = next((each for each in new if each.startswith(f"{self._client}:{name[:15]}")), name)

    def connected(self, end: End) -> bool:
        """A device replugged under its old number is listed as before, but has lost its subscribers."""
        if isinstance(end.far, str):
            return True
        try:
            table = _ALSA_CLIENTS.read_text(errors="replace")
        except OSError:
            return True
        ours = next((part for part in table.split("\nClient ") if f'"{self._link_names[end]}"' in part), None)
        address = end.far.full_name.rpartition(" ")[2]
        return ours is None or bool(re.search(rf"Connect(ed From|ing To):.* {address}\b", ours))


class CoreMidiDriver(RtMidiDriver):
    def _make_virtual(self, end: End, name: str, closer: contextlib.ExitStack) -> None:
        from bridge.live.midi import core_midi

        plain = core_midi.in_ascii(name)
        super()._make_virtual(end, plain, closer)
        if plain != name and core_midi.rename(end.direction, plain, name):
            end.own_name = name


class WinMmDriver(RtMidiDriver):
    def _make_virtual(self, end: End, name: str, closer: contextlib.ExitStack) -> None:
        raise BridgeError(
            f"Windows has no virtual ports; make a port called {quoted(name)} with a loopback driver "
            "such as loopMIDI, and write 'midi:' in place of 'virtual:'"
        )

    def _open_at(self, index: int, end: End, port: SystemPort, closer: contextlib.ExitStack) -> None:
        from bridge.live.midi import winmm

        end.dies_of_failure = True  # here, that is the only sign of a replug between two scans
        if end.direction == "out" and winmm.has_output(index, port.name):
            output = winmm.WindowsOutput(index, end.send_failed)
            closer.callback(output.close)
            end.send = output.send
        else:
            super()._open_at(index, end, port, closer)
        if end.direction == "out":
            thread = winmm.SysexThread(end, end.send)
            closer.callback(thread.close)
            end.send = thread.send

"""A whole rig on a virtual clock: emulators and cables behind the stand-in for Windows' or macOS's ports."""

from math import inf

from bridge.devices.emulator import Emulator
from bridge.devices.habits import Cabled, read_habits
from bridge.devices.library import load_device
from bridge.live import clock
from bridge.live.jobs.doctor.switchboard import Switchboard
from bridge.live.midi.binding import Receiver
from tests.commands import run
from tests.live.midi.stand_in import StandIn


class Gear:
    """An instrument. It hears what `passes`, and what it sends goes through `returns` to the port `back`."""

    def __init__(self, cabled, port):
        self.cabled, self.port, self.back = cabled, port, port
        self.passes = lambda message: True
        self.returns = lambda message: [message]


class Rig:
    def __init__(self, monkeypatch, folder, backend="coremidi"):
        self.system, self.time, self.folder, self._gear = (
            StandIn(backend).install(monkeypatch),
            0.0,
            folder,
            [],
        )
        monkeypatch.setattr(clock, "now", lambda: self.time)
        monkeypatch.setattr(Switchboard, "_next", lambda board, timeout: self._next(board, timeout))
        monkeypatch.setattr(Receiver, "_wait_for_thread", lambda _: None)

    def port(self, name, directions=("in", "out")):
        port = self.system.plug(name, directions)
        port.on_message = lambda message: self._deliver(port, message)
        return port

    def plug(self, name, *habits, on=None, firmware="", unit=0x10):
        """On a port of its own name, unless `on` is another name, or a port."""
        device = load_device(str(name))
        emulator = Emulator(device.at_firmware(firmware) if firmware else device, unit)
        port = self.port(on or device.name) if isinstance(on, str | None) else on
        self._gear.append(Gear(Cabled(emulator, read_habits(habits), self.time), port))
        return self._gear[-1]

    def _deliver(self, port, message):
        for gear in self._gear:
            if gear.port is port and gear.passes(message):
                gear.cabled.receive(message, self.time)

    def _next(self, board, timeout):
        end = self.time + timeout
        while not board._sysex:
            gear = min(self._gear, key=lambda each: each.cabled.due, default=None)
            if (gear.cabled.due if gear else inf) > end:
                self.time = end
                return None
            self.time = max(self.time, gear.cabled.due)
            gear.back.play(*gear.returns(gear.cabled.take()))
        return board._sysex.take(0)

    def doctor(self, ports=None, rules="", *arguments, more=""):
        """The result has the text of its findings in `ok`, `warning` and `PROBLEM`, and its `seconds`."""
        if ports is not None:
            (path := self.folder / "set.yaml").write_text(f"ports: {{{ports}}}\nrules: [{rules}]\n{more}")
            arguments = path, *arguments
        start, result = self.time, run("doctor", *arguments)
        lines = result.stdout.replace("\n" + " " * 11, " ").splitlines()
        for level in "ok", "warning", "PROBLEM":
            setattr(result, level, "\n".join(line[11:] for line in lines if line.startswith(f"  {level} ")))
        result.seconds = self.time - start
        assert result.exit_code == bool(result.PROBLEM), result.output
        assert not self.system.clients, "a port was left open"
        return result

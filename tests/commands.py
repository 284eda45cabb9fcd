"""The commands run in this process, with an emulator on the other end of the cable and a virtual clock."""

import contextlib
from collections import deque

from click.testing import CliRunner

from bridge.cli import cli
from bridge.devices.emulator import Emulator
from bridge.devices.library import load_device
from bridge.live.jobs import lines


def run(*arguments, input=None):
    return CliRunner().invoke(cli, [str(each) for each in arguments], input=input, catch_exceptions=False)


def output(*arguments, input=None):
    result = run(*arguments, input=input)
    assert result.exit_code == 0, result.stderr
    return result.stdout.splitlines()


def refusal(*arguments, input=None):
    result = run(*arguments, input=input)
    assert result.exit_code == 1, result.output
    return result.stderr


def split(data):
    return [part + b"\xf7" for part in data.split(b"\xf7")[:-1]]


class Cable:
    """`passes` may lose a message on its way out, and `returns` may change the replies to one."""

    def __init__(self, emulator):
        self.emulator, self.time, self.sent = emulator, 0.0, []
        self.passes = lambda message: True
        self.returns = lambda message, replies: replies
        self._back = deque()

    def now(self):
        return self.time

    def send(self, message):
        self.sent.append(message)
        replies = self.emulator.receive(message, self.time) if self.passes(message) else []
        self._back.extend(self.returns(message, replies))

    def receive(self, timeout):
        if self._back:
            return self._back.popleft()
        self.time += timeout
        return None

    @property
    def writes(self):
        frames = map(self.emulator.device.model.parse, self.sent)
        return [m for m, frame in zip(self.sent, frames, strict=True) if frame and frame.command == 0x12]


def plug_in(monkeypatch, name, firmware="", **options):
    device = load_device(str(name))
    cable = Cable(Emulator(device.at_firmware(firmware) if firmware else device, **options))
    monkeypatch.setattr(lines, "system_line", lambda *_, **__: contextlib.nullcontext(cable))
    return cable

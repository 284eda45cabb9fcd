"""Other programs, the installed command among them: starting them, reading them and ending them."""

import contextlib
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading

from tests import ON_WINDOWS, windows
from tests.waiting import PATIENCE, wait_for

COMMAND = shutil.which("midi-bridge", path=sysconfig.get_path("scripts")) or "midi-bridge"


def tied_to_us(command):
    """So that a test run which is killed leaves nothing behind."""
    return ["setpriv", "--pdeathsig", "TERM", *command] if shutil.which("setpriv") else list(command)


def end_process(process, how=signal.SIGTERM, seconds=PATIENCE):
    if not ON_WINDOWS:
        process.send_signal(how)
    elif process.poll() is None:
        windows.console_event(process, windows.CTRL_C if how == signal.SIGINT else windows.CTRL_BREAK)
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        process.kill()
        return process.wait()


class Program:
    """A running program. `out` and `err` are the lines that it has printed so far."""

    def __init__(self, *command, stdout=subprocess.PIPE, **options):
        self.process = subprocess.Popen(
            tied_to_us(map(str, command)),
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            **options,
        )
        self.pid, self.out, self.err = self.process.pid, [], []
        self._readers = [
            threading.Thread(target=self._read, args=pair, daemon=True)
            for pair in ((self.process.stdout, self.out), (self.process.stderr, self.err))
            if pair[0]
        ]
        for reader in self._readers:
            reader.start()

    @staticmethod
    def _read(pipe, lines):
        with pipe:
            for line in pipe:
                lines.append(line.rstrip("\n"))

    @property
    def text(self):
        return "\n".join(self.out + self.err)

    def wait_for_text(self, text, times=1):
        wait_for(lambda: self.text.count(text) >= times, what=lambda: f"{text!r} in:\n{self.text}")

    def type(self, line):
        print(line, file=self.process.stdin, flush=True)

    def wait(self, seconds=PATIENCE):
        """Its exit status, once all of its output is in."""
        status = self.process.wait(seconds)
        for reader in self._readers:
            reader.join(seconds)
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        assert "please report" not in self.text, f"the bridge caught an error of its own:\n{self.text}"
        return status

    def stop(self, how=signal.SIGTERM):
        """Its exit status, which is -9 if it hung and had to be killed."""
        end_process(self.process, how)
        return self.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


def midi_bridge(*arguments, **options):
    """Start the installed command. On Windows that is only a launcher, which events would not get past."""
    return Program(*((sys.executable, "-m", "bridge") if ON_WINDOWS else (COMMAND,)), *arguments, **options)

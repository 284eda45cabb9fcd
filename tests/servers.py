"""The servers that a studio can run on: a private jackd, or the PipeWire of `with-pipewire`."""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

from bridge.faults import ignore
from bridge.live import priority
from tests.programs import end_process, tied_to_us
from tests.waiting import wait_for

RATE = 48_000
NAME = "midi-bridge-studio"
SHARED_MEMORY = Path("/dev/shm")
ON_PIPEWIRE = "PIPEWIRE_CTL" in os.environ


def with_own_jack(program):
    """A command that gives the program a /dev/shm of its own, so that its studios need not take turns with
    others'. Where the system allows no such thing, it is just the program."""
    script = f'mount -t tmpfs tmpfs {SHARED_MEMORY} && exec "$@"'
    for user in ([], ["--map-root-user"]) if shutil.which("unshare") else ():  # the second forbids real time
        wrapper = ["unshare", *user, "--mount", "sh", "-c", script, "sh"]
        if not subprocess.run([*wrapper, "true"], capture_output=True).returncode:
            return [*wrapper, program]
    return [program]


class Jackd:
    """Synchronous unless `as_on_stage`, so that on a busy machine a late cycle delays and drops nothing."""

    def __init__(self, period, as_on_stage):
        mode = "-R" if as_on_stage else "-r -S"
        self._command = f"jackd -n {NAME} {mode} -t 500 -p 256 -d dummy -r {RATE} -p {period}".split()
        self._process = None
        self.settings = {"JACK_DEFAULT_SERVER": NAME, "JACK_NO_AUDIO_RESERVATION": "1"}

    @contextlib.contextmanager
    def claimed(self):
        """A user's JACK servers share a database and socket names, and crash each other's clients."""
        import fcntl

        def our_turn():
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(self._claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
                return True

        path = SHARED_MEMORY / f"{NAME}-{os.getuid()}.lock"
        with path.open("w") as self._claim:
            wait_for(our_turn, 600, f"the studio that holds {path} to close")
            try:
                yield
            finally:
                self._sweep()

    def start(self):
        self._sweep()
        self._launch()

    def _launch(self):
        self._process = subprocess.Popen(
            tied_to_us(self._command),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[self._claim.fileno()],
            start_new_session=True,
        )

    def retry(self):
        if self._process.poll() is not None:  # a killed server keeps its name until it has been reaped
            time.sleep(0.2)
            self._launch()

    def stop(self, how):
        if self._process:
            end_process(self._process, how, 5)

    def _sweep(self):
        for leftover in SHARED_MEMORY.glob(f"jack*_{NAME}_*"):
            leftover.unlink(missing_ok=True)


class PipeWire:
    """It skips a cycle that is late. So it and the gear have priority, where the system allows."""

    def __init__(self, period, _as_on_stage):
        self.settings = {"PIPEWIRE_LATENCY": f"{period}/{RATE}"}

    def claimed(self):
        return priority.raised(ignore)

    def start(self):
        control = Path(os.environ["PIPEWIRE_CTL"])
        subprocess.run([control, "start"], check=True)
        subprocess.run(
            ["chrt", "-afp", "80", control.with_name("pid").read_text().strip()], capture_output=True
        )

    def retry(self):
        """`start` has waited for it."""

    def stop(self, how):
        subprocess.run([os.environ["PIPEWIRE_CTL"], "stop" if how == signal.SIGTERM else "kill"], check=True)

"""A private JACK server, and whatever a test plugs into it or starts beside it.

    with Studio() as studio:
        knobs, synth = studio.source("knobs"), studio.sink("TB-3")
        bridge = studio.run("run", "rig.yaml", "--backend", "jack")
        wait_for(lambda: knobs.connected and synth.connected)
        knobs.send("B0 4A 7F")
        synth.wait(1)

The benchmarks use this too, so it does without pytest. Linux only.
"""

import contextlib
import fcntl
import os
import shutil
import signal
import subprocess
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import jack

from tests.gear import Instrument, Sink, Source, Thru, close_client
from tests.programs import COMMAND, Program, end_process, tied_to_us
from tests.tablet import Tablet
from tests.waiting import wait_for

RATE = 48_000
SERVER_NAME = "midi-bridge-studio"
SHARED_MEMORY = Path("/dev/shm")


def with_own_jack(program):
    """A command that gives the program a /dev/shm of its own, so that its studios need not take turns with
    others'. Where the system allows no such thing, it is just the program."""
    script = f'mount -t tmpfs tmpfs {SHARED_MEMORY} && exec "$@"'
    wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
    works = shutil.which("unshare") and not subprocess.run([*wrapper, "true"], capture_output=True).returncode
    return [*wrapper, program] if works else [program]


class Studio:
    """A JACK server for this process and its children, and whatever is plugged into it. One at a time."""

    def __init__(self, period=128):
        self.name, self.period = SERVER_NAME, period
        self.server = None
        self._gear, self._programs = [], []

    def __enter__(self):
        jack.set_error_function(lambda _: None)
        jack.set_info_function(lambda _: None)
        with contextlib.ExitStack() as undo:
            claim = SHARED_MEMORY / f"{self.name}-{os.getuid()}.lock"
            self._claim = undo.enter_context(claim.open("w"))
            wait_for(self._our_turn, 600, f"the studio that holds {claim} to close")
            settings = {
                "JACK_DEFAULT_SERVER": self.name,
                "JACK_NO_START_SERVER": "1",
                "JACK_NO_AUDIO_RESERVATION": "1",
            }
            undo.callback(os.environ.update, {key: os.environ[key] for key in settings if key in os.environ})
            for key, value in settings.items():
                os.environ[key] = value
                undo.callback(os.environ.pop, key, None)
            undo.callback(self._clear_away)
            self.start_server()
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_):
        self._undo.close()

    def _our_turn(self):
        """A user's JACK servers share a database and socket names, and crash each other's clients."""
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(self._claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True

    def start_server(self):
        self._sweep()
        self._launch()
        wait_for(self._answers, what=f"this to start: {' '.join(self.server.args)}")

    def _launch(self):
        # Synchronous, so that on a busy machine a late cycle delays messages and drops none.
        command = f"jackd -n {self.name} -r -S -t 500 -p 256 -d dummy -r {RATE} -p {self.period}"
        self.server = subprocess.Popen(
            tied_to_us(command.split()),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[self._claim.fileno()],
            start_new_session=True,
        )

    def _answers(self):
        if self.server.poll() is not None:  # a killed server keeps its name until it has been reaped
            time.sleep(0.2)
            self._launch()
        with contextlib.suppress(jack.JackError):
            # Kept open: a client that closes just as another program opens its first can stall jackd.
            self._probe = jack.Client(f"probe-{os.getpid()}", no_start_server=True)
            self._keep(SimpleNamespace(close=partial(close_client, self._probe)))
            return True

    def stop_server(self, how=signal.SIGTERM):
        """Unplugs the gear first; programs are left running."""
        while self._gear:
            self._gear.pop().close()
        if self.server:
            end_process(self.server, how, 5)

    def _clear_away(self):
        with contextlib.ExitStack() as stack:  # each step is taken, even if a program's `stop` raises
            for step in self._sweep, self.stop_server, *(each.stop for each in reversed(self._programs)):
                stack.callback(step)

    def _sweep(self):
        for leftover in SHARED_MEMORY.glob(f"jack*_{self.name}_*"):
            leftover.unlink(missing_ok=True)

    def _keep(self, gear):
        self._gear.append(gear)
        return gear

    def source(self, name, per_cycle=1):
        return self._keep(Source(name, per_cycle))

    def sink(self, name):
        return self._keep(Sink(name))

    def instrument(self, name, per_cycle=1):
        return self._keep(Instrument(name, per_cycle))

    def thru(self, name):
        return self._keep(Thru(name))

    def tablet(self):
        return self._keep(Tablet())

    def start(self, *command, **options):
        """Any program; it is stopped before the server is."""
        self._programs.append(Program(*command, **options))
        return self._programs[-1]

    def run(self, *arguments, **options):
        """The installed `midi-bridge` command."""
        return self.start(COMMAND, *arguments, **options)

    def port_names(self):
        return [port.name for port in self._probe.get_ports(is_midi=True)]

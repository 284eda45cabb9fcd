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
import os
import signal
import sys
from functools import partial
from types import SimpleNamespace

import jack

from tests.gear import Instrument, Sink, Source, Thru, close_client, unplugged
from tests.programs import COMMAND, Program
from tests.servers import ON_PIPEWIRE, Jackd, PipeWire
from tests.tablet import Tablet
from tests.waiting import wait_for


class Studio:
    """A server for this process and its children, and whatever is plugged into it. One at a time."""

    def __init__(self, period=128, as_on_stage=False):
        self.period = period
        self._server = (PipeWire if ON_PIPEWIRE else Jackd)(period, as_on_stage)
        self._gear, self._programs = [], []

    def __enter__(self):
        jack.set_error_function(lambda _: None)
        jack.set_info_function(lambda _: None)
        with contextlib.ExitStack() as undo:
            undo.enter_context(self._server.claimed())
            settings = self._server.settings | {"JACK_NO_START_SERVER": "1"}
            undo.callback(os.environ.update, {key: os.environ[key] for key in settings if key in os.environ})
            for key, value in settings.items():
                os.environ[key] = value
                undo.callback(os.environ.pop, key, None)
            undo.callback(sys.setswitchinterval, sys.getswitchinterval())
            sys.setswitchinterval(0.0002)  # each piece of gear needs the GIL in every cycle
            undo.callback(self._clear_away)
            self.start_server()
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_):
        self._undo.close()

    def start_server(self):
        self._server.start()
        wait_for(self._answers, what="the server to start")

    def _answers(self):
        self._server.retry()
        with contextlib.suppress(jack.JackError):
            # Kept open: a client that closes just as another program opens its first can stall jackd.
            self._probe = jack.Client(f"probe-{os.getpid()}", no_start_server=True)
            self._keep(SimpleNamespace(close=partial(close_client, self._probe)))
            return True

    def stop_server(self, how=signal.SIGTERM):
        """Unplugs the gear first; programs are left running."""
        while self._gear:
            self._gear.pop().close()
        self._server.stop(how)
        while unplugged:
            unplugged.popitem()[1].client.close()

    def _clear_away(self):
        with contextlib.ExitStack() as stack:  # each step is taken, even if a program's `stop` raises
            for step in self.stop_server, *(each.stop for each in reversed(self._programs)):
                stack.callback(step)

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

    def on_xrun(self, call):
        """From now on, called for each cycle that ends too late."""
        client = jack.Client("xruns", no_start_server=True)
        self._keep(SimpleNamespace(close=partial(close_client, client)))
        client.set_xrun_callback(call)
        client.activate()

    def port_names(self):
        return [port.name for port in self._probe.get_ports(is_midi=True)]

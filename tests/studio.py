"""A studio with no gear in it: real MIDI ports on a private JACK server, a tablet, and the installed command.

    with Studio() as studio:
        knobs, synth = studio.source("knobs"), studio.sink("TB-3")
        bridge = studio.run("run", "rig.yaml", "--backend", "jack")
        wait_for(lambda: knobs.connected and synth.connected)
        knobs.send("B0 4A 7F")
        synth.wait(1)

Sources and sinks need the GIL in every cycle, so the bridge's own port layer belongs in another process.
The benchmarks use this too, so it does without pytest. Linux only.
"""

import contextlib
import fcntl
import os
import shutil
import signal
import socket
import struct
import subprocess
import sys
import threading
import time
from collections import deque
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import jack

RATE = 48_000
PATIENCE = 30  # seconds; only a failing test waits this long
SERVER_NAME = "midi-bridge-studio"
SHARED_MEMORY = Path("/dev/shm")
COMMAND = shutil.which("midi-bridge", path=Path(sys.executable).parent) or "midi-bridge"


def wait_for(condition, seconds=PATIENCE, what="the condition"):
    """The condition's first true value. `what` may be a function, to describe the state at the end."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what() if callable(what) else what}")
        time.sleep(0.005)
    return value


def with_own_jack(program):
    """A command that gives the program a /dev/shm of its own, so that its studios need not take turns with
    others'. Where the system allows no such thing, it is just the program."""
    script = f'mount -t tmpfs tmpfs {SHARED_MEMORY} && exec "$@"'
    wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
    works = shutil.which("unshare") and not subprocess.run([*wrapper, "true"], capture_output=True).returncode
    return [*wrapper, program] if works else [program]


def free_udp_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        return udp.getsockname()[1]


def _tied_to_us(command):
    """So that a test run which is killed leaves nothing behind."""
    return ["setpriv", "--pdeathsig", "TERM", *command] if shutil.which("setpriv") else list(command)


def _end(process, how=signal.SIGTERM, seconds=PATIENCE):
    process.send_signal(how)
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        process.kill()
        return process.wait()


class Program:
    """A running program. `out` and `err` are the lines that it has printed so far."""

    def __init__(self, *command, stdout=subprocess.PIPE, **options):
        self.process = subprocess.Popen(
            _tied_to_us(map(str, command)),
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
        _end(self.process, how)
        return self.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


def midi_bridge(*arguments, **options):
    """Start the installed command."""
    return Program(COMMAND, *arguments, **options)


def _close(client):
    """libjack cancels a client's thread to close it, and hangs for ever if that thread is just then taking
    news of another client. So wait until this process's other threads are asleep."""

    def others_sleep():
        others = (
            each for each in Path("/proc/self/task").iterdir() if int(each.name) != threading.get_native_id()
        )
        with contextlib.suppress(OSError):  # a thread has just ended
            return all((each / "stat").read_text().rpartition(") ")[2][0] == "S" for each in others)

    with contextlib.suppress(TimeoutError):
        wait_for(others_sleep, 1)
    client.close()


class Event(NamedTuple):
    nanoseconds: int  # by time.time_ns(), as the tablet's are
    frame: int
    message: bytes


class _Gear:
    """A JACK client with a MIDI output called `out`, an input called `in`, or both."""

    def __init__(self, name, plays, listens, per_cycle=1):
        self.per_cycle = per_cycle
        self.waiting, self.sent, self.received = deque(), [], []
        self.client = jack.Client(name, no_start_server=True)
        self._out = self.client.midi_outports.register("out") if plays else None
        self._in = self.client.midi_inports.register("in") if listens else None
        self._closed = False
        self.client.set_process_callback(self._cycle)
        self.client.activate()

    def _cycle(self, _frames):
        frame = self.client.last_frame_time
        if self._in is not None:
            for offset, data in self._in.incoming_midi_events():
                self.received.append(Event(time.time_ns(), frame + offset, bytes(data)))
        if self._out is not None:
            self._out.clear_buffer()
            batch = [self.waiting[n] for n in range(min(self.per_cycle, len(self.waiting)))]
            for message in batch:
                self._out.write_midi_event(0, message)
            left = time.time_ns()
            for _ in batch:
                self.sent.append(Event(left, frame, self.waiting.popleft()))

    @property
    def connected(self):
        return all(port.number_of_connections for port in (self._in, self._out) if port is not None)

    def connect(self, other):
        """To a port by its full name, such as a bridge's virtual port, once that exists."""

        def joined():
            with contextlib.suppress(jack.JackError):
                far = self.client.get_port_by_name(other)
                self.client.connect(*((self._out, far) if far.is_input else (far, self._in)))
                return True

        wait_for(joined, what=f"the port {other}")
        wait_for(lambda: any(p is not None and p.is_connected_to(other) for p in (self._in, self._out)))

    def send(self, *messages):
        """Queue messages, as hex text or bytes; `per_cycle` of them leave in each cycle."""
        self.waiting.extend([bytes.fromhex(m) if isinstance(m, str) else bytes(m) for m in messages])

    def drain(self):
        wait_for(lambda: not self.waiting, what="the queued messages to leave")

    @property
    def messages(self):
        return [event.message for event in self.received[:]]

    def wait(self, count):
        """Every message received, once there are that many."""
        wait_for(
            lambda: len(self.received) >= count, what=lambda: f"{count} messages, not {len(self.received)}"
        )
        return self.messages

    def close(self):
        """Unplug it."""
        if not self._closed:
            self._closed = True
            self.client.deactivate()
            _close(self.client)


class Source(_Gear):
    """A controller: `send`, `drain`, `sent`."""

    def __init__(self, name, per_cycle=1):
        super().__init__(name, True, False, per_cycle)


class Sink(_Gear):
    """Something that only listens: `wait`, `messages`, `received`."""

    def __init__(self, name):
        super().__init__(name, False, True)


class Instrument(_Gear):
    """A source and a sink under one name."""

    def __init__(self, name, per_cycle=1):
        super().__init__(name, True, True, per_cycle)


class Thru(Instrument):
    """It sends on whatever it is sent, as an instrument with MIDI thru does."""

    def __init__(self, name):
        self._passed = 0
        super().__init__(name, per_cycle=64)

    def _cycle(self, frames):
        super()._cycle(frames)
        self.waiting.extend(event.message for event in self.received[self._passed :])
        self._passed = len(self.received)


class Tablet:
    """A UDP socket on loopback. Times are nanoseconds, and those of arrival are the kernel's."""

    _SO_TIMESTAMPNS = 35

    def __init__(self, host="127.0.0.1", port=0):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, self._SO_TIMESTAMPNS, 1)
        self.socket.bind((host, port))
        self.port = self.socket.getsockname()[1]

    def send(self, packet, port):
        """Returns when it left."""
        left = time.time_ns()
        self.socket.sendto(packet, ("127.0.0.1", port))
        return left

    def receive(self, seconds=PATIENCE):
        """When the next packet arrived, and the packet."""
        self.socket.settimeout(seconds)
        packet, [(_, _, stamp)], _, _ = self.socket.recvmsg(65_535, socket.CMSG_SPACE(16))
        whole, part = struct.unpack("ll", stamp)
        return whole * 1_000_000_000 + part, packet

    def close(self):
        self.socket.close()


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
            _tied_to_us(command.split()),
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
            self._keep(SimpleNamespace(close=partial(_close, self._probe)))
            return True

    def stop_server(self, how=signal.SIGTERM):
        """Unplugs the gear first; programs are left running."""
        while self._gear:
            self._gear.pop().close()
        if self.server:
            _end(self.server, how, 5)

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

"""How late a drum hit can be while the bridge is busy with something else.

A TD-17 is struck in every JACK cycle, and each hit is timed until its OSC message reaches the kernel. Then it
is all played again on a server that waits for nobody, as on stage, to count the cycles that end too late.
"""

import contextlib
import gc
import time

from bench import routers
from bench.material import CLEANING, SNARE, desk_ports, desk_rules, osc_float
from bench.report import table
from bridge.assist.spread import percentile
from bridge.devices.emulator import Emulator
from bridge.devices.library import load_device
from bridge.live import priority
from tests.gear import Instrument
from tests.servers import RATE
from tests.studio import Studio
from tests.tablet import free_udp_port
from tests.waiting import wait_for

RIG = """
ports:
  drums:
    midi: TD-17
    device: td-17{cleaning}
  tb3: {{midi: TB-3, device: tb-3}}
  meter: {{reply: "127.0.0.1:{reply}"}}
  pad: {{osc: "127.0.0.1:{listen}"{expose}}}
{ports}rules:
  - {{from: drums pad snare, to: meter /hit}}
  - {{from: drums, to: tb3}}
{rules}"""
_READING = (
    "  - {from: pad /read, to: drums refresh}\n  - {from: pad /kit1..100, to: drums kit1..100.volume}\n"
)


class _Drummer(Instrument):
    """One of the module's answers may go ahead of each hit, in the same cycle."""

    def __init__(self):
        self.playing, self.answers, self._hits = False, [], 0
        super().__init__("TD-17", per_cycle=3)

    def _cycle(self, frames):
        if self.playing:
            self._hits += 1
            if self.answers:
                self.send(self.answers.pop(0))
            self.send([0x99, SNARE, 100], [0x89, SNARE, self._hits % 128])
        super()._cycle(frames)


class _Quiet:
    label = "Quiet"
    rules, expose, more_rules = 10, "", ""

    def __init__(self, run, studio):
        self.run, self.studio = run, studio
        self.meter, self.listen = studio.tablet(), free_udp_port()
        self.synth = studio.sink("TB-3")
        self.text = RIG.format(
            cleaning=CLEANING,
            reply=self.meter.port,
            listen=self.listen,
            expose=self.expose,
            ports=desk_ports(self.rules),
            rules=desk_rules(self.rules) + self.more_rules,
        )
        self.done = 0  # how often the disturbance was seen to happen

    def start(self, drummer, *options, **more):
        self.drummer = drummer
        path = self.run.file("tail.yaml", self.text)
        self.bridge = self.studio.run("run", path, "--backend", "jack", *options, **more)
        self.bridge.wait_for_text("drums: input connected")

    def disturb(self):
        """Called every few milliseconds."""

    def outcome(self):
        return ""


class _Reloading(_Quiet):
    label = "A 2,000-rule file reloads"
    rules = 2_000
    _saves = 0

    def disturb(self):
        self.done = sum(line.startswith("reloaded") for line in self.bridge.err)
        if self.done == self._saves:
            self._saves += 1
            self.run.file("tail.yaml", f"{self.text}# {self._saves}\n")

    def outcome(self):
        return f"{self.done} reloads"


class _Reading(_Quiet):
    label = "A whole TD-17 is read"
    expose, more_rules = ", expose: [drums]", _READING
    _asked_at = 0

    def start(self, drummer):
        self._module = Emulator(load_device("td-17"))
        super().start(drummer)

    def disturb(self):
        while self.drummer.received:
            answers = self._module.receive(self.drummer.received.pop(0).message, time.monotonic())
            self.drummer.answers += answers
            self.done += len(answers)
            self._asked_at = time.monotonic() if self._asked_at else 0
        if time.monotonic() - self._asked_at > 0.3:
            self._asked_at = time.monotonic()
            self.meter.send(osc_float("/read", 1), self.listen)

    def outcome(self):
        return f"{self.done} answers"


class _Watched(_Quiet):
    label = "The monitor and --record are on"

    def start(self, drummer):
        self._files = self.run.folder / "monitor.txt", self.run.folder / "night.txt"
        with self._files[0].open("w") as monitor:
            super().start(drummer, "--monitor", "--record", self._files[1], stdout=monitor)

    def outcome(self):
        counts = [path.read_text().count("\n") for path in self._files]
        self.done = min(counts)
        return f"{sum(counts):,} lines"


class _Staged(_Quiet):
    label = "The stage page is open"

    def start(self, drummer):
        super().start(drummer, "--web-at", "127.0.0.1:0")
        self._viewer = routers.open_page(self.studio, self.bridge)

    def outcome(self):
        self.done = len(self._viewer.out)
        return f"{self.done} updates"


class _Rescanning(_Quiet):
    label = "Ports come and go, among 100"
    _desk = None

    def start(self, drummer):
        crowd = self.studio.sink("crowd").client
        for n in range(50):
            crowd.midi_inports.register(f"in {n}")
            crowd.midi_outports.register(f"out {n}")
        super().start(drummer)

    def disturb(self):
        if self._desk and self._desk.connected:
            self._desk.close()
            self._desk = None
            self.done += 1
        self._desk = self._desk or self.studio.source("desk1")

    def outcome(self):
        return f"{self.done} replugs"


class _Floor(_Quiet):
    def start(self, drummer):
        self.bridge = self.studio.start(*routers.peer(routers.JACK_FLOOR, "TD-17"))
        wait_for(lambda: self.synth.connected)


def with_those_held_up(latencies, gap):
    """A stalled bridge stalls JACK too, so each hit that fell due meanwhile is added, with its wait."""
    return [late - n * gap for late in latencies for n in range(max(int(late / gap), 1))]


def _arrivals(meter):
    with contextlib.suppress(BlockingIOError):
        while True:
            yield meter.receive(0)[0]


@contextlib.contextmanager
def _staged(run, kind, as_on_stage):
    with Studio(as_on_stage=as_on_stage) as studio, contextlib.closing(_Drummer()) as drummer:
        scene = kind(run, studio)
        scene.start(drummer)
        time.sleep(0.5)
        gc.disable()  # or this process's own pauses would be put down to the bridge
        try:
            yield scene, drummer
        finally:
            gc.enable()
            scene.bridge.stop()


def _drum(run, scene, drummer):
    """When each hit's OSC message arrived."""
    arrivals, end = [], time.monotonic() + (4 if run.quick else 12)
    drummer.playing = True
    while time.monotonic() < end:
        scene.disturb()
        arrivals += _arrivals(scene.meter)
        time.sleep(0.01)
    drummer.playing = False
    time.sleep(0.3)
    return [*arrivals, *_arrivals(scene.meter)]


def _xruns(run, kind):
    """This process has priority too, as the drummer is Python and must make none itself."""
    late = []
    with _staged(run, kind, as_on_stage=True) as (scene, drummer), priority.raised(print):
        scene.studio.on_xrun(late.append)
        _drum(run, scene, drummer)
        return len(late)


def _play(run, kind):
    """Milliseconds for each hit, and what was seen of the disturbance."""
    with _staged(run, kind, as_on_stage=False) as (scene, drummer):
        arrivals = _drum(run, scene, drummer)
        hits = [event.nanoseconds for event in drummer.sent if event.message[0] == 0x99]
        outcome = scene.outcome()
    if len(hits) != len(arrivals) or not (scene.done or kind is _Quiet):
        run.require(f"{kind.label}: hits lost", abs(len(hits) - len(arrivals)))
        run.require(
            f"{kind.label}: disturbances that never happened", int(not scene.done and kind is not _Quiet)
        )
    latencies = [(arrived - left) / 1e6 for left, arrived in zip(hits, arrivals, strict=False)]
    return with_those_held_up(latencies, 1000 * scene.studio.period / RATE), outcome


def measure(run):
    rows = []
    for kind in _Quiet, _Reloading, _Reading, _Watched, _Staged, _Rescanning:
        latencies, outcome = _play(run, kind)
        shares = [percentile(latencies, share) for share in (50, 99, 100)]
        rows.append([kind.label, *shares, _xruns(run, kind), _xruns(run, _Floor), outcome])
    table(["A hit's latency, ms", "median", "99%", "slowest", "xruns", "the JACK floor's", "meanwhile"], rows)
    for label, _, tail, *_ in rows[1:]:
        run.at_most(label, tail - rows[0][2], 1, " ms on the quiet 99th percentile")
    ours, floors = (sum(row[column] for row in rows) for column in (4, 5))
    run.at_most("xruns in all", ours, floors)

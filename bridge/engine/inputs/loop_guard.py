"""Finding and breaking a cable loop.

Fast, even repeats are no proof, as a roll or a sequencer looks the same. So they only start a test: send a
harmless note-off after them, and see whether it returns. Nothing that is played is ever held back.
"""

from collections import Counter, deque
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise
from math import inf

from bridge.engine.context import Context
from bridge.engine.inputs.midi_input import MidiInput
from bridge.engine.outputs.midi_output import MidiOutput, Tap
from bridge.engine.timers import Action
from bridge.midi.messages import CLOCK, NOTE_OFF, SYSEX, Message

_BUSY = 35  # messages a second
_WATCH, _FEWEST_WATCHED, _MOST_WATCHED = 0.25, 200, 6_400
_REPEATS, _PERIOD, _CLOCK_PERIOD = 3, 0.025, 0.004
_SHARE = 0.8  # of all that comes in must be fast repeats, for a test to start
_MOST_NOTED = 8_192
_RETURN = 0.25  # the longest that a message takes to come round a loop
_LONGEST_REST = 60.0
_RECHECK = 0.5  # between note-offs that show whether a loop in use is still there
_LOOKS_AWAITED = 4
Ports = Callable[[], Mapping[str, tuple[MidiInput, MidiOutput]]]


def loop_notice(output: str, input: str) -> str:
    return (
        f"a MIDI loop: what goes out to '{output}' comes back in at '{input}', and is now dropped there; "
        "pull the cable that joins them, or switch off MIDI thru"
    )


class LoopGuard:
    def __init__(self, context: Context, ports: Ports) -> None:
        self._context, self._ports = context, ports
        self._tests: dict[str, _LoopTest] = {}
        self._looked_at = -inf

    def look(self, now: float) -> None:
        """Call some ten times a second. Between calls it costs the live path nothing."""
        for name in self._ports():
            if name not in self._tests:
                self._tests[name] = _LoopTest(self._context, name, self._ports, self._retap)
        for test in self._tests.values():
            test.look(now - self._looked_at, now)
        self._looked_at = now

    def forget(self, port: str, now: float) -> None:
        if test := self._tests.pop(port, None):
            test.close(now, inf)

    def _retap(self) -> None:
        tapping = [test for test in self._tests.values() if test.is_open]

        for _, output in self._ports().values():
            output.tap([test.tap for test in tapping])


class _LoopTest:
    """The test of one input, in steps: watch, send a probe, and then drop echoes."""

    def __init__(self, context: Context, name: str, ports: Ports, retap: Callable[[], None]) -> None:
        self.is_open = False
        self._context, self._name, self._input = context, name, ports()[name][0]
        self._ports, self._retap = ports, retap
        self._timer = context.timer(self._judge_watch)
        self._count, self._next_at, self._rest, self._most = self._input.count, -inf, 1.0, _FEWEST_WATCHED
        self._heard: list[tuple[bytes, float]] = []
        self._sent: dict[bytes, set[str]] = {}
        self._probes: dict[bytes, str] = {}
        self._last_left: dict[bytes, str] = {}  # where each probe last left, as it may pass the bridge again
        self._behind_probe: list[tuple[str, Message]] | None = None  # read only if it comes back
        self._looped = ""  # the output that comes back here
        # What has left behind a probe, and so is still to come back, for each look since.
        self._awaited: deque[Counter[tuple[str, bytes]]] = deque(maxlen=_LOOKS_AWAITED)

    @property
    def tap(self) -> Tap:
        return self._sent_out if self._behind_probe is None else self._behind_probe.append

    def look(self, elapsed: float, now: float) -> None:
        count, self._count = self._input.count - self._count, self._input.count
        if self._looped:
            self._keep_checking(now)
        elif not self.is_open and now >= self._next_at and count >= max(_BUSY * elapsed, _REPEATS):
            self.is_open = True
            self._retap()
            self._step(self._watch, self._judge_watch, now + _WATCH)

    def _step(
        self, passes: Callable[[bytes, float], bool], judge: Action, due: float, only: Collection[bytes] = ()
    ) -> None:
        self._input.filter(passes, only)
        self._timer.will_do(judge)
        self._timer.at(due)

    def close(self, now: float, rest: float) -> None:
        self.is_open, self._looped, self._next_at = False, "", now + rest
        self._heard, self._sent, self._behind_probe = [], {}, None
        self._awaited.clear()
        self._timer.cancel()
        self._input.filter(None)
        self._retap()

    def _no_loop(self, now: float) -> None:
        self._rest = min(2 * self._rest, _LONGEST_REST)
        self.close(now, self._rest)

    def _sent_out(self, sent: tuple[str, Message]) -> None:
        port, message = sent[0], bytes(sent[1])
        if message in self._probes:
            self._last_left[message] = port
        if self._awaited:
            self._awaited[-1][port, message] += 1
        elif len(self._sent) < _MOST_NOTED and self._is_passing_on(message):
            self._sent.setdefault(message, set()).add(port)

    def _is_passing_on(self, message: bytes) -> bool:
        """Whether it has just come in here. What merely passes through a program and back is no loop."""
        heard, at = self._heard[-1] if self._heard else (b"", 0)
        return heard == message and (at == self._context.now or message[0] == SYSEX)  # which may be paced

    def _watch(self, message: bytes, now: float) -> bool:
        self._heard.append((message, now))
        if len(self._heard) >= self._most:
            self._input.filter(None)
            self._timer.at(now)
        return True

    def _judge_watch(self, now: float) -> None:
        times: dict[bytes, list[float]] = {}
        for message, at in self._heard:
            if message in self._sent:
                times.setdefault(message, []).append(at)
        periods = {m: _period(at) for m, at in times.items() if len(at) >= _REPEATS}
        suspects = {m for m in periods if periods[m] <= (_CLOCK_PERIOD if m[0] == CLOCK else _PERIOD)}
        enough = max(_SHARE * len(self._heard), _REPEATS + 2)
        if sum(len(times[message]) for message in suspects) >= enough:
            self._probe(suspects, now)
            return
        crowded = len(self._heard) >= self._most and sum(map(len, times.values())) >= enough
        self._most = min(2 * self._most, _MOST_WATCHED) if crowded else _FEWEST_WATCHED
        self.close(now, 0 if _FEWEST_WATCHED < self._most < _MOST_WATCHED else 1.0)

    def _probe(self, messages: Collection[bytes], now: float) -> None:
        channel = min(messages)[0] & 15 if min(messages)[0] < SYSEX else 0
        ports = {port for message in messages for port in self._sent[message]}
        numbered = [(number, name) for number, name in enumerate(self._ports()) if name in ports]
        self._probes = {bytes((NOTE_OFF | channel, 0, number % 127 + 1)): name for number, name in numbered}
        self._step(self._await_probe, self._no_loop, now + _RETURN, only=self._probes)
        self._send_probes()
        self._awaited.append(Counter())
        self._behind_probe = []
        self._retap()

    def _send_probes(self) -> None:
        for probe, port in self._probes.items():
            if ends := self._ports().get(port):
                ends[1].probe(probe)

    def _await_probe(self, message: bytes, now: float) -> bool:
        if message not in self._probes:
            return True
        for sent in self._behind_probe or ():
            self._sent_out(sent)
        self._behind_probe = None
        self._retap()
        self._looped = self._last_left.get(message, self._probes[message])
        self._probes = {message: self._looped}
        self._rest, self._next_at = 1.0, now + _RECHECK
        self._let_go(now)
        notice = loop_notice(self._looped, self._name)
        if (
            self._looped == self._name and self._input.drops_echoes
        ):  # a slow THRU, which the input can now know
            self._input.echoes.is_proven = True
            self._context.say_once(self._input.echoes, notice)
            self.close(now, 1.0)
        else:
            self._step(self._cancel_echo, self._mended, inf)
            self._context.say(notice)
        return False

    def _let_go(self, now: float) -> None:
        self._input.drop_unfinished()
        self._context.held.end_presses(self._name, now)

    def _cancel_echo(self, message: bytes, _now: float) -> bool:
        key = self._looped, message
        awaited = next((each for each in self._awaited if each[key]), None)
        if awaited is None:
            return True
        awaited[key] -= 1
        if message in self._probes:
            self._timer.cancel()
        self._context.why("it has come back round a loop")
        return False

    def _keep_checking(self, now: float) -> None:
        """Probe again now and then. Echoes prove nothing: every second hit of a roll would pass for one."""
        sent = (key for awaited in self._awaited for key in awaited)
        if now >= self._next_at and any(port == self._looped and m not in self._probes for port, m in sent):
            self._next_at = now + _RECHECK
            self._timer.at(now + _RETURN)
            self._send_probes()
        self._awaited.append(Counter())

    def _mended(self, now: float) -> None:
        self._context.say(f"the MIDI loop from '{self._looped}' to '{self._name}' has gone")
        self.close(now, 0)
        self._let_go(now)  # a real release may have been taken for an echo


def _period(times: list[float]) -> float:
    """The time between repeats. The median counts too, as a stall bunches a roll's hits."""
    gaps = sorted(later - earlier for earlier, later in pairwise(times))
    return max(sum(gaps) / len(gaps), gaps[len(gaps) // 2])

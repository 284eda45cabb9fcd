"""The habits of real instruments, for the emulator: slow, forgetful, echoing, and not always on."""

import heapq
import itertools
import random
from collections import deque
from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple

from bridge.devices.device import KIT
from bridge.devices.emulator import Emulator
from bridge.devices.identity import is_request
from bridge.devices.syx import rest_after
from bridge.faults import BridgeError, quoted
from bridge.files import words
from bridge.midi.messages import SENSING, SYSEX

_AT_ONCE = 0.001  # the time to answer, or to echo, with no habit
_LATER = 1.25  # a late answer takes up to this many times as long
_SENSING = 0.25  # seconds apart, as on the TD-17 and the FP-3


class Habits(NamedTuple):
    late: float = 0  # seconds that an answer takes
    lost: float = 0  # the share of requests that it misses
    thru: bool = False
    buffer: int = 0  # bytes of SysEx that it can hold while it works; 0 for any number
    sensing: bool = False
    on: float = 0  # seconds until it is switched on
    silent: tuple[str, ...] = ()  # the blocks that it never answers for
    seed: int = 0


_READERS: dict[str, tuple[Callable[[str], object], str]] = {
    "late": (words.seconds, "late=80ms"),
    "lost": (lambda text: words.whole(text.removesuffix("%"), 0, 100, "a percentage") / 100, "lost=20%"),
    "thru": (lambda text: words.switch(text or "on"), "thru"),
    "buffer": (lambda text: words.whole(text, 1, 65_536, "a number of bytes"), "buffer=128"),
    "sensing": (lambda text: words.switch(text or "on"), "sensing"),
    "on": (words.seconds, "on=5s"),
    "silent": (lambda text: tuple(words.fold(name) for name in text.split(",")), "silent=efx1"),
    "seed": (lambda text: words.whole(text, 0, 10**9, "a seed"), "seed=7"),
}
EXAMPLES = ", ".join(example for _, example in _READERS.values())


def read_habits(texts: Iterable[str]) -> Habits:
    habits = Habits()
    for text in texts:
        typed, _, value = text.partition("=")
        name = words.choice(typed, _READERS, "habit")
        read, example = _READERS[name]
        if not value and "=" in example:
            raise BridgeError(f"the habit {quoted(name)} needs a value; write as in {example}")
        habits = habits._replace(**{name: read(value)})  # type: ignore[arg-type]
    return habits


class Cabled:
    """An emulator as its cables show it. Give it what is sent, and `take` what it sends when that is due."""

    def __init__(self, emulator: Emulator, habits: Habits, now: float = 0) -> None:
        self.emulator, self.habits = emulator, habits
        self._on_at = now + habits.on
        self._random = random.Random(habits.seed)
        self._outgoing: list[tuple[float, int, bytes]] = []
        self._serial = itertools.count()
        self._answered_at = -inf  # answers keep their order, however late each is
        self._buffered: deque[tuple[float, int]] = deque()  # when each SysEx is done with, and its size
        self._senses_at = self._on_at if habits.sensing else inf

    @property
    def due(self) -> float:
        return min(self._outgoing[0][0] if self._outgoing else inf, self._senses_at)

    def take(self) -> bytes:
        """The message that is due next."""
        if self._outgoing and self._outgoing[0][0] <= self._senses_at:
            return heapq.heappop(self._outgoing)[2]
        self._senses_at += _SENSING
        return bytes([SENSING])

    def stop_sensing(self) -> None:
        self._senses_at = inf

    def receive(self, message: bytes, now: float) -> None:
        if now < self._on_at:
            return
        if self.habits.thru:
            self._send(message, now + _AT_ONCE)
        if message[0] == SYSEX and (self._overflows(message, now) or self._misses(message)):
            return
        delay = self.habits.late * self._random.uniform(1, _LATER)
        due = max(now + max(delay, _AT_ONCE), self._answered_at)
        for reply in self.emulator.receive(message, now):
            self._send(reply, due)
            self._answered_at = due
            due += rest_after(self.emulator.device, reply)

    def _send(self, message: bytes, due: float) -> None:
        heapq.heappush(self._outgoing, (due, next(self._serial), message))

    def _overflows(self, message: bytes, now: float) -> bool:
        buffered = self._buffered
        if not self.habits.buffer:
            return False
        while buffered and buffered[0][0] <= now + self.emulator.slack:
            buffered.popleft()
        if buffered and sum(size for _, size in buffered) + len(message) > self.habits.buffer:
            self.emulator.complaints.append(f"buffer full: {len(message)} bytes of SysEx are lost")
            return True
        start = buffered[-1][0] if buffered else now
        buffered.append((start + self.emulator.device.facts.pace.of(len(message)), len(message)))
        return False

    def _misses(self, message: bytes) -> bool:
        device = self.emulator.device
        if not is_request(device, message):
            return False
        frame = device.model.parse(message)
        if frame and (block := device.block_at(device.main_address(frame.address))):
            names = {words.fold(device.title(block)), block.name}
            if block.kit:
                names.add(f"{KIT}.{block.name.partition('.')[2]}".rstrip("."))
            if not names.isdisjoint(self.habits.silent):
                return True
        return self._random.random() < self.habits.lost

"""Spacing one port's SysEx, so that the instrument keeps up and the last value always arrives."""

import itertools
from collections import OrderedDict
from collections.abc import Callable, Hashable
from math import inf
from typing import NamedTuple

from bridge import limits
from bridge.engine.context import Context
from bridge.engine.outputs.sound import Sound
from bridge.engine.timers import Action
from bridge.engine.views import Send
from bridge.faults import ignore
from bridge.midi.messages import Message

SETTLE = 0.05  # for an instrument to change its patch or kit
_PATIENCE = 0.5  # the longest that writes can keep a background read waiting
_MOST_YIELDED = 0.01  # the longest that short messages can put off the next write
_AN_INSTANT = 1e-9  # so that on a virtual clock too, a write at the same moment goes first

Ready = Callable[[], bool]


class Job(NamedTuple):
    message: Message  # empty for a rest
    cost: float  # how long it keeps the port busy
    send: Send = ignore
    done: Action | None = None  # called when it has left, or never will
    sound: Sound | None = None  # the one that it is meant for, so a program change makes it pointless
    ready: Ready | None = None  # while this is false, the job is held back and others pass it


class Pacer:
    def __init__(self, context: Context, on_busy: Callable[[], None]) -> None:
        self.port = ""
        self.open_at = -inf  # when a write may next leave at once; never, while others wait
        self.waiting: OrderedDict[int, tuple[Hashable, Job]] = OrderedDict()
        self.held_back: OrderedDict[int, tuple[Hashable, Job]] = OrderedDict()
        self._context, self._on_busy = context, on_busy
        self._timer = context.timer(self._wake)
        self._free_at = self._latest = -inf  # when the first waiting write is due, and its limit
        self._places: dict[Hashable, int] = {}  # of the jobs that a newer one may replace
        self._serial = itertools.count()
        self._bytes = self._fenced_at = 0
        self._held_in_order = 0  # jobs with no key, such as a file's, which no later write may overtake
        self._background: Callable[[float], Job | None] | None = None
        self._background_since = 0.0

    @property
    def is_busy(self) -> bool:
        return bool(self.waiting or self.held_back)

    def submit(self, key: Hashable, job: Job, now: float) -> None:
        """Send it now or in turn. It takes the place of a waiting job with the same key, if it has one."""
        is_behind = self._held_in_order and (job.ready or key is None)
        must_hold = is_behind or (job.ready and not job.ready())
        if not must_hold and self._places.get(key) in self.held_back:
            self._take(self._places[key])
        if key is None and (must_hold or now < self.open_at) and self._is_full():
            problem = "SysEx comes faster than the port's pace, and some is dropped"
            self._context.dropped[self.port] += 1
            self._context.say_once(self, f"{self.port}: {problem}; send less, or change 'pace:'")
            if job.done:
                job.done(now)
        elif must_hold:
            self._hold_back(key, job)
        else:
            self._queue(key, job, now)

    def _is_full(self) -> bool:
        count = len(self.waiting) + len(self.held_back)
        return count >= limits.WAITING_MESSAGES or self._bytes > limits.WAITING_BYTES

    def _hold_back(self, key: Hashable, job: Job) -> None:
        place = self._places.get(key)
        if place is not None and (place in self.waiting or place < self._fenced_at):
            self._take(place)
        if key is None:
            self._held_in_order += 1
            self._bytes += len(job.message)
        place = next(self._serial) if key is None else self._places.setdefault(key, next(self._serial))
        self.held_back[place] = key, job

    def release(self, now: float) -> None:
        """Queue the jobs that were held back and are now ready."""
        for place, (key, job) in list(self.held_back.items()):
            if not job.ready or job.ready():
                self._queue(key, self._take(place), now)
            elif key is None:
                return

    def _queue(self, key: Hashable, job: Job, now: float) -> None:
        if now >= self.open_at:
            self.open_at = now + job.cost
            self._deliver(job, now)
            return
        was_idle = not self.waiting
        place = self._places.get(key)
        if place is not None and place < self._fenced_at:
            del self.waiting[place]
            place = None
        if place is None:
            place = next(self._serial)
            if key is not None:
                self._places[key] = place
        self.waiting[place] = key, job
        self._bytes += _size(key, job)
        if was_idle:
            self._rest_until(self.open_at)
            self.open_at = inf
            self._on_busy()

    def fence(self) -> None:
        """From now on, a job that replaces an earlier one goes last, so that it overtakes nothing."""
        self._fenced_at = next(self._serial)

    def holds(self, key: Hashable) -> bool:
        return key in self._places

    def put_last(self, key: Hashable) -> None:
        if (place := self._places.get(key)) is not None:
            (self.waiting if place in self.waiting else self.held_back).move_to_end(place)

    def jobs(self) -> list[tuple[int, Job]]:
        return [(place, job) for each in (self.waiting, self.held_back) for place, (_, job) in each.items()]

    def cancel(self, key: Hashable, now: float) -> None:
        if key in self._places:
            self._drop([self._places[key]], now)

    def cancel_sound(self, sound: Sound, now: float) -> None:
        self._drop([place for place, job in self.jobs() if job.sound is sound], now)

    def clear(self, now: float) -> None:
        self._drop([place for place, _ in self.jobs()], now)

    def hurry(self, status: int, now: float) -> None:
        """Send at once the waiting short messages with this status that belong to no sound."""
        for place, job in self.jobs():
            if job.message and job.message[0] == status and not job.sound:
                self._deliver(self._take(place), now)

    def when_free(self, next_job: Callable[[float], Job | None], now: float, first: bool = False) -> None:
        """Ask for a background job once no write is waiting, or `first`, ahead of the next write."""
        if self._background is None or first:
            self._background_since = -inf if first else now
        self._background = next_job
        if not self.waiting:
            self._timer.at(max(now + _AN_INSTANT, self.open_at))

    def yield_to(self, seconds: float) -> None:
        """Put off the next write by a short message's time on the cable, or SysEx would pile up."""
        self._free_at = min(self._free_at + seconds, self._latest)

    def put_off(self, until: float) -> None:
        if self.waiting:
            self._rest_until(max(until, self._free_at))
        else:
            self.open_at = max(until, self.open_at)

    def _rest_until(self, due: float) -> None:
        self._free_at, self._latest = due, due + _MOST_YIELDED
        self._timer.at(due)

    def _drop(self, places: list[int], now: float) -> None:
        for job in [self._take(place) for place in places]:
            if job.done:
                job.done(now)

    def _take(self, place: int) -> Job:
        was_waiting = place in self.waiting
        key, job = (self.waiting if was_waiting else self.held_back).pop(place)
        self._bytes -= _size(key, job)
        self._places.pop(key, None)
        if not was_waiting:
            self._held_in_order -= key is None
        elif not self.waiting:
            self.open_at = self._free_at
            self._on_busy()
        return job

    def _wake(self, now: float) -> None:
        while self.waiting or self._background:
            free_at = self._free_at if self.waiting else self.open_at
            if now < free_at:
                self._timer.at(free_at)
                return
            if self._background and (not self.waiting or now - self._background_since >= _PATIENCE):
                ask, self._background = self._background, None
                job = ask(now)
            else:
                job = self._take(next(iter(self.waiting)))
            if job is None:
                continue
            if self.waiting:
                self._free_at, self._latest = now + job.cost, now + job.cost + _MOST_YIELDED
            else:
                self.open_at = now + job.cost
            self._deliver(job, now)

    def _deliver(self, job: Job, now: float) -> None:
        if job.message:
            job.send(job.message)
        if job.done:
            job.done(now)


def _size(key: Hashable, job: Job) -> int:
    """What counts towards the limit. Jobs with keys do not, as each parameter has only one."""
    return 0 if key is not None else len(job.message)

"""Running ahead of other programs, so that a busy computer delays no hit.

Any thread may hold the GIL when a hit comes, so all are raised, and those that carry messages further.
"""

import contextlib
import ctypes
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator

from bridge.faults import Say
from bridge.live.clock import now
from bridge.live.threads import MessageThread

# Steps above ordinary programs. All stay under audio, whose threads have 5 or more on Linux.
NORMAL, CHORES, MESSAGES, WATCH = range(4)
_LOOK = 0.1
_LOOKS = 5  # over which the use of the processor is judged
_FLOOD, _CALM = 0.8, 0.5  # of one core
_LEAST_REST = 1.0

Rank = Callable[[bool], None]  # raises every thread, or lowers it again. OSError if the system refuses


def _step_of(thread: threading.Thread | None) -> int:
    """A thread that Python does not know of is a MIDI system's."""
    if thread is threading.current_thread():
        return WATCH
    return MESSAGES if thread is None or isinstance(thread, MessageThread) else CHORES


if sys.platform == "win32":
    _ADVICE = "set the priority of python.exe to High in Task Manager's Details"
    _HIGH, _USUAL = 0x80, 0x20
    _POWER_THROTTLING, _SPEED_AND_TIMERS = 4, 0x1 | 0x4

    def _ranker() -> Rank:
        kernel, process = ctypes.WinDLL("kernel32", use_last_error=True), ctypes.c_void_p(-1)
        # Otherwise Windows 11 slows a program whose window is hidden, and makes its timers coarse again.
        if set_information := getattr(kernel, "SetProcessInformation", None):
            never = (ctypes.c_uint32 * 3)(1, _SPEED_AND_TIMERS, 0)
            set_information(process, _POWER_THROTTLING, never, ctypes.sizeof(never))
        is_ours, was_raised = kernel.GetPriorityClass(process) == _USUAL, False

        def rank(raised: bool) -> None:
            nonlocal was_raised
            if is_ours and raised != was_raised:
                was_raised = raised
                if not kernel.SetPriorityClass(process, _HIGH if raised else _USUAL):
                    raise ctypes.WinError(ctypes.get_last_error())

        return rank

elif sys.platform == "linux":
    _ADVICE = (
        "put the line '{user} - rtprio 10' in the file /etc/security/limits.d/midi-bridge.conf, "
        "and log in again"
    )

    def _ranker() -> Rank:
        import resource

        most = resource.getrlimit(resource.RLIMIT_RTPRIO)[1]
        resource.setrlimit(resource.RLIMIT_RTPRIO, (most, most))
        given: dict[int, int] = {}

        def rank(raised: bool) -> None:
            nonlocal given
            known = {thread.native_id: thread for thread in threading.enumerate()}
            threads = map(int, os.listdir("/proc/self/task"))
            before, given = given, {each: _step_of(known.get(each)) * raised for each in threads}
            for thread, step in given.items() - before.items():
                with contextlib.suppress(ProcessLookupError):
                    # One that JACK or the player has ranked is left alone, and our children are not raised.
                    if os.sched_getparam(thread).sched_priority in (NORMAL, before.get(thread)):
                        policy = (os.SCHED_RR if step else os.SCHED_OTHER) | os.SCHED_RESET_ON_FORK
                        os.sched_setscheduler(thread, policy, os.sched_param(step))

        return rank

else:
    _ADVICE = "close the programs that the set does not need"
    _SHARED, _IN_TURN = 1, 2  # SCHED_OTHER and SCHED_RR on macOS
    _USUAL, _HIGHEST = 31, 47

    def _ranker() -> Rank:
        """CoreMIDI's own thread is real-time already."""
        set_priority = ctypes.CDLL(None).pthread_setschedparam
        given: dict[threading.Thread, int] = {}

        def rank(raised: bool) -> None:
            nonlocal given
            before, given = given, {t: _step_of(t) * raised for t in threading.enumerate() if t.ident}
            for thread, step in given.items() - before.items():
                priority = (ctypes.c_int * 2)(_HIGHEST - WATCH + step if step else _USUAL)
                code = set_priority(ctypes.c_void_p(thread.ident), _IN_TURN if step else _SHARED, priority)
                if code and thread.is_alive():
                    raise OSError(code, os.strerror(code))

        return rank


class FloodWatch:
    """A raised thread that never rests would lock the computer up, so a flood suspends the priority."""

    def __init__(self) -> None:
        self._readings: deque[tuple[float, float]] = deque(maxlen=_LOOKS + 1)
        self._rest_until: float | None = None

    def allows_priority(self, at: float, cpu_seconds: float) -> bool:
        self._readings.append((at, cpu_seconds))
        then, cpu_then = self._readings[0]
        share = (cpu_seconds - cpu_then) / max(at - then, _LOOK * _LOOKS)
        if share > (_FLOOD if self._rest_until is None else _CALM):
            self._rest_until = at + _LEAST_REST
        elif self._rest_until is not None and at >= self._rest_until:
            self._rest_until = None
        return self._rest_until is None


@contextlib.contextmanager
def raised(say: Say) -> Iterator[None]:
    """Meanwhile, threads are ranked as they appear. If the system refuses, the music plays on without."""
    done = threading.Event()
    watch = threading.Thread(target=_keep_ranked, args=(done, say), name="priority", daemon=True)
    watch.start()
    try:
        yield
    finally:
        done.set()
        watch.join()


def _keep_ranked(done: threading.Event, say: Say) -> None:
    try:
        rank, flood = _ranker(), FloodWatch()
        while not done.is_set():
            rank(flood.allows_priority(now(), time.process_time()))
            done.wait(_LOOK)
        rank(False)
    except OSError:
        advice = _ADVICE.format(user=os.environ.get("USER") or "YOUR_USER_NAME")
        say(f"the system gives the bridge no priority, so a busy computer can delay notes; {advice}")

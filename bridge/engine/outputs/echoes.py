"""Knowing the bridge's own messages when they come back through an instrument's MIDI THRU.

An echo has the bytes of a message that has just left. But a player can send the same bytes, and must never
lose them. So the likelier that is, the more is asked of an echo: that it comes sooner, and that what was
sent before it has come back too, as THRU misses nothing and keeps the order.
"""

from collections import deque
from math import inf

from bridge.midi.messages import CLOCK, NOTE_ON, PROGRAM, SYSEX, Message
from bridge.midi.sysex import DIN_BYTE

_KEPT, _MOST_KEPT = 0.5, 256
_SLOWEST = 0.15  # the longest that a short message takes to return
_SAME_NOTE = 0.05  # two players can hit one note this close together
_OWN_REPEAT = 0.015  # no hand repeats a message faster
_MISSES = 3  # in a row, to show that there is no THRU
_NO_PROGRAM = b"\0", -inf


class Echoes:
    """What has lately been sent to the gear at one input."""

    def __init__(self) -> None:
        self.is_mirror = False  # what comes in can be sent straight back, as by feedback or a forward
        self.is_proven = False  # a message that only the bridge sends has come back
        self.short: deque[bytes] = deque(maxlen=_MOST_KEPT)  # and the times of each, for a quick `in`
        self._short_times: deque[float] = deque(maxlen=_MOST_KEPT)
        self._sysex: deque[tuple[Message, float]] = deque(maxlen=_MOST_KEPT)
        self._program = _NO_PROGRAM
        self._misses = 0

    def forget(self) -> None:
        self.is_proven, self._misses = False, 0
        for each in self.short, self._short_times, self._sysex:
            each.clear()

    def sent(self, message: Message, now: float) -> None:
        if message[0] == SYSEX:
            self._sysex.append((message, now))
        elif message[0] != CLOCK or self.is_proven:  # one clock is like another
            self.short.append(bytes(message))
            self._short_times.append(now)
            if message[0] & 0xF0 == PROGRAM:
                self._program = bytes(message), now

    def expect_answer(self) -> None:
        """A request has left. Its answer may have the same bytes as an earlier write."""
        if not self.is_proven:
            self._sysex.clear()

    def may_hold(self, message: Message, now: float) -> bool:
        times = self._short_times
        while times and now - times[0] > _KEPT:
            times.popleft()
            if self.short.popleft()[0] < SYSEX:  # some THRUs leave clock out
                self._misses += 1
                self.is_proven &= self._misses < _MISSES
        return bytes(message) in self.short

    def take(self, message: bytes, now: float, is_device: bool) -> bool:
        """Whether it is an echo. Each message that was sent accounts for one."""
        if message[0] == SYSEX:
            return self._take_sysex(message, now, _KEPT if is_device else self._window(message))
        if message[0] & 0xF0 != PROGRAM:
            return self._take_short(message, now)
        if message[0] == self._program[0][0] and message not in self.short and message != self._program[0]:
            self._program = _NO_PROGRAM  # it was chosen on the panel, and so the next may be
            self._drop_programs(message[0])
        # Some instruments pass a program change on, and then report it as well.
        is_repeat = message == self._program[0] and now - self._program[1] <= self._window(message)
        return self._take_short(message, now) or is_repeat

    def _drop_programs(self, status: int) -> None:
        for place in reversed(range(len(self.short))):
            if self.short[place][0] == status:
                del self.short[place], self._short_times[place]

    def _take_short(self, message: bytes, now: float) -> bool:
        if not self.may_hold(message, now):
            return False
        window = self._window(message)
        is_doubtful = not self.is_proven and (self.is_mirror or _is_played(message))
        for place, (sent, at) in enumerate(zip(self.short, self._short_times, strict=True)):
            if sent == message and now - at <= window + place * len(message) * DIN_BYTE:
                if is_doubtful and self.is_mirror and self._misses >= _MISSES:
                    break
                for _ in range(place + 1):
                    self.short.popleft()
                    self._short_times.popleft()
                self._misses = 0
                return True
            if is_doubtful and sent[0] < SYSEX:
                break
        return False

    def _window(self, message: bytes) -> float:
        if self.is_proven:
            return _SLOWEST
        if self.is_mirror:
            return _SAME_NOTE if message[0] & 0xF0 == PROGRAM else _OWN_REPEAT
        return _SAME_NOTE if _is_played(message) else _SLOWEST

    def _take_sysex(self, message: bytes, now: float, window: float) -> bool:
        sysex, longest = self._sysex, window + 2 * len(message) * DIN_BYTE
        while sysex and now - sysex[0][1] > max(longest, _KEPT):
            sysex.popleft()
        for place, (sent, at) in enumerate(sysex):
            if len(sent) == len(message) and now - at <= longest and bytes(sent) == message:
                del sysex[place]
                return True
        return False


def _is_played(message: bytes) -> bool:
    """A note or a transport message, which is lost if it is wrongly dropped. A value would be the same."""
    return message[0] > SYSEX or (message[0] & 0xF0 == NOTE_ON and message[2] > 0)

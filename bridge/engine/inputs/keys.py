"""One key or pad of an input. Each release goes wherever its press went."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from math import inf

from bridge.engine.context import Context
from bridge.engine.inputs.control import Control
from bridge.engine.outputs.voice import Voice
from bridge.engine.rules.forwards import NoteForward
from bridge.engine.rules.route import Route
from bridge.engine.views import Handler
from bridge.midi.messages import NOTE_ON, Message

Gate = Callable[[int, float], int]  # gives the velocity to play, or 0 to drop the hit

_SAME_GRAB = 0.25  # a module sends each choke on all of the cymbal's notes
_MOST_STRIKES = 16  # gear that is so many releases behind sends none, and its debt must not grow all night
_LEFTOVER = 0.5  # some sequencers end a note that was struck twice with only one release


class Key(Control):
    is_key = True

    def __init__(self, context: Context, port: str) -> None:
        super().__init__(context, port)
        self.gate: Gate | None = None
        self.last: Sequence[Route] = ()  # a choke comes after the note's end, and follows it
        self.prefix: tuple[int, Container[Hashable]] | None = None  # this hit's CC 88, and where that went
        self._leftovers = 0
        self._expiry = context.timer(self._expire)

    def handlers(self) -> tuple[Handler, Handler]:
        """The handlers for its note-on and its note-off."""
        if type(only := self.only_route) is NoteForward:
            shortcut = _Shortcut(self, only)
            return shortcut.on, shortcut.off
        return self.on, self.off

    def on(self, message: Message, now: float) -> None:
        velocity = message[2]
        if not velocity:
            self.off(message, now)
            return
        if len(self.presses) >= _MOST_STRIKES:
            self._end_oldest(now, owes_off=False)
        strike: list[Route] = []
        self.presses.append(strike)
        if self.gate and not (velocity := self.gate(velocity, now)):
            return
        self.previous, self.value = self.value, velocity
        is_plain = self._plain and self.context.trace is None
        for route in self.routes if is_plain else self._applying(velocity, now):
            try:
                if self.prefix and isinstance(route, NoteForward):
                    route.send_prefix(*self.prefix)
                if holder := route.strike(self, velocity, now):
                    strike.append(holder)
            except Exception as error:
                self.context.fault(error, route.rule.place)
        self.last = strike

    def off(self, message: Message, now: float) -> None:
        if self.presses:
            strike = self.presses.pop(0)
        else:  # it was struck before the bridge started
            strike = [route for route in self.routes if isinstance(route, NoteForward) and route.allowed()]
        self._leftovers = len(self.presses)
        if self.presses:
            self._expiry.at(now + _LEFTOVER)
        for route in strike:
            if self.prefix and isinstance(route, NoteForward):
                route.send_prefix(*self.prefix)
        self._end(strike, message, now)

    def _end(self, strike: Sequence[Route], message: Message | None, now: float) -> None:
        if message or not self.presses:
            for listener in self.listeners:
                listener.hear(self, 0, now)
        if not strike and message:
            self.context.why("its press went nowhere")
        for route in strike:
            try:
                self.context.note("rule", "", route.rule)
                route.release(self, message, now)
            except Exception as error:
                self.context.fault(error, route.rule.place)

    def _end_oldest(self, now: float, owes_off: bool) -> None:
        """End a strike whose release has not come, and leave the later ones sounding."""
        strike, rest = self.presses.pop(0), []
        for route in strike:
            if not isinstance(route, NoteForward):
                rest += [] if any(route in later for later in self.presses) else [route]
                continue
            voice, later = route.voice, _times_played(route.voice, self.presses)
            if voice.holders.count(self) <= later:
                continue  # a panic has ended it
            if owes_off or not later:
                voice.stop(self, gently=True)
            else:
                voice.holders.remove(self)
        self._end(rest, None, now)

    def _expire(self, now: float) -> None:
        while self._leftovers and self.presses:
            self._leftovers -= 1
            self._end_oldest(now, owes_off=True)

    def let_go(self, now: float) -> None:
        self._leftovers = 0
        while self.presses:
            self._end(self.presses.pop(0), None, now)


def _times_played(voice: Voice, strikes: Iterable[Sequence[Route]]) -> int:
    notes = [route for strike in strikes for route in strike if isinstance(route, NoteForward)]
    return sum(note.voice.holders is voice.holders for note in notes)


class _Shortcut:
    """A quicker `on` and `off`, for a key with one plain forward. A second strike falls back on the key's.

    It keeps all that a hit needs side by side, as a hit finds the processor's caches cold.
    """

    __slots__ = (
        *("channel", "context", "gate", "holders", "key", "note"),
        *("output", "presses", "same", "strike", "table"),
    )

    def __init__(self, key: Key, only: NoteForward) -> None:
        voice = only.voice
        self.key, self.gate, self.presses, self.strike = key, key.gate, key.presses, (only,)
        self.context, self.output, self.holders = key.context, voice.output, voice.holders
        self.channel, self.note = voice.channel, voice.note
        self.table, self.same = only.velocities, only.unchanged and key.gate is None

    def on(self, message: Message, now: float) -> None:
        velocity = message[2]
        if not velocity:
            return self.off(message, now)
        if self.presses:
            return self.key.on(message, now)
        if not self.same:
            if self.gate and not (velocity := self.gate(velocity, now)):
                return self.presses.append(())
            message = [NOTE_ON | self.channel, self.note, self.table[velocity]]
        if self.context.trace is not None:
            self.context.note("rule", "", self.strike[0].rule)
        self.output.send(message)
        self.presses.append(self.strike)
        self.holders.append(self.key)
        self.key.last = self.strike

    def off(self, message: Message, now: float) -> None:
        presses, holders = self.presses, self.holders
        if len(presses) == 1 == len(holders) and presses[0] is self.strike and holders[0] is self.key:
            if self.context.trace is not None:
                self.context.note("rule", "", self.strike[0].rule)
            off = message if self.same else [message[0] & 0xF0 | self.channel, self.note, message[2]]
            self.output.send(off)
            presses.pop()
            holders.pop()
        else:
            self.key.off(message, now)


class KeyPressure(Control):
    """Pressure on one key, which is how a cymbal is choked. It goes where the key's last note went."""

    _follows_hits = True

    def __init__(self, context: Context, port: str, key: Key) -> None:
        super().__init__(context, port, springs=True)
        self._key = key

    def _candidates(self) -> Sequence[Route]:
        struck = [route for route in self._key.last if isinstance(route, NoteForward)]
        if not struck:
            return self.routes
        followers = [route.pressure for route in struck if route.pressure]
        return [*followers, *(route for route in self.routes if not route.follows_note)]


class Choke(Control):
    """A grab of one cymbal. Where a map plays a note for it, that follows the cymbal's last hits too."""

    _follows_hits = True

    def __init__(self, context: Context, port: str) -> None:
        super().__init__(context, port, springs=True)
        self.keys: Sequence[Key] = ()
        self._grabbed_at = -inf

    def press(self, value: int, now: float) -> None:
        if value != self.value or now - self._grabbed_at > _SAME_GRAB:
            self._grabbed_at = now
            self.fire(value, now)

    def _candidates(self) -> Sequence[Route]:
        struck = [route for key in self.keys for route in key.last if isinstance(route, NoteForward)]
        if not struck:
            return self.routes
        followers = {choke.rule.target: choke for route in struck for choke in route.chokes}
        return [*followers.values(), *(route for route in self.routes if not route.rule.implied_by)]

"""Asking an instrument what it is and what it holds, in the gaps between writes."""

from collections.abc import Callable, Iterable
from math import inf

from bridge.devices.device import Device
from bridge.devices.parameter import Block
from bridge.devices.requests import TRIES, Request
from bridge.engine.context import Context
from bridge.engine.outputs.midi_output import MidiOutput
from bridge.engine.outputs.pacer import Job
from bridge.engine.views import NO_ANSWER
from bridge.midi.sysex import DIN_BYTE

_IDENTITY_TRIES = 2
_RETRY = 0.2
_IDENTITY_WAIT = 0.1  # the firmware decides the blocks' sizes, so it is worth waiting for
_REPLY_WAIT = 0.02  # on top of the reply's time on a cable
_GIVE_UP = 24  # requests in a row with no answer
_POLL = 0.5
_LATE = 1.0  # after this, data is no longer taken as an answer that was on its way
_IDENTITY = -1  # its place among the addresses


class Reader:
    def __init__(self, context: Context, output: MidiOutput, device: Callable[[], Device]) -> None:
        self.listening = False  # both directions are connected, and there is something to ask
        self.answers = False
        self.gave_up = False
        self.started_at = -inf
        self.polled: Block | None = None
        self._context, self._output, self._device = context, output, device
        self._requests: dict[int, Request] = {}
        self._asked: dict[int, float] = {}  # when each block was last asked for
        self._unanswered: dict[int, int] = {}
        self._void_before = -inf
        self._quiet_until = -inf
        self._awaited: int | None = None
        self._silences = 0
        self._timer = context.timer(self._wake)
        self._poller = context.timer(self._poll)

    @property
    def busy(self) -> bool:
        return bool(self._requests)

    def start(self, now: float) -> None:
        self.stop()
        self.listening, self.started_at = True, now
        if self._device().facts.identity:
            self._requests[_IDENTITY] = Request(None, _RETRY, now, _IDENTITY_TRIES)
            self._timer.by(now)

    def stop(self) -> None:
        self.listening = self.answers = self.gave_up = False
        self._requests.clear()
        self._silences = 0
        self._poller.cancel()

    def drop_blocks(self) -> None:
        self._requests = {key: request for key, request in self._requests.items() if not request.block}

    def ask(self, blocks: Iterable[Block], due: float) -> None:
        if not self.listening or not self._device().facts.readable:
            return
        for block in blocks:
            if block.readable and block.size:
                self._requests[block.address] = Request(block, max(_RETRY, _reply_time(block)), due)
                self._timer.by(due)

    def ask_first(self, block: Block, done: Callable[[float], None], now: float) -> bool:
        """Ask for a block ahead of the next write. False if no answer is to be expected."""
        if not (self.listening and block.readable and self._device().facts.readable) or self.gave_up:
            return False

        def sent(at: float) -> None:
            self._note_asked(block.address, at)
            done(at)

        self._output.pacer.submit(None, self._job(Request(block, _RETRY))._replace(done=sent), now)
        return True

    def void(self, now: float) -> None:
        """Distrust the replies to all requests so far, as the patch has changed."""
        self._void_before = now

    def is_void(self, asked_at: float) -> bool:
        return asked_at <= self._void_before

    def identified(self, now: float) -> bool:
        """Whether an identity reply answers the bridge's own request."""
        return self._answered(_IDENTITY, now) is not None

    def reply(self, block: Block, address: int, size: int, now: float) -> float | None:
        """When this data was asked for, or None if it is no reply."""
        packet = self._device().facts.packet
        if address != block.address:
            asked_at = self._asked.get(block.address, -inf)
            return asked_at if block.size > packet and now - asked_at < _LATE else None
        whole = size >= min(block.size, packet, 5)  # more than one value; another firmware's size may differ
        return self._answered(block.address, now) if whole else None

    def _answered(self, key: int, now: float) -> float | None:
        if not self._unanswered.get(key):
            return None
        self._unanswered[key] -= 1
        asked_at = self._asked[key] if now - self._asked[key] < _LATE else now
        if key in self._requests and self._requests[key].is_asked:
            del self._requests[key]
        if self._awaited == key:
            self._awaited, self._quiet_until = None, now
            self._timer.by(now)
        self.answers, self.gave_up, self._silences = True, False, 0
        self.keep_polling(now)
        return asked_at

    def keep_polling(self, now: float) -> None:
        if self.polled and self.answers and not self._context.ending:
            self._poller.by(now + _POLL)

    def _poll(self, now: float) -> None:
        if self.polled and self.listening and not self._context.ending:
            if self.polled.address not in self._requests:
                self.ask([self.polled], now)
            self._poller.at(now + _POLL)

    def _wake(self, now: float) -> None:
        for key, request in list(self._requests.items()):
            if request.due <= now and not request.tries_left:
                del self._requests[key]
        if self._silences >= _GIVE_UP:
            self._requests.clear()
        if self._requests:
            due = max(self._quiet_until, min(request.due for request in self._requests.values()))
            if due > now:
                self._timer.at(due)
            else:
                self._output.pacer.when_free(self._next_job, now)
        elif self._silences:
            self._silences = 0
            self._give_up()

    def _give_up(self) -> None:
        if not (self.answers or self.gave_up):
            self.gave_up = True
            self._context.say(
                f"{self._output.port.name}: the {self._device().name} {NO_ANSWER}, so its values are "
                "unknown until set; cable its MIDI output to the computer and check 'id:', or use 'assume:'"
            )

    def _next_job(self, now: float) -> Job | None:
        self._timer.by(now)
        due = ((key, request) for key, request in self._requests.items() if request.due <= now)
        key, request = next(due, (0, None))
        if request is None or not request.tries_left:
            return None
        request.asked(now)
        self._requests[key] = self._requests.pop(key)  # a retry goes after the others' first tries
        self._awaited, self._quiet_until = key, now + _reply_time(request.block)
        self._silences += 1
        self._note_asked(key, now)
        return self._job(request)

    def _note_asked(self, key: int, now: float) -> None:
        recent = now - self._asked.get(key, -inf) < _LATE
        self._unanswered[key] = min(self._unanswered.get(key, 0) * recent + 1, TRIES)
        self._asked[key] = now

    def _job(self, request: Request) -> Job:
        message = request.message(self._device(), self._output.port.unit)
        return Job(message, self._output.port.pace.of(len(message)))


def _reply_time(block: Block | None) -> float:
    """How long the reply may take, during which nothing else is asked."""
    return _REPLY_WAIT + DIN_BYTE * block.size if block else _IDENTITY_WAIT

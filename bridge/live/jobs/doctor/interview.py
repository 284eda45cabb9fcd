"""Asking on one output: who is there, how fast they answer, and where the requests come back."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bridge.live import clock
from bridge.live.jobs.doctor.switchboard import Heard, Switchboard
from bridge.live.midi.port_names import SystemPort
from bridge.midi.sysex import EVERY_ID, Identity, identity_request, parse_identity

_GAP = 0.05  # seconds between identity requests; more than the slowest built-in instrument needs
_CALL_WAIT = 0.25
_QUIET, _LONGEST_CALL = 0.4, 5.0
_PINGS, _FEWEST_PINGS, _PING_TIME = 8, 3, 1.5


class Reply(NamedTuple):
    input: SystemPort
    message: bytes
    identity: Identity


class Pings(NamedTuple):
    times: tuple[float, ...] = ()
    lost: int = 0


class Interview:
    """`own` is the input that belongs with the output, if there is one."""

    def __init__(self, board: Switchboard, send: Callable[[bytes], None], own: SystemPort | None) -> None:
        self.own = own
        self.patience = 2 * _CALL_WAIT  # for one answer; it follows the instrument's speed once that is known
        self._board, self._send = board, send
        self._sent: set[bytes] = set()
        self._echoes = Counter[SystemPort]()
        self._free_at = clock.now() + _GAP  # what is heard until then answers an earlier interview

    @property
    def echoes(self) -> list[SystemPort]:
        """The inputs on which requests have come back. A single one may be a straggler from another port."""
        return [port for port, times in self._echoes.items() if times > 1]

    def rest(self) -> Iterator[Heard]:
        """What is heard until the next request may be sent."""
        return self.heard_until(self._free_at)

    def ask(self, request: bytes, rest: float) -> float:
        """Send it when the port is free, and give the time."""
        for _ in self.rest():
            pass
        self._sent.add(request)
        asked_at = clock.now()
        self._send(request)
        self._free_at = asked_at + rest
        return asked_at

    def heard_until(self, time: float) -> Iterator[Heard]:
        for heard in self._board.heard_until(time):
            if heard.message in self._sent:
                self._echoes[heard.input] += 1
            else:
                yield heard

    def roll_call(self, unit: int, wanted: Callable[[Reply], bool]) -> list[Reply]:
        """Everyone who answers, at any device ID; those on the port's own input first."""
        replies: dict[Reply, float] = {}
        times = []
        for each in EVERY_ID, unit, EVERY_ID, unit, EVERY_ID, EVERY_ID:
            times.append(self.ask(identity_request(each), _GAP))
            if not any(map(wanted, replies)):
                for reply, at in self._replies_until(times[-1] + _CALL_WAIT):
                    replies.setdefault(reply, at)
                    if wanted(reply):
                        break
            for reply, at in self._replies_until(self._free_at):
                replies.setdefault(reply, at)
        if replies:
            at_most = max(replies.values()) - times[0]  # as it is not known which request was answered
            self.patience = _patience(at_most)
            self._let_replies_pass(times[-1] + 1.5 * at_most, times[0] + _LONGEST_CALL, replies)
        return sorted(replies, key=lambda reply: reply.input != self.own)

    def _let_replies_pass(self, end: float, latest: float, replies: dict[Reply, float]) -> None:
        """Else they would be taken for quick answers to the pings."""
        if any(reply.input != self.own for reply in replies):  # perhaps very late ones, to another port
            end = max(end, clock.now() + _QUIET)
        while found := next(self._replies_until(min(end, latest)), None):
            replies.setdefault(*found)
            end = max(end, found[1] + _QUIET * (found[0].input != self.own))

    def ping(self, reply: Reply) -> Pings:
        """Ask one instrument again and again, a request at a time."""
        times, lost, start = list[float](), 0, clock.now()
        while len(times) + lost < _PINGS:
            if times and len(times) + lost >= _FEWEST_PINGS and clock.now() - start > _PING_TIME:
                break
            asked_at = self.ask(identity_request(reply.identity.unit), _GAP)
            answers = (at for each, at in self._replies_until(asked_at + self.patience) if each == reply)
            if (at := next(answers, None)) is None:
                lost += 1
            else:
                times.append(at - asked_at)
                self.patience = _patience(max(times))
        return Pings(tuple(times), lost)

    def _replies_until(self, time: float) -> Iterator[tuple[Reply, float]]:
        for heard in self.heard_until(time):
            if identity := parse_identity(heard.message):
                yield Reply(heard.input, heard.message, identity), heard.at


def _patience(answer_time: float) -> float:
    return _CALL_WAIT + 1.5 * answer_time

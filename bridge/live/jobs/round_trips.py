"""Timing messages round a loop of cables or virtual ports."""

import itertools
import random
from collections.abc import Iterator
from typing import Protocol

from bridge.live.jobs.exchange import Line

PATIENCE = 0.5  # seconds, after which a message counts as lost
_KEY_PRESSURE = 0xA0  # which makes no sound, and has room for a serial number
_CHANNEL = 16
_LONGEST_REST = 0.004  # at random, so as not to fall into step with USB frames or an audio period


class TimedLine(Line, Protocol):
    heard_at: float


def round_trips(line: TimedLine) -> Iterator[float | None]:
    """The seconds that each message takes to return, or None if it does not. One is sent at a time."""
    for serial in itertools.cycle(range(128 * 128)):
        left = line.now()
        line.send(bytes([_KEY_PRESSURE + _CHANNEL - 1, *divmod(serial, 128)]))
        yield line.heard_at - left if _returns(line, serial, PATIENCE) else None
        _returns(line, None, random.uniform(0, _LONGEST_REST))


def _returns(line: TimedLine, serial: int | None, seconds: float) -> bool:
    """On any channel, since a router in the loop may move it."""
    end = line.now() + seconds
    while (left := end - line.now()) > 0 and (message := line.receive(left)):
        if message[0] & 0xF0 == _KEY_PRESSURE and message[1] * 128 + message[2] == serial:
            return True
    return False

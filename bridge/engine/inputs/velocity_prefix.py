"""CC 88, which gives the next note a finer velocity, and so must go wherever that note goes."""

from collections.abc import Callable
from functools import partial

from bridge.engine.inputs.control import Control
from bridge.engine.inputs.keys import Key
from bridge.engine.views import Handler
from bridge.midi.messages import Message

_JUST_BEFORE = 0.02  # any earlier, and it was a knob with that number


class VelocityPrefix:
    """Keys keep their shortcuts until the channel has sent one."""

    def __init__(self, remake_handlers: Callable[[], None]) -> None:
        self._remake = remake_handlers
        self._latest: dict[int, tuple[Control, float] | None] = {}  # by channel, from 0

    def hear(self, control: Control, _value: int, now: float) -> None:
        channel = (control.channel or 1) - 1
        if channel not in self._latest:
            self._remake()
        self._latest[channel] = control, now

    def handlers(self, channel: int, key: Key) -> tuple[Handler, Handler]:
        if channel not in self._latest:
            return key.handlers()
        return partial(self._play, channel, key, key.on), partial(self._play, channel, key, key.off)

    def _play(self, channel: int, key: Key, handle: Handler, message: Message, now: float) -> None:
        latest, self._latest[channel] = self._latest[channel], None
        if latest and now - latest[1] <= _JUST_BEFORE:
            control = latest[0]
            key.prefix = control.value or 0, {each.destination for each in control.routes if each.allowed()}
        handle(message, now)
        key.prefix = None

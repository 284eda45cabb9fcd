"""What comes in on a MIDI port: from bytes to a handler, by two look-ups."""

from collections.abc import Callable, Collection

from bridge.devices.identity import is_request
from bridge.engine.context import Context
from bridge.engine.inputs.handlers import Handlers
from bridge.engine.inputs.sensing import Sensing
from bridge.engine.outputs.echoes import Echoes
from bridge.engine.views import Handler
from bridge.midi.messages import SENSING, SYSEX, Message
from bridge.midi.stream import StreamParser


class MidiInput:
    def __init__(self, context: Context, port: str) -> None:
        self.count = 0  # messages, for the port's light and the loop guard
        self.parser = StreamParser()
        self.handlers = Handlers(context, port, self.reset)
        self.sensing = Sensing(context, lambda: self.count)
        self.echoes = Echoes()
        self.drops_echoes = False
        self.echo_notice = ""  # for the first echo that is dropped
        self._just_sent = self.echoes.short
        self._is_closed = False
        self._context, self._port = context, port
        self._filter: Callable[[bytes, float], bool] | None = None
        self._only: Collection[bytes] = ()
        # By status, then first data byte. A handler is made when its first message comes, as few ever do.
        self._parsing: list[list[Handler]] = [[self._parse] * 256] * 256
        self._filtering: list[list[Handler]] = [[*[self._filtered] * 128, *[self._parse] * 128]] * SYSEX
        self._filtering += self._parsing[SYSEX:]
        self._unmade: list[Handler] = [*[self._make] * 128, *[self._parse] * 128]
        self._table = self._rows = list(self._parsing)
        self.reset()

    def handle(self, message: Message, now: float) -> None:
        """Take one message, or any piece of the byte stream."""
        self.count += 1
        context = self._context
        context.now = now
        if context.trace is not None:
            context.note_input(self._port, message)
        if len(message) == 3:
            status, key, value = message
            if value < 128 <= status and not (self._just_sent and self.echoes.may_hold(message, now)):
                self.parser.running = status
                self._rows[status][key](message, now)
                return
        self._parse(message, now)

    def reset(self) -> None:
        """Forget the handlers, as the rules that apply have changed."""
        self._table[0x80:SYSEX] = [self._unmade] * (SYSEX - 0x80)
        self._choose_rows()
        self.handlers.reset()

    def filter(self, passes: Callable[[bytes, float], bool] | None, only: Collection[bytes] = ()) -> None:
        """Let through only the messages that the loop guard passes. It passes any but those in `only`."""
        self._only = () if self._is_closed else only
        self._filter = (lambda message, now: False) if self._is_closed else passes
        self._choose_rows()

    def close(self) -> None:
        """From now on only answers are heard, as the last writes may be waiting for them."""
        self._is_closed = True
        self.sensing.close()
        self.filter(None)

    def drop_unfinished(self) -> None:
        self.parser.partial.clear()
        self._choose_rows()

    def _choose_rows(self) -> None:
        whole = self._filtering if self._filter else self._table
        if self._only:
            whole = list(self._table)
            for status, key, _ in self._only:
                whole[status] = [*whole[status][:key], self._filtered, *whole[status][key + 1 :]]
        self._rows = self._parsing if self.parser.partial else whole

    def _filtered(self, message: Message, now: float) -> None:
        """Show the loop guard a whole message, without the cost of parsing it."""
        assert self._filter
        if self._filter(bytes(message), now):
            self._table[message[0]][message[1]](message, now)

    def _parse(self, data: Message, now: float) -> None:
        dropped = self.parser.dropped
        messages = self.parser.feed(data)
        self._choose_rows()
        if self.parser.dropped > dropped:
            self._context.why("stray or broken bytes are dropped")
            text = f"{self._port}: dropped bytes that are no whole message; check the cable"
            self._context.say_once(self, text)
        for message in messages:
            self._take(message, now)

    def _take(self, message: bytes, now: float) -> None:
        handlers, reports = self.handlers, self.handlers.reports
        is_echo = self.echoes.take(message, now, reports is not None) and not handlers.ends_press(message)
        if message[0] == SYSEX and reports and (is_echo or self._is_closed):
            if is_request(reports.instrument.device, message):
                self.echoes.is_proven |= is_echo
                self._context.why("it is the bridge's own request, come back through MIDI THRU")
                return
            # An answer can have the very bytes of a write.
            if not (is_echo and self.echoes.is_proven) and reports.hear_sysex(
                message, now, self._port, is_echo
            ):
                self._context.why("it answers the bridge's own request")
                return
        if is_echo and self.drops_echoes:
            self._context.why("it is the bridge's own message, come back through MIDI THRU")
            if self.echo_notice:
                self._context.say_once(self.echoes, self.echo_notice)
        elif self._filter is None or self._filter(message, now):
            handlers.is_echo = is_echo
            self._deliver(message, now)
            handlers.is_echo = False

    def _deliver(self, message: bytes, now: float) -> None:
        if message[0] < SYSEX:
            self._table[message[0]][message[1]](message, now)
            return
        if message[0] == SENSING:
            self.sensing.hear(now)
        self.handlers.system(message, now)

    def _make(self, message: Message, now: float) -> None:
        key = message[1]
        for status, handler in self.handlers.made_for(message[0], key).items():
            if self._table[status] is self._unmade:
                self._table[status] = list(self._unmade)
            self._table[status][key] = handler
        self._choose_rows()
        self._table[message[0]][key](message, now)

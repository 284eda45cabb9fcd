"""SysEx, clock, transport and active sensing from one port."""

from bridge.engine.context import Context
from bridge.engine.inputs.control import Control
from bridge.engine.instruments.reports import Reports
from bridge.engine.rules.forwards import Forward
from bridge.engine.rules.index import RuleIndex
from bridge.mapping.filters import ANYTHING, Candidate
from bridge.mapping.kinds.instrument import DT1
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.kinds.system import BY_STATUS, CLOCK
from bridge.midi import messages as midi
from bridge.midi import sysex
from bridge.midi.sysex import unpack

_CLOCKS_A_BEAT = 6  # of a song position, which counts sixteenths


class SystemMessages:
    def __init__(self, context: Context, port: str) -> None:
        self._context, self._port = context, port
        self._clock = Control(context, "")
        self._clocks = 0  # the number of the next one, from the start of the song
        self._is_stopped = False  # many devices go on sending clock
        self._addresses: dict[Endpoint, Control] = {}

    def hear(
        self, message: bytes, now: float, index: RuleIndex, reports: Reports | None, is_echo: bool
    ) -> None:
        status = message[0]
        if status == midi.SYSEX and reports:
            is_reply = not is_echo and reports.hear_sysex(message, now, self._port, may_be_echo=False)
            self._fire_addresses(message, now, index, reports)
            if is_reply:
                self._context.why("it answers the bridge's own request")
                return
        kind = BY_STATUS.get(status)
        candidate = Candidate([ANYTHING, (kind, "")] if kind else [ANYTHING])
        for route in index.routes(self._port, candidate.keys):
            rule = route.rule
            named = any(part.kind is kind for part in (rule.source, *rule.options.only))
            wanted = not rule.source.channel and (named or not (kind and kind.on_request))
            passes = wanted and index.passes(rule, self._port, candidate) and route.allowed()
            if passes and isinstance(route, Forward):
                self._context.note("rule", "", rule)
                route.send_system(message, now)
        self._keep_time(message, now, index)

    def _keep_time(self, message: bytes, now: float, index: RuleIndex) -> None:
        if message[0] == midi.CLOCK and not self._is_stopped:
            for listener in index.listeners(self._port, [(CLOCK, "")]):
                listener.hear(self._clock, self._clocks, now)
            self._clocks += 1
        elif message[0] in (midi.START, midi.CONTINUE, midi.STOP):
            self._is_stopped = message[0] == midi.STOP
            if message[0] == midi.START:
                self._clocks = 0
        elif message[0] == midi.SONG_POSITION:
            self._clocks = (message[2] << 7 | message[1]) * _CLOCKS_A_BEAT

    def _fire_addresses(self, message: bytes, now: float, index: RuleIndex, reports: Reports) -> None:
        """For the rules whose source is `dt1 ADDRESS`."""
        routes = index.routes(self._port, [(DT1, "")])
        frame = routes and reports.instrument.device.model.parse(message)
        if not (frame and frame.intact and frame.command == sysex.DT1):
            return
        for source in dict.fromkeys(route.rule.source for route in routes):
            start, size = unpack(source.data) - frame.address, source.nibbles or 1
            if 0 <= start <= len(frame.data) - size:
                if (control := self._addresses.get(source)) is None:
                    control = self._addresses[source] = Control(self._context, self._port)
                control.connect([route for route in routes if route.rule.source == source], ())
                control.fire(unpack(frame.data[start : start + size], 4 if source.nibbles else 7), now)

"""A running mapping's OSC ports."""

from threading import Lock
from typing import TYPE_CHECKING

from bridge.engine.engine import Engine
from bridge.faults import BridgeError, Say
from bridge.live.clock import now
from bridge.mapping.ports import OscPort

if TYPE_CHECKING:
    from bridge.live.osc.announcer import Announcer
    from bridge.live.osc.services import Service
    from bridge.live.osc.sockets import OscSocket


def _settings(port: OscPort) -> object:
    return port.listen, port.reply, port.transport, port.allow


class OscPorts:
    def __init__(self, engine: Engine, lock: Lock, say: Say) -> None:
        self._engine, self._lock, self._say = engine, lock, say
        self.sockets: dict[str, OscSocket] = {}
        self.problems: dict[str, str] = {}
        self._opened_as: dict[str, object] = {}
        self._services: dict[str, Service] = {}
        self._announcer: Announcer | None = None
        self._bad_setting = False

    def sync(self, strict: bool = False) -> None:
        """Open and close sockets to suit the mapping. If `strict`, a port that waiting cannot mend raises."""
        wanted = {port.name: port for port, *_ in self._engine.ports() if isinstance(port, OscPort)}
        self.problems = {name: text for name, text in self.problems.items() if name in wanted}
        for name in list(self.sockets):
            if name not in wanted or _settings(wanted[name]) != self._opened_as[name]:
                self._close(name, name in wanted)
        missing = [name for name in wanted if name not in self.sockets]
        for name in missing:
            from bridge.live.osc.sockets import UnknownHost

            try:
                self._open(wanted[name])
            except BridgeError as error:
                if strict and not isinstance(error, UnknownHost):
                    raise
                if self.problems.get(name) != str(error):
                    self.problems[name] = str(error)
                    self._say(str(error))
        services = {name: found for name in self.sockets if (found := self._service(wanted[name]))}
        for name, opened in self.sockets.items():
            service = services.get(name)
            if name in missing or (service and service != self._services.get(name)):
                for line in opened.greeting(service):
                    self._say(line)
        self._announce(services)

    def _service(self, port: OscPort) -> "Service | None":
        listen = self.sockets[port.name].listen
        if not (listen and port.announce) or self._bad_setting:
            return None
        from bridge.live.osc.services import service_for

        try:
            return service_for(port.name, listen, port.transport)
        except BridgeError as error:
            self._bad_setting = True
            self._say(str(error))
            return None

    def _announce(self, services: "dict[str, Service]") -> None:
        if services and services != self._services:
            from bridge.live.osc.announcer import Announcer

            self._announcer = self._announcer or Announcer(self._say)
            self._announcer.announce(list(services.values()))
        elif self._announcer and not services:
            self._announcer.close()
            self._announcer = None
        self._services = services

    def dropped(self, port: str) -> int:
        return opened.dropped if (opened := self.sockets.get(port)) else 0

    def _open(self, port: OscPort) -> None:
        from bridge.live.osc.sockets import open_osc

        engine, name, handle = self._engine, port.name, self._engine.osc_handler(port.name)
        # Not under the lock, as a host's name may take seconds to look up. Feedback catches up once plugged.
        opened = open_osc(port, self._lock, handle, lambda _, time: engine.joined(name, time), self._say)
        with self._lock:
            engine.plug_osc(name, opened.send, now())
        self.sockets[name], self._opened_as[name] = opened, _settings(port)
        self.problems.pop(name, None)

    def _close(self, name: str, stays: bool) -> None:
        if stays:
            with self._lock:
                self._engine.unplug_input(name, now())
                self._engine.unplug_output(name, now())
        self.sockets.pop(name).close()

    def close(self) -> None:
        for name in list(self.sockets):
            self._close(name, stays=True)
        self._announce({})

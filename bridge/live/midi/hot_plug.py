"""Hot-plug: keeps the ports that a mapping wants open, whenever they are there."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from threading import Lock
from typing import NamedTuple, Protocol

from bridge.engine.views import Handler, Send
from bridge.faults import BridgeError, quoted
from bridge.live.midi import port_names
from bridge.live.midi.port_names import NOUNS, Direction, SystemPort
from bridge.live.midi.system import MidiSystem, OpenInput, OpenOutput
from bridge.midi.messages import Message


class Want(NamedTuple):
    port: str  # the mapping's name for it
    direction: Direction
    name: str
    virtual: bool = False
    nth: int | None = None
    unused: bool = False  # no rule listens to it. When one does, that is another want, with another handler


class PlugListener(Protocol):
    """Called on the scanning thread, without the lock."""

    def handler(self, port: str) -> Handler: ...
    def plugged(self, want: Want, full_name: str, send: Send | None) -> None: ...
    def unplugged(self, want: Want) -> None: ...
    def problem(self, want: Want, text: str) -> None: ...
    def missed_some(self, want: Want, send: Send | None) -> None: ...


@dataclass(eq=False)
class _Cable:
    """An open port. Wants that name the same one share it, as Windows opens a port only once."""

    direction: Direction
    port: SystemPort | str
    opened: OpenInput | OpenOutput
    users: dict[Want, Handler | None] = field(default_factory=dict)
    twins: int = 1  # ports listed that the system does not tell from this one, itself included
    in_doubt: bool = False  # one of those has gone, and it may be this one

    @property
    def full_name(self) -> str:
        return self.port if isinstance(self.port, str) else self.port.full_name

    @property
    def send(self) -> Send | None:
        return self.opened.send if isinstance(self.opened, OpenOutput) else None


@dataclass
class _Role:
    cable: _Cable | None = None
    problem: str | None = None
    # Ports that fit the name but were there beside the chosen one, and so are other devices.
    others: set[tuple[str, int]] = field(default_factory=set)
    seen: list[SystemPort] | None = None  # the listing that `others` was worked out from


class HotPlug:
    def __init__(self, system: MidiSystem, lock: Lock, listener: PlugListener) -> None:
        self._system, self._lock, self._listener = system, lock, listener
        self._roles: dict[Want, _Role] = {}
        self._cables: list[_Cable] = []
        self.played_on: Container[str] = ()  # the ports whose input matters more than what is sent to them

    def want(self, wants: Iterable[Want]) -> None:
        """Set what is wanted, and scan. What was wanted before stays open."""
        ordered = sorted(dict.fromkeys(wants), key=lambda want: want.direction == "in")
        for want in reversed(self._roles):
            if want not in ordered:
                self._unplug(want)
        self._roles = {want: self._roles.get(want) or _Role() for want in ordered}
        self.scan()

    def scan(self) -> None:
        """Close what has gone and open what has come."""
        self._system.refresh()
        needed = {want.direction for want in self._roles if not want.virtual}
        listed: dict[Direction, list[SystemPort]] = {
            "in": self._system.inputs() if "in" in needed else [],
            "out": self._system.outputs() if "out" in needed else [],
        }
        self._drop_dead(listed)
        for cable in self._cables:
            for want in cable.users if cable.opened.take_gap() else ():
                self._listener.missed_some(want, cable.send)
        for want, role in sorted(self._roles.items(), key=lambda each: self._turn(each[0])):
            if role.cable is None:
                self._plug(want, role, listed[want.direction])
            if role.cable and role.seen != listed[want.direction]:
                self._note_others(want, role, role.cable, listed[want.direction])
        self._close_unused()  # last, so that a port which a reload only renames stays open

    def _turn(self, want: Want) -> int:
        """Outputs come first. But of two ways joined to one program, JACK makes the later a period late."""
        if self._system.backend == "jack" and want.port in self.played_on and not want.virtual:
            return 1 if want.direction == "in" else 2
        return 3 if want.direction == "in" else 0

    def close(self) -> None:
        for want in reversed(self._roles):
            self._unplug(want)
        self._roles = {}
        self._close_unused()

    def _drop_dead(self, listed: dict[Direction, list[SystemPort]]) -> None:
        dead = [cable for cable in self._cables if not self._alive(cable, listed[cable.direction])]
        if self._system.backend == "winmm":  # where only an output shows that its device was replugged
            lost = {_key(cable.port) for cable in dead if cable.direction == "out"}
            dead = [cable for cable in self._cables if cable in dead or _key(cable.port) in lost]
        for want, role in reversed(self._roles.items()):  # inputs first: their notes need outputs to end on
            if role.cable in dead:
                self._unplug(want)
        for cable in dead:
            self._cables.remove(cable)
            cable.opened.close()

    def _alive(self, cable: _Cable, ports: list[SystemPort]) -> bool:
        if isinstance(cable.port, str):
            return cable.opened.connected
        twins = sum(port.identity == cable.port.identity for port in ports)
        before, cable.twins = cable.twins, twins
        if cable.in_doubt and twins > before:  # both are back, so `nth` can choose afresh
            for want in cable.users:
                self._roles[want].others.clear()
            return False
        if not twins or not cable.opened.connected:
            return False
        if twins < before:
            # Reopening might swap their roles, so both stay open until both are back; only notes are let go.
            cable.in_doubt = True
            for want in cable.users:
                self._listener.unplugged(want)
                self._tell_plugged(want, cable)
        return True

    def _plug(self, want: Want, role: _Role, ports: list[SystemPort]) -> None:
        try:
            if trouble := self._system.trouble:
                raise BridgeError(trouble)
            port = want.name if want.virtual else self._choose(want, role, ports)
            role.cable = self._connect(want, port)
        except BridgeError as error:
            if role.problem != str(error):
                role.problem = str(error)
                self._listener.problem(want, role.problem)
            return
        if not isinstance(port, str):
            role.cable.twins = sum(each.identity == port.identity for each in ports)
        role.problem = role.seen = None
        self._tell_plugged(want, role.cable)

    def _choose(self, want: Want, role: _Role, ports: list[SystemPort]) -> SystemPort:
        """As the name and `nth` say, except that one device never takes over the role of another."""
        role.others &= {port.key for port in ports}
        taken = role.others | {
            other.cable.port.key
            for rival, other in self._roles.items()
            if other.cable and not isinstance(other.cable.port, str)
            if (rival.direction, rival.name) == (want.direction, want.name)
            if (rival.nth or 1) != (want.nth or 1)
        }
        free = port_names.matches(want.name, [port for port in ports if port.key not in taken])
        if role.others and len(free) == 1:
            return free[0]
        if free or not role.others:
            port = port_names.choose(want.name, ports, want.direction, want.nth)
            if port.key not in taken:
                return port
            if len(free) == 1:
                return free[0]
        raise BridgeError(
            f"the MIDI {NOUNS[want.direction]} {quoted(want.name)} has gone, and the one like it is another "
            "device; plug it in again"
        )

    def _note_others(self, want: Want, role: _Role, cable: _Cable, ports: list[SystemPort]) -> None:
        role.seen = ports
        if not isinstance(cable.port, str):
            fitting = {port.key for port in ports if port_names.fits(want.name, port)}
            role.others = fitting if cable.in_doubt else fitting - {cable.port.key}

    def _connect(self, want: Want, port: SystemPort | str) -> _Cable:
        handle = self._listener.handler(want.port) if want.direction == "in" else None
        for cable in self._cables:
            if cable.direction == want.direction and _key(cable.port) == _key(port):
                break
        else:
            opened = (
                self._system.open_input(port, want.port, handle, self._lock)
                if handle is not None
                else self._system.open_output(port, want.port)
            )
            self._cables.append(cable := _Cable(want.direction, port, opened))
        cable.users[want] = handle
        self._route(cable)
        return cable

    def _tell_plugged(self, want: Want, cable: _Cable) -> None:
        self._listener.plugged(want, cable.full_name, cable.send)

    def _unplug(self, want: Want) -> None:
        role = self._roles[want]
        cable, role.cable = role.cable, None
        if cable:
            del cable.users[want]
            self._route(cable)  # first, so that no note starts after the listener has ended them all
            self._listener.unplugged(want)

    def _route(self, cable: _Cable) -> None:
        if isinstance(cable.opened, OpenInput):
            handles = [handle for handle in cable.users.values() if handle is not None]

            def to_each(message: Message, time: float) -> None:
                for handle in handles:
                    handle(message, time)

            with self._lock:
                cable.opened.redirect(handles[0] if len(handles) == 1 else to_each)

    def _close_unused(self) -> None:
        for cable in [cable for cable in self._cables if not cable.users]:
            self._cables.remove(cable)
            cable.opened.close()


def _key(port: SystemPort | str) -> object:
    return port if isinstance(port, str) else port.key

"""An OSC port's way in: addresses, patterns and arguments."""

from collections.abc import Hashable, Sequence
from math import floor, inf
from typing import NamedTuple

from bridge import limits
from bridge.engine.conditions import Check
from bridge.engine.context import Context
from bridge.engine.controls import Control, Follow
from bridge.engine.feedback import Surface
from bridge.engine.forwarding import Subject
from bridge.engine.junction import Junction, Route
from bridge.engine.keys import Handler
from bridge.engine.osc_outlet import OscOutlet
from bridge.engine.wiring import Wiring
from bridge.faults import quoted
from bridge.mapping.implied import OWN_ADDRESSES
from bridge.mapping.model import Rule
from bridge.mapping.scales import ONE
from bridge.osc.packets import Argument, encode
from bridge.osc.patterns import is_pattern, matcher

_PATTERNS_KEPT = _PRESSES_KEPT = 256
_LARGEST = float(ONE)


class OscForward(Route):
    def __init__(self, rule: Rule, checks: Sequence[Check], outlet: OscOutlet) -> None:
        super().__init__(outlet.context, rule, checks)
        self.outlet = outlet


class _Address(NamedTuple):
    junctions: Sequence[tuple[int, Junction]]  # by argument, from 0
    forwards: Sequence[OscForward]


class OscInlet:
    def __init__(self, context: Context, port: str, surface: Surface) -> None:
        self.count = 0
        self.wiring = Wiring()
        self._context, self._port, self._surface = context, port, surface
        self._table: dict[str, _Address] = {}
        self._faders: dict[str, Handler] = {}  # shortcuts, for addresses that one plain rule hears
        self._junctions: dict[tuple[str, int], Junction] = {}
        self._patterns: dict[str, list[str]] = {}
        self._pressed: dict[str, list[OscForward]] = {}
        self._paid_until = -inf

    def reset(self) -> None:
        self._table, self._faders, self._patterns = {}, {}, {}

    def close(self) -> None:
        self.wiring = Wiring()
        self.reset()

    def let_go(self, now: float) -> None:
        for junction in list(self._junctions.values()):
            junction.let_go(now)

    def handle(self, address: str, arguments: Sequence[Argument], now: float, peer: Hashable | None) -> None:
        self.count += 1
        self._surface.speaker = peer
        if arguments and address in self._faders and type(at := arguments[0]) is float and 0.0 <= at <= 1.0:
            return self._faders[address]((floor(at * _LARGEST + 0.5),), now)
        junctions, forwards = self._table.get(address) or self._look_up(address, arguments, now)
        for place, junction in junctions:
            argument = arguments[place] if place < len(arguments) else None
            if type(argument) is float and -_LARGEST < argument < _LARGEST:
                junction.fire(floor(argument * _LARGEST + 0.5), now)
            else:
                self._unusual(address, junction, place, arguments, now)
        if forwards or self._pressed:
            self._forward(address, arguments, [each for each in forwards if each.allowed()], peer)

    def _forward(
        self, address: str, arguments: Sequence[Argument], forwards: list[OscForward], peer: Hashable | None
    ) -> None:
        """A button's 0 also goes wherever its 1 went."""
        pressed = self._pressed.pop(address, ())
        if tuple(arguments) == (0,):
            forwards += [old for old in pressed if all(old.outlet is not new.outlet for new in forwards)]
        elif tuple(arguments) == (1,) and forwards and len(self._pressed) < _PRESSES_KEPT:
            self._pressed[address] = forwards
        for forward in forwards:
            self._context.note("rule", "", forward.rule)
            own = forward.outlet.port.name == self._port
            forward.outlet.send(encode(address, *arguments), but=peer if own else None)

    def _unusual(
        self, address: str, junction: Junction, place: int, arguments: Sequence[Argument], now: float
    ) -> None:
        argument = arguments[place] if place < len(arguments) else None
        if argument is None and not place:
            junction.tap(ONE, now)
        elif argument is None:
            self._context.why(f"it has no argument {place + 1}")
        elif isinstance(argument, int | float) and abs(argument) < inf:
            junction.fire(round(min(max(argument, -ONE), ONE) * ONE), now)
        elif not (isinstance(argument, str) and self._as_label(junction, argument, now)):
            what = (
                f"the string {quoted(argument)}, which is not a label"
                if isinstance(argument, str)
                else "no number"
            )
            self._context.why(f"it holds {what}")
            self._context.say_once(
                (self, address), f"{self._port}: dropped {address} with {what}; send a number"
            )

    def _as_label(self, junction: Junction, text: str, now: float) -> bool:
        controls = [route for route in junction.routes if isinstance(route, Control) and route.allowed()]
        taken = [control.text(text, now) for control in controls]
        return any(taken) or not controls

    def _look_up(self, address: str, arguments: Sequence[Argument], now: float) -> _Address:
        found = self._address(address, now)
        if found.junctions:
            self._table[address] = found
            (place, junction), *others = found.junctions
            if (
                not (place or others or found.forwards or address in self._pressed)
                and type(only := junction.only_route) is Follow
            ):
                self._faders[address] = only.shortcut(junction)
        elif is_pattern(address):
            for each in self._matching(address, now):
                matched = self._table[each] = self._table.get(each) or self._address(each, now)
                for place, junction in matched.junctions:
                    self._unusual(each, junction, place, arguments, now)
        return found

    def _address(self, address: str, now: float) -> _Address:
        wiring, port, traits = self.wiring, self._port, [("osc", address)]
        if address.startswith(OWN_ADDRESSES):
            self._surface.show_own_addresses(now)
        if address == f"{OWN_ADDRESSES}sync":
            self._surface.show_all(now)
        junctions = []
        for argument in sorted(wiring.addresses.get(port, {}).get(address, ())):
            junction = self._junctions.setdefault((address, argument), Junction(self._context, top=ONE))
            routes = [route for route in wiring.routes(port, traits, argument) if not route.rule.forwards]
            junction.wire(routes, wiring.listeners(port, traits, argument))
            junctions.append((argument - 1, junction))
        forwards = []
        for route in wiring.routes(port, [("port", ""), *traits]):
            mapped = wiring.is_mapped(port, traits, None, route.rule)
            if isinstance(route, OscForward) and Subject(traits, mapped=mapped).passes(route.rule):
                forwards.append(route)
        return _Address(junctions, forwards)

    def _matching(self, pattern: str, now: float) -> list[str]:
        """A pattern costs time for every address that it is held against, so there is a budget."""
        self._surface.speaker = None  # the controls that it matches were not moved, so they should follow
        if self._paid_until > now:
            text = "address patterns come too fast, and some are dropped; send plain addresses"
            self._context.say_once((self, "patterns"), f"{self._port}: {text}")
            return []
        found, work = self._patterns.get(pattern), 0
        if found is None:
            depth, known = pattern.count("/"), self.wiring.addresses.get(self._port, {})
            alike = [
                each for each in known if each.count("/") == depth and not each.startswith(OWN_ADDRESSES)
            ]
            work = len(alike) * len(pattern) + len(known)
            found = list(filter(matcher(pattern), alike)) if work <= limits.OSC_PATTERN_WORK else []
            if len(self._patterns) >= _PATTERNS_KEPT:
                self._patterns.clear()
            self._patterns[pattern] = found
        self._paid_until = max(self._paid_until, now - 1) + (work + 10 * len(found)) / limits.OSC_PATTERN_WORK
        return found

"""One physical control, and the rules that hear it."""

from collections.abc import Hashable, Sequence
from typing import Protocol

from bridge.engine.context import Context
from bridge.engine.rules.conditions import Check
from bridge.mapping.model import Rule
from bridge.midi.messages import Message


class Route:
    """A rule, compiled."""

    follows_note = False  # it passes key pressure, and its rule passes that key's notes too

    def __init__(self, context: Context, rule: Rule, checks: Sequence[Check]) -> None:
        self.context, self.rule, self.checks = context, rule, checks
        self.destination: Hashable = self  # two routes with the same one need only one release

    def allowed(self) -> bool:
        return all(check.holds() for check in self.checks)

    def needs_press(self) -> bool:
        """Whether to keep from it the release of a press that went elsewhere."""
        return False

    def move(self, control: "Control", value: int, now: float) -> None:
        raise NotImplementedError

    def tap(self, control: "Control", value: int, now: float) -> None:
        """A press that no release will follow."""
        self.move(control, value, now)

    def move_held(self, control: "Control", value: int, now: float) -> None:
        """The control moved after this rule stopped applying, and the rule still holds something."""
        self.move(control, value, now)

    def let_go(self, control: "Control", now: float) -> None:
        """The control has gone, and its release will never come."""
        self.move_held(control, control.rest, now)

    def strike(self, key: "Control", velocity: int, now: float) -> "Route | None":
        """A note began. Gives the route that is to hear its end."""
        raise NotImplementedError

    def release(self, key: "Control", message: Message | None, now: float) -> None:
        """With no message, the note is being ended for its input."""


class Listener(Protocol):
    """Hears a control in every scene, before any rule does."""

    narrow: bool  # of an NRPN, it wants the 7-bit value

    def hear(self, control: "Control", value: int, now: float) -> None: ...


class Control:
    """It outlives scenes and reloads, so it knows where the control is, and where its press went."""

    _follows_hits = False  # its routes depend on where notes last went, so `_candidates` must be asked

    def __init__(self, context: Context, rest: int = 0, top: int = 127, springs: bool = False) -> None:
        self.context, self.rest, self.top = context, rest, top
        self.springs = springs  # a pedal or wheel, which always comes back to rest
        self.channel: int | None = None  # from 1
        self.value: int | None = None
        self.previous: int | None = None
        self.routes: Sequence[Route] = ()
        self.listeners: Sequence[Listener] = ()
        self.riders: dict[Hashable, Route] = {}
        self._plain = True

    def connect(self, routes: Sequence[Route], listeners: Sequence[Listener]) -> None:
        self.routes, self.listeners = routes, listeners
        checked = any(route.checks for route in routes)
        self._plain = not (checked or listeners or self._follows_hits or self.context.trace is not None)

    @property
    def only_route(self) -> Route | None:
        """If there is just one, and neither a condition, a listener nor the monitor."""
        return self.routes[0] if self._plain and len(self.routes) == 1 else None

    def carry(self, route: Route, holds: bool) -> None:
        if holds:
            self.riders[route.destination] = route
        else:
            self.riders.pop(route.destination, None)

    def fire(self, value: int, now: float) -> None:
        self.previous, self.value = self.value, value
        for route in self.routes if self._plain and not self.riders else self._with_riders(value, now):
            try:
                route.move(self, value, now)
            except Exception as error:
                self.context.fault(error, route.rule.place)

    def tap(self, value: int, now: float) -> None:
        self.previous, self.value = self.value, value
        for route in self._applying(value, now):
            try:
                route.tap(self, value, now)
            except Exception as error:
                self.context.fault(error, route.rule.place)

    def let_go(self, now: float) -> None:
        riders = list(self.riders.values())
        if riders or self.springs:
            self.previous, self.value = self.value, self.rest
        for rider in riders:
            rider.let_go(self, now)
        self.riders.clear()

    def _with_riders(self, value: int, now: float) -> Sequence[Route]:
        routes = self._applying(value, now)
        if not self.riders:
            return routes
        applying = {route.destination for route in routes}
        if value == self.rest:
            routes = [
                route for route in routes if route.destination in self.riders or not route.needs_press()
            ]
        for rider in [rider for place, rider in self.riders.items() if place not in applying]:
            try:
                rider.move_held(self, value, now)
            except Exception as error:
                self.context.fault(error, rider.rule.place)
        return routes

    def _candidates(self) -> Sequence[Route]:
        return self.routes

    def _applying(self, value: int, now: float) -> Sequence[Route]:
        """Conditions are all tested first, so that one rule's write does not decide the next rule."""
        for listener in self.listeners:
            listener.hear(self, value, now)
        candidates = self._candidates()
        routes = [route for route in candidates if not route.checks or route.allowed()]
        if self.context.trace is not None:
            for route in candidates:
                if route in routes:
                    self.context.note("rule", "", route.rule)
                else:
                    self.context.why("its 'when' is not met", route.rule.place)
        return routes

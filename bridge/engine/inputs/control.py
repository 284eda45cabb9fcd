"""One physical control, and the rules that hear it."""

from collections.abc import Sequence

from bridge.engine.rules.route import ControlState, Listener, Route


class Control(ControlState):
    """A knob, pedal, wheel or key. Scenes and reloads keep it, and only connect it to other routes."""

    _follows_hits = False  # its routes depend on where notes last went, so `_candidates` must be asked
    routes: Sequence[Route] = ()
    listeners: Sequence[Listener] = ()
    _plain = True  # nothing but its routes need hear it

    def connect(self, routes: Sequence[Route], listeners: Sequence[Listener]) -> None:
        self.routes, self.listeners = routes, listeners
        checked = any(route.checks for route in routes)
        self._plain = not (checked or listeners or self._follows_hits)

    @property
    def only_route(self) -> Route | None:
        """Its one route, for a shortcut. None if anything else must hear it too."""
        return self.routes[0] if self._plain and len(self.routes) == 1 else None

    def fire(self, value: int, now: float) -> None:
        self.previous, self.value = self.value, value
        is_plain = self._plain and not self.presses and self.context.trace is None
        for route in self.routes if is_plain else self._while_pressed(value, now):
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

    def _while_pressed(self, value: int, now: float) -> Sequence[Route]:
        """The routes that apply now. One that took the press but no longer applies is moved here."""
        routes = self._applying(value, now)
        if not self.presses:
            return routes
        owed = {route.destination: route for (route,) in self.presses}
        applying = {route.destination for route in routes}
        if value == self.rest:
            routes = [route for route in routes if route.destination in owed or not route.needs_press()]
        for route in (route for place, route in owed.items() if place not in applying):
            try:
                route.move_held(self, value, now)
            except Exception as error:
                self.context.fault(error, route.rule.place)
        return routes

    def _candidates(self) -> Sequence[Route]:
        return self.routes

    def _applying(self, value: int, now: float) -> Sequence[Route]:
        """The routes whose `when` holds. All are tested first, so one's write cannot decide the next."""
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

"""Showing each target's value on the control that sets it: a tablet's fader, an LED, a motor fader."""

from collections.abc import Hashable, Sequence
from math import inf

from bridge.engine.buttons import Button
from bridge.engine.context import Context
from bridge.engine.controls import Control
from bridge.engine.junction import Junction
from bridge.engine.osc_outlet import OscOutlet
from bridge.engine.outlet import Outlet
from bridge.engine.targets import channel_messages
from bridge.engine.wiring import TOP, Wiring
from bridge.mapping.model import Endpoint
from bridge.mapping.scales import ONE
from bridge.osc.packets import encode

_QUIET = 0.1  # a control that moved so lately is under a finger
_APART = 0.02  # between two updates of one control
_TICK, _AT_ONCE = 0.004, 4


def _nothing(_now: float) -> None:
    """In place of an action that would keep its owner from being freed."""


class Surface:
    """One port's controls: what they show, and which are out of date."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.shown: dict[Hashable, object] = {}
        self.speaker: Hashable | None = None  # the tablet whose message is being handled
        self.mirrors: Sequence[Mirror] = ()
        self.shows_own = False  # /bridge/... means nothing to a layout that never sends it
        self.joined_at = -inf
        self._urgent: dict[Mirror, None] = {}
        self._behind: dict[Mirror, None] = {}
        self._open_at = -inf
        self._timer = context.timer(self._update)

    def install(self, mirrors: Sequence["Mirror"], now: float) -> None:
        self.mirrors, self._urgent, self._behind = mirrors, {}, {}
        self.catch_up(mirrors, now)

    def mark(self, mirror: "Mirror", now: float) -> None:
        self._urgent[mirror] = None
        self._timer.by(max(now, self._open_at))

    def catch_up(self, mirrors: Sequence["Mirror"], now: float) -> None:
        self._behind.update(dict.fromkeys(mirrors))
        if self._behind:
            self._timer.by(max(now, self._open_at))

    def show_all(self, now: float) -> None:
        """For a surface that has just joined, and shows nothing yet."""
        self.shown.clear()
        self.joined_at = now
        self.catch_up(self.mirrors, now)

    def show_own_addresses(self, now: float) -> None:
        if not self.shows_own:
            self.shows_own = True
            self.catch_up(self.mirrors, now)

    def _update(self, now: float) -> None:
        self._timer.at(now + _TICK)
        sent = 0
        for _ in range(4 * _AT_ONCE):
            queue = self._urgent or self._behind
            if not queue or sent == _AT_ONCE:
                break
            mirror = next(iter(queue))
            del queue[mirror]
            sent += mirror.update(now)
        self._open_at = now + _TICK * sent / _AT_ONCE
        if not (self._urgent or self._behind):
            self._timer.cancel()


class Touch:
    """Tells a mirror that its control has been moved."""

    def __init__(self, mirror: "Mirror", source: Endpoint) -> None:
        self._mirror, self._place, self.narrow = mirror, source.argument - 1, source.narrow

    def hear(self, junction: Junction, value: int, now: float) -> None:
        self._mirror.touch(self._place, junction, value, now)


class Mirror:
    """One control. Of the rules that share it, the first that applies decides what it shows."""

    def __init__(self, surface: Surface, wiring: Wiring, source: Endpoint) -> None:
        self.surface, self.source = surface, source
        self.controls: list[list[tuple[int, Control]]] = []  # for each argument, with their scenes
        self._wiring = wiring
        self._heard: dict[int, int] = {}
        self._touched = False  # so its mover shows `_heard`, and not what was last sent
        self._touched_at = self._next_at = -inf
        self._mover: Hashable | None = None
        self._channel: int | None = None
        self._timer = surface.context.timer(self._wake)

    def add(self, scene: int, control: Control) -> None:
        while len(self.controls) < control.rule.source.argument:
            self.controls.append([])
        self.controls[control.rule.source.argument - 1].append((scene, control))

    def touch(self, place: int, junction: Junction, value: int, now: float) -> None:
        speaker = self.surface.speaker
        if self._touched and speaker != self._mover:
            self.surface.shown.pop(self.source, None)
        self._heard[place], self._touched, self._touched_at = value, True, now
        self._mover, self._channel = speaker, junction.channel
        self.changed(now)

    def changed(self, now: float) -> None:
        if now >= self._next_at:
            self.surface.mark(self, now)
        else:
            self._timer.by(self._next_at)

    def retire(self) -> None:
        self._timer.action = _nothing

    def _wake(self, now: float) -> None:
        if self._wiring.installed:
            self.surface.mark(self, now)

    def update(self, now: float) -> bool:
        """Whether anything was sent."""
        scenes = (TOP, self._wiring.scene)
        controls = [next((c for n, c in each if n in scenes and c.allowed()), None) for each in self.controls]
        sent = self._show(controls, now)
        if sent:
            self._next_at = now + _APART
        return sent

    def _show(self, controls: Sequence[Control | None], now: float) -> bool:
        values = [control.shown() if control else self._idle(n) for n, control in enumerate(controls)]
        if values.count(None) == len(values):
            return False
        whole = [self._heard.get(n, 0) if value is None else value for n, value in enumerate(values)]
        spare_mover = self._spares_mover(controls, now)
        if self.surface.shown.get(self.source) == whole and (spare_mover or not self._touched):
            return False
        self.surface.shown[self.source], self._touched = whole, spare_mover
        return self._send(whole, spare_mover)

    def _idle(self, place: int) -> int | None:
        """A button with no rule in this scene goes dark."""
        lit = self.source in self.surface.shown and any(
            isinstance(c, Button) for _, c in self.controls[place]
        )
        return 0 if lit else None

    def _spares_mover(self, controls: Sequence[Control | None], now: float) -> bool:
        if not self._touched or self._touched_at < self.surface.joined_at - _QUIET:
            return False
        if all(
            control.in_step(self._heard[n])
            for n, control in enumerate(controls)
            if control and n in self._heard
        ):
            return all(n in self._heard for n, control in enumerate(controls) if control)
        if self._is_held(controls) and now < self._touched_at + _QUIET:
            self._timer.by(self._touched_at + _QUIET)
            return True
        return False

    def _is_held(self, controls: Sequence[Control | None]) -> bool:
        """A button or an encoder has no position for feedback to fight."""
        return not any(
            control and (isinstance(control, Button) or control.options.encoder) for control in controls
        )

    def _send(self, values: Sequence[int], spare_mover: bool) -> bool:
        raise NotImplementedError


class MidiMirror(Mirror):
    def __init__(self, surface: Surface, wiring: Wiring, source: Endpoint, outlet: Outlet) -> None:
        super().__init__(surface, wiring, source)
        self._outlet = outlet

    def _spares_mover(self, controls: Sequence[Control | None], now: float) -> bool:
        """A button's LED may wait to be told, whatever the button sent."""
        return self._is_held(controls) and super()._spares_mover(controls, now)

    def _send(self, values: Sequence[int], spare_mover: bool) -> bool:
        channel = self.source.channel or self._channel or self._outlet.port.channel
        for message in () if spare_mover else channel_messages(self.source, channel - 1, values[0]):
            self._outlet.send(message)
        return not spare_mover


class OscMirror(Mirror):
    def __init__(
        self, surface: Surface, wiring: Wiring, source: Endpoint, outlet: OscOutlet, own: bool
    ) -> None:
        super().__init__(surface, wiring, source)
        self._outlet, self._own = outlet, own

    def _send(self, values: Sequence[int], spare_mover: bool) -> bool:
        packet = encode(self.source.name, *(value / ONE for value in values))
        self._outlet.send(packet, but=self._mover if spare_mover else None)
        return True

    def _show(self, controls: Sequence[Control | None], now: float) -> bool:
        if self._own and not self.surface.shows_own:
            return False
        sent = super()._show(controls, now)
        if self._own and any(isinstance(control, Button) for control in controls):
            return sent
        targets = [c.target for c in controls if c and c.rule.target.kind not in ("osc", "note", "pad")]
        known = [(each.scale, each.cell.value) for each in targets if each.bind()]
        text = ", ".join(scale.show(raw).strip('"') for scale, raw in known if raw is not None)
        name = ", ".join(target.label for target in targets)
        return self._label("text", text) | self._label("name", name) | sent

    def _label(self, kind: str, text: str) -> bool:
        address = f"{self.source.name}/{kind}"
        if self.surface.shown.get(address, "") == text:
            return False
        self.surface.shown[address] = text
        self._outlet.send(encode(address, text))
        return True

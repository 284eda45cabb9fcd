"""Feedback on a tablet: a control's position, and the texts for its labels."""

from collections.abc import Sequence

from bridge.engine.outputs.osc_output import OscOutput
from bridge.engine.rules.buttons import Button
from bridge.engine.rules.control_route import ControlRoute
from bridge.engine.rules.feedback import Feedback, FeedbackQueue
from bridge.engine.rules.index import RuleIndex
from bridge.engine.targets.parameter import ParameterTarget
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.scales import FRACTION, ONE
from bridge.osc.packets import encode


class OscFeedback(Feedback):
    def __init__(
        self, queue: FeedbackQueue, index: RuleIndex, source: Endpoint, output: OscOutput, own: bool
    ) -> None:
        super().__init__(queue, index, source)
        self._output, self._own = output, own
        self._changes_meaning = False

    def add(self, scene: int, route: ControlRoute) -> None:
        super().add(scene, route)
        rule = route.rule
        first = self.routes[rule.source.argument - 1][0][1].rule
        self._changes_meaning |= _is_slot(route) or (
            rule.target != first.target and rule.place != first.place
        )

    def _send(self, values: Sequence[int], spare_mover: bool) -> bool:
        packet = encode(self.source.name, *(value / ONE for value in values))
        self._output.send(packet, but=self._mover if spare_mover else None)
        return True

    def _show(self, routes: Sequence[ControlRoute | None], now: float) -> bool:
        if self._own and not self._queue.shows_own:
            return False
        sent = super()._show(routes, now)
        if self._own and any(isinstance(route, Button) for route in routes):
            return sent
        targets = [route.target for route in routes if route and not route.rule.target.kind.is_note]
        targets = [target for target in targets if target.scale is not FRACTION]
        known = [(each.scale, each.cell.value) for each in targets if each.bind()]
        text = ", ".join(scale.show(raw).strip('"') for scale, raw in known if raw is not None)
        name = ", ".join(target.label for target in targets)
        sent |= self._label("text", text) | self._label("name", name)
        return (self._changes_meaning and self._caption(routes)) or sent

    def _caption(self, routes: Sequence[ControlRoute | None]) -> bool:
        """Sent even if empty, as a tablet that joins again may still show another effect's."""
        caption = " / ".join(_short_name(route) for route in routes if route and route.target.bind())
        address = f"{self.source.name}/caption"
        before = self._queue.shown.get(address)
        if before == caption:
            return False
        self._queue.shown[address] = caption
        self._output.send(encode(address, caption))
        if before is None or not (before and caption):
            self._output.send(encode(f"{self.source.name}/unused", float(not caption)))
        return True

    def _label(self, kind: str, text: str) -> bool:
        address = f"{self.source.name}/{kind}"
        if self._queue.shown.get(address, "") == text:
            return False
        self._queue.shown[address] = text
        self._output.send(encode(address, text))
        return True


def _is_slot(route: ControlRoute) -> bool:
    """Not one that no type uses: a drum module has hundreds of those."""
    target = route.target
    parameter = target.instrument.device.get(target.name) if isinstance(target, ParameterTarget) else None
    return bool(parameter and parameter.is_slot and parameter.meanings)


def _short_name(route: ControlRoute) -> str:
    """A slot's is `tap time`, as its effect is plain to see. Any other needs its group: `saw level`."""
    levels = route.target.label.split(".")
    return " ".join(levels[-1:] if route.target.label != route.target.name else levels[-2:]).replace("-", " ")

"""What every target has, and the two that send nothing themselves: scenes and actions."""

from collections.abc import Callable

from bridge.devices.scale import Scale
from bridge.engine.context import Cell, Context
from bridge.mapping.scales import SEVEN_BIT


class Target:
    repeats = True  # a moving control may send the value that it already has
    why = ""  # the reason, while `bind` fails
    glides = True  # it can pass through the values in between
    restarts = False  # writing the value that it has would start it afresh
    is_pedal = False
    rest: int | None = None  # of a note, pedal or wheel, which must never be left anywhere else

    def __init__(self, context: Context, name: str, scale: Scale, cell: Cell) -> None:
        self.context, self.name, self.scale, self.cell = context, name, scale, cell

    def bind(self) -> bool:
        """Whether it has a meaning now. `scale` and `cell` are right only after this."""
        return True

    def write(self, raw: int, now: float, writer: object) -> None:
        raise NotImplementedError

    def parse(self, text: str) -> int:
        return self.scale.parse(text)

    def restorer(self, raw: int, writer: object) -> Callable[[float], None]:
        """Gives a function that writes this value to what the target means now, even if that changes."""
        return lambda now: self.write(raw, now, writer)

    def subject(self) -> object:
        """What to watch for its changes."""
        self.cell.watched = True
        return self.cell

    @property
    def label(self) -> str:
        return self.name


class SceneTarget(Target):
    repeats, glides, restarts = False, False, True

    def __init__(self, context: Context, scale: Scale, enter: Callable[[int, float], None]) -> None:
        super().__init__(context, "scene", scale, context.scene)
        self._enter = enter

    def write(self, raw: int, now: float, writer: object) -> None:
        self._enter(raw, now)


class ActionTarget(Target):
    """Panic or refresh."""

    def __init__(self, context: Context, name: str, act: Callable[[float], None]) -> None:
        super().__init__(context, name, SEVEN_BIT, Cell())
        self._act = act

    def write(self, raw: int, now: float, writer: object) -> None:
        self._act(now)

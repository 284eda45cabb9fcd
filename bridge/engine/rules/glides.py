"""Values on their way to another: a rule's `glide`, and a scene's `fade`."""

from dataclasses import dataclass

from bridge.devices.scale import round_half_up
from bridge.engine.context import Cell, Context
from bridge.engine.targets.target import Target

TICK = 0.01


@dataclass
class _Glide:
    target: Target
    writer: object
    start: float  # a place among the scale's values
    goal: int
    began: float
    length: float
    last: int

    def done(self, now: float) -> float:
        return min((now - self.began) / self.length + 1e-9, 1)

    def place(self, now: float) -> float:
        return self.start + (self.goal - self.start) * self.done(now)


class Glides:
    def __init__(self, context: Context) -> None:
        self._glides: dict[Cell, _Glide] = {}
        self._timer = context.timer(self._tick)

    def start(self, target: Target, raw: int, length: float, now: float, writer: object) -> None:
        """Glide to `raw`, until anything else changes the target. From an unknown value, jump."""
        cell, scale = target.cell, target.scale
        if cell.value is None or cell.value == raw or not (target.glides and scale.values) or scale.is_list:
            self._glides.pop(cell, None)
            target.write(raw, now, writer)
            return
        # From the unrounded place, or a source that keeps sending would hold it still.
        old = self._glides.get(cell)
        start = old.place(now) if old and _is_alive(cell, old) else scale.index(cell.value)
        cell.writer = writer
        self._glides[cell] = _Glide(target, writer, start, scale.index(raw), now, length, cell.value)
        self._timer.by(now + min(TICK, length))

    def goal(self, target: Target) -> int | None:
        """Where the target will come to rest."""
        glide = self._glides.get(cell := target.cell)
        return target.scale.values[glide.goal] if glide and _is_alive(cell, glide) else cell.value

    def finish(self, now: float) -> None:
        for glide in self._glides.values():
            glide.began = now - 2 * glide.length
        self._tick(now)

    def clear(self) -> None:
        self._glides.clear()

    def _tick(self, now: float) -> None:
        for cell, glide in list(self._glides.items()):
            done = glide.done(now)
            alive = _is_alive(cell, glide)
            if (done == 1 or not alive) and self._glides.get(cell) is glide:
                del self._glides[cell]
            if alive:
                if done < 1:
                    self._timer.by(min(now + TICK, glide.began + glide.length))
                glide.last = glide.target.scale.values[round_half_up(glide.place(now))]
                if glide.last != cell.value:
                    glide.target.write(glide.last, now, glide.writer)


def _is_alive(cell: Cell, glide: _Glide) -> bool:
    target = glide.target
    return target.bind() and target.cell is cell and cell.writer is glide.writer and cell.value == glide.last

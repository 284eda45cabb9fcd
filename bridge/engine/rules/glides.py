"""Values on their way to another: a rule's `glide`, and a scene's `fade`."""

from collections.abc import Sequence
from dataclasses import dataclass

from bridge.devices.scale import round_half_up
from bridge.engine.context import Cell, Context
from bridge.engine.targets.parameter import ParameterTarget
from bridge.engine.targets.target import Binding, Target

TICK = 0.01


@dataclass
class _Glide:
    binding: Binding
    values: Sequence[int]
    writer: object
    sound: int | None  # a fade's: the number of the sound that it is part of
    start: float  # a place among the scale's values
    goal: int
    began: float
    length: float
    last: int

    def done(self, now: float) -> float:
        is_over = now >= self.began + self.length  # after weeks, the division alone can fall short of 1
        elapsed = max(now - self.began, 0)  # on JACK, an event is a little older than the last timer
        return 1 if is_over else min(elapsed / self.length + 1e-9, 1)

    def place(self, now: float) -> float:
        return self.start + (self.goal - self.start) * self.done(now)


class Glides:
    def __init__(self, context: Context) -> None:
        self._glides: dict[Cell, _Glide] = {}
        self._timer = context.timer(self._tick)

    def start(
        self, target: Target, raw: int, length: float, now: float, writer: object, is_fade: bool = False
    ) -> None:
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
        is_kept = isinstance(target, ParameterTarget) or target.rest is not None
        sound = target.sound.number if is_fade and target.sound and not is_kept else None
        course = start, scale.index(raw), now, length, cell.value
        self._glides[cell] = _Glide(target.binding(), scale.values, writer, sound, *course)
        self._timer.by(now + min(TICK, length))

    def goal(self, target: Target) -> int | None:
        """Where the target will come to rest."""
        glide = self._glides.get(cell := target.cell)
        return glide.values[glide.goal] if glide and _is_alive(cell, glide) else cell.value

    def finish(self, now: float) -> None:
        for glide in self._glides.values():
            glide.began = now - 2 * glide.length
        self._tick(now)

    def stop(self) -> list[tuple[Binding, int, object]]:
        """Stop where they are. Gives the goals still to be written, where the half way would be stored."""
        glides, self._glides = self._glides, {}
        stored = [
            each for cell, each in glides.items() if each.binding.is_stored and _is_undisturbed(cell, each)
        ]
        return [(each.binding, each.values[each.goal], each.writer) for each in stored]

    def _tick(self, now: float) -> None:
        for cell, glide in list(self._glides.items()):
            done = glide.done(now)
            alive = _is_alive(cell, glide)
            if (done == 1 or not alive) and self._glides.get(cell) is glide:
                del self._glides[cell]
            if alive:
                if done < 1:
                    self._timer.by(min(self._timer.next_beat(TICK, now), glide.began + glide.length))
                glide.last = glide.values[round_half_up(glide.place(now))]
                if glide.last != cell.value:
                    glide.binding.target.write(glide.last, now, glide.writer)
            elif _is_undisturbed(cell, glide):  # its kit is no longer selected, and would store the half way
                glide.binding.write(glide.values[glide.goal], now, glide.writer)


def _is_alive(cell: Cell, glide: _Glide) -> bool:
    return glide.binding.is_current and _is_undisturbed(cell, glide)


def _is_undisturbed(cell: Cell, glide: _Glide) -> bool:
    sound = glide.binding.target.sound
    is_same_sound = glide.sound is None or (sound is not None and sound.number == glide.sound)
    return is_same_sound and cell.writer is glide.writer and cell.value == glide.last

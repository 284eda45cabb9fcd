"""The false hi-hat notes that a pedal stomp or a hard edge stroke causes."""

from math import inf


class StompGuard:
    def __init__(self) -> None:
        self._stomp_at = self._edge_at = -inf
        self._edge = 0

    def hear_pedal(self, position: int, now: float) -> None:
        """Each position as the module sent it."""

    def hear_hit(self, pad: str, velocity: int, now: float) -> None:
        """Each hi-hat hit that is played."""
        if pad == "hihat.pedal":
            self._stomp_at = now
        elif pad.startswith("hihat.edge"):
            self._edge_at, self._edge = now, velocity

    def is_false(self, pad: str, velocity: int, now: float) -> bool:
        since_stomp = now - self._stomp_at
        if pad == "hihat.bow.open":
            return since_stomp <= 0.010 and velocity < 100
        if pad == "hihat.pedal":
            return since_stomp <= 0.25 and velocity <= 25
        if pad == "hihat.bow.closed":
            after_edge = 0.065 <= now - self._edge_at <= 0.1 and velocity <= 0.59 * self._edge
            return after_edge or (since_stomp <= 0.25 and velocity <= 36)
        return False

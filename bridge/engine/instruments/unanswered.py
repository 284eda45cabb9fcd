"""Which request an answer belongs to. Answers carry no number, and can be late or never come."""

from collections import deque

_TOO_LATE = 2.0  # after this, data is no longer taken as an answer that was on its way
_MOST_KEPT = 6
_MARGIN = 0.1


class Unanswered:
    """In doubt it names the earlier request, so that an old answer never passes for news."""

    def __init__(self) -> None:
        self.delay: float | None = None  # how long the instrument takes to answer
        self._times: dict[int, deque[float]] = {}

    def asked(self, key: int, now: float) -> None:
        times = self._times.setdefault(key, deque(maxlen=_MOST_KEPT))
        while times and now - times[0] > _TOO_LATE:
            times.popleft()
        times.append(now)

    def latest(self, key: int) -> float | None:
        return times[-1] if (times := self._times.get(key)) else None

    def answered(self, key: int, now: float, on_cable: float) -> float | None:
        """When the request left, or None if there was none. `on_cable` is how long the answer is."""
        times = self._times.get(key)
        if not times:
            return None
        longest = _TOO_LATE if self.delay is None else 2 * self.delay + on_cable + _MARGIN
        is_certain = len(times) == 1
        while len(times) > 1 and now - times[0] > longest:
            times.popleft()
        asked_at = times.popleft()
        if now - asked_at > _TOO_LATE:
            times.clear()
            return now
        if self.delay is None:
            self.delay = now - asked_at
        elif is_certain:
            self.delay = max(now - asked_at, (self.delay + now - asked_at) / 2)
        return asked_at

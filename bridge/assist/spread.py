"""How a set of times is spread: percentiles and a small histogram."""

import math
from collections import Counter
from collections.abc import Sequence

_ROWS, _WIDTH = 10, 40
_MARKS = {"fastest": 0, "median": 50, "90%": 90, "99%": 99, "slowest": 100}
_STEPS = [digit * 10.0**power for power in range(-2, 4) for digit in (1, 2, 5)]


def percentile(values: Sequence[float], percent: float) -> float:
    """By the nearest rank, so that it is always one of the values."""
    return sorted(values)[max(math.ceil(len(values) * percent / 100) - 1, 0)]


def summary(milliseconds: Sequence[float]) -> list[str]:
    return [f"{name:8}{percentile(milliseconds, percent):8.2f} ms" for name, percent in _MARKS.items()]


def histogram(milliseconds: Sequence[float]) -> list[str]:
    """The slowest hundredth does not set the scale, so that one stall cannot flatten the picture."""
    low, high = min(milliseconds), percentile(milliseconds, 99)
    step = next((step for step in _STEPS if high - low <= step * (_ROWS - 1)), _STEPS[-1])
    first, last = int(low / step), int(high / step)
    counts = Counter(min(int(each / step), last + 1) for each in milliseconds)
    lines = []
    for row in range(first, max(counts) + 1):
        upto = "or more  " if row > last else f"to {(row + 1) * step:6.2f}"
        bar = "#" * math.ceil(_WIDTH * counts[row] / max(counts.values()))
        lines.append(f"{row * step:7.2f} {upto} ms {counts[row]:6} {bar}".rstrip())
    return lines

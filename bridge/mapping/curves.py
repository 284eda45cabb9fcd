"""Curves that bend a position from 0 to 1, and the velocity tables made from them."""

import itertools
from typing import NamedTuple

from bridge import limits
from bridge.devices.scale import round_half_up
from bridge.faults import BridgeError, Faults
from bridge.files import words
from bridge.files.fields import Fields, text_of, two_of
from bridge.files.nodes import Items, Node, Text

VELOCITY_KEYS = ("range", "curve", "fixed")


class Curve(NamedTuple):
    power: float = 1
    smooth: bool = False
    points: tuple[tuple[float, float], ...] = ()

    def at(self, x: float) -> float:
        if not self.points:
            return x * x * (3 - 2 * x) if self.smooth else float(x**self.power)
        for (x0, y0), (x1, y1) in itertools.pairwise(self.points):
            if x < x1:
                return y0 + (y1 - y0) * max(x - x0, 0) / (x1 - x0)
        return self.points[-1][1]

    def inverse(self, y: float) -> float:
        """A position that gives `y`, or the end that comes nearest."""
        if not self.points and not self.smooth:
            return float(y ** (1 / self.power))
        low, high = (0.0, 1.0) if self.at(0) <= self.at(1) else (1.0, 0.0)
        if y <= self.at(low) or y >= self.at(high):
            return low if y <= self.at(low) else high
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if self.at(middle) < y else (low, middle)
        return high


LINEAR = Curve()
CURVES = {"linear": LINEAR, "exp": Curve(2), "log": Curve(0.5), "s": Curve(smooth=True)}


class Shape(NamedTuple):
    """How a source is scaled to a target. The ends stay text, as a slot's units change with the effect."""

    input: tuple[str, str] | None = None
    range: tuple[str, str] | None = None
    curve: Curve = LINEAR
    direct: bool = False


def read_curve(node: Node) -> Curve:
    if isinstance(node, Items):
        points = tuple((words.number(x), words.number(y)) for x, y in map(two_of, node.items))
        rising = all(a[0] < b[0] for a, b in itertools.pairwise(points))
        inside = all(0 <= n <= 1 for point in points for n in point)
        if not (rising and inside and 2 <= len(points) <= limits.CURVE_POINTS):
            raise BridgeError(
                f"a curve takes 2 to {limits.CURVE_POINTS} points from 0 to 1, left to right; "
                "write [[0, 0], [0.5, 0.2], [1, 1]]"
            )
        return Curve(points=points)
    text = text_of(node)
    if text[0].isalpha():
        return CURVES[words.choice(text, CURVES, "curve")]
    if not 0.01 <= words.number(text) <= 100:
        raise BridgeError(f"{text} is out of range; an exponent must be from 0.01 to 100")
    return Curve(words.number(text))


def whole_pair(node: Node, what: str) -> tuple[int, int]:
    low, high = two_of(node)
    return words.whole(low, 0, 127, what), words.whole(high, 0, 127, what)


def read_velocity(node: Node, faults: Faults) -> bytes:
    """The velocity out for each velocity in. 0 is a release and stays 0, and no hit becomes 0."""
    curve = LINEAR
    if isinstance(node, Items) or (isinstance(node, Text) and words.two_ends(node.text)):
        low, high = whole_pair(node, "a velocity")
    elif isinstance(node, Text):
        low = high = words.whole(text_of(node), 1, 127, "a fixed velocity")
    else:
        fields = Fields(node, VELOCITY_KEYS, faults)
        low, high = fields.node("range", lambda pair: whole_pair(pair, "a velocity"), (1, 127))
        curve = fields.node("curve", read_curve, LINEAR)
        if fixed := fields.whole("fixed", 1, 127, 0):
            low = high = fixed
            for key in "range", "curve":
                fields.refuse(key, f"'fixed' and '{key}' do not go together; remove one")
    return bytes([0, *(max(1, round_half_up(low + (high - low) * curve.at(n / 126))) for n in range(127))])

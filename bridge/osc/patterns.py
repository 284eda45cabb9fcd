"""OSC 1.0 address patterns: `?`, `*`, `[a-z]`, `[!a-z]` and `{a,b}`, none of which crosses a `/`.

A regular expression, as python-osc uses, backtracks for seconds on a few stars. This carries the set of
places that the pattern may have reached, so the cost is at most the two lengths multiplied.
"""

import re
from collections.abc import Callable

_Step = Callable[[str, set[int]], set[int]]

_SPECIAL = frozenset("?*[]{}")
_PIECE = r"\*+|\?|\[[^]]*\]|\{[^{}]*\}|[^][?*{}]+"


def is_pattern(address: str) -> bool:
    return not _SPECIAL.isdisjoint(address)


def matcher(pattern: str) -> Callable[[str], bool]:
    """A test of literal addresses. A malformed pattern matches nothing."""
    levels = [re.findall(_PIECE, level) for level in pattern.split("/")]
    if "/".join(map("".join, levels)) != pattern:  # a bracket with no partner was skipped
        return lambda address: False
    steps = [[_step(piece) for piece in level] for level in levels]

    def matches(address: str) -> bool:
        names = address.split("/")
        return len(names) == len(steps) and all(map(_fits, steps, names))

    return matches


def _fits(steps: list[_Step], name: str) -> bool:
    reached = {0}
    for step in steps:
        reached = step(name, reached)
        if not reached:
            return False
    return len(name) in reached


def _step(piece: str) -> _Step:
    if piece[0] == "*":
        return lambda name, reached: set(range(min(reached), len(name) + 1))
    if piece == "?":
        return lambda name, reached: {at + 1 for at in reached if at < len(name)}
    if piece[0] == "[":
        return _one_of(piece[1:-1])
    words = set(piece[1:-1].split(",")) if piece[0] == "{" else {piece}
    return lambda name, reached: {at + len(w) for w in words for at in reached if name.startswith(w, at)}


def _one_of(listed: str) -> _Step:
    negated = listed.startswith("!")
    spans = [(span[0], span[-1]) for span in re.findall(r"(?s).-.|.", listed.removeprefix("!"))]
    return lambda name, reached: {
        at + 1
        for at in reached
        if at < len(name) and any(low <= name[at] <= high for low, high in spans) != negated
    }

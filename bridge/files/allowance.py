"""One bound on the work of reading a mapping, however its files, aliases, runs and lists multiply."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

from bridge import limits
from bridge.faults import Place, TooMuch

CHARACTERS = 64  # of text, that count as one item

_spent: ContextVar[int | None] = ContextVar("spent", default=None)


@contextlib.contextmanager
def counting() -> Iterator[None]:
    """What is read meanwhile shares one allowance. Inside another `counting`, it shares that one's."""
    token = _spent.set(0) if _spent.get() is None else None
    try:
        yield
    finally:
        if token:
            _spent.reset(token)


def spend(items: int, place: Place | None = None) -> None:
    spent = _spent.get()
    if spent is None:
        return
    _spent.set(spent + items)
    if spent + items > limits.YAML_NODES:
        counted = "with every file, alias, run and list counted in full"
        raise TooMuch(f"this is over the limit of {limits.YAML_NODES:,} items, {counted}; use fewer", place)

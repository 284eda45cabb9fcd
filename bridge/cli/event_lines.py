"""The lines of an event file named on the command line."""

import sys
from collections.abc import Iterator
from pathlib import Path

from bridge import limits
from bridge.files.disk import open_plain
from bridge.files.lines import lines_in


def event_lines(name: str) -> Iterator[str]:
    """`-` is standard input."""
    if name != "-":
        with open_plain(Path(name)) as file:
            yield from lines_in(file, name, limits.EVENT_LINE_LENGTH)
    elif sys.stdin:
        yield from lines_in(sys.stdin.buffer, name, limits.EVENT_LINE_LENGTH)

"""Where each YAML node lies in a file's own text, and cutting and inserting there."""

import bisect
import re
from collections.abc import Iterator, Sequence
from typing import Any

import yaml

from bridge.files.disk import decode_text
from bridge.files.words import fold

Way = tuple[str | int, ...]  # to a node from the top: folded keys, and places in lists

_LINE = re.compile(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n)|[^\r\n]+")
_REMARK = re.compile(r"\s*#")


class Span:
    """A YAML node: its first event, where its last character ends, and what it holds."""

    __slots__ = ("end", "first", "parts")

    def __init__(self, first: Any, end: Any, parts: list["Span"]) -> None:
        self.first, self.end, self.parts = first, end, parts

    def __del__(self) -> None:
        """Lets other threads in while a big file's spans are freed."""

    @property
    def start(self) -> Any:
        return self.first.start_mark

    @property
    def is_flow(self) -> bool:
        return bool(getattr(self.first, "flow_style", False))

    @property
    def is_table(self) -> bool:
        return isinstance(self.first, yaml.MappingStartEvent)

    @property
    def is_blank(self) -> bool:
        return getattr(self.first, "value", None) == "" and not self.first.style

    @property
    def entries(self) -> list[list["Span"]]:
        """Each item alone, or each key with its value."""
        size = 2 if self.is_table else 1
        return [self.parts[n : n + size] for n in range(0, len(self.parts), size)]

    def entry(self, step: str | int) -> list["Span"] | None:
        if isinstance(step, int):
            return self.parts[step : step + 1]
        return next(
            (pair for pair in self.entries if fold(getattr(pair[0].first, "value", "")) == step), None
        )


def plain(text: str) -> str:
    return decode_text(text.encode("utf-8-sig"), "")


def events(text: str) -> Iterator[Any]:
    yield from yaml.parse(plain(text), getattr(yaml, "CBaseLoader", yaml.BaseLoader))


def _line_end(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]


class Spans:
    """A text and where its nodes lie. A change gives a new text, and leaves this one."""

    def __init__(self, text: str) -> None:
        self._text, self._lines = text, [line[0] for line in _LINE.finditer(text)]
        open_spans: list[tuple[Any, list[Span]]] = [(None, [])]
        for event in events(text):
            if isinstance(event, yaml.CollectionStartEvent):
                open_spans.append((event, []))
            elif isinstance(event, yaml.CollectionEndEvent):
                first, parts = open_spans.pop()
                end = event.end_mark if first.flow_style else parts[-1].end
                open_spans[-1][1].append(Span(first, end, parts))
            elif isinstance(event, yaml.NodeEvent):
                open_spans[-1][1].append(Span(event, event.end_mark, []))
        self.root = open_spans[0][1][0]

    def entry(self, way: Way) -> list[Span] | None:
        entry: list[Span] | None = [self.root]
        for step in way:
            entry = entry and entry[-1].entry(step)
        return entry

    def extended(self, span: Span, entry: str, lines: Sequence[str], past_remarks: bool) -> str:
        if span.is_flow:
            at = self._index(span.parts[-1].end) if span.parts else self._index(span.end) - 1
            return self._cut(at, at, ", " * bool(span.parts) + entry)
        indent = span.parts[0].start.column if span.is_table else self._dash(span.parts[0])[1]
        return self.below(span, [line and " " * indent + line for line in lines], past_remarks)

    def below(self, span: Span, added: Sequence[str], past_remarks: bool) -> str:
        """After the span's last line, and perhaps after the indented comments that carry on from it."""
        lines, row = self._lines, _row_after(span)
        while past_remarks and row < len(lines) and re.match(r"\s+#", lines[row]):
            row += 1
        end = next(filter(None, map(_line_end, reversed(lines[:row]))), "\n")
        if _line_end(lines[row - 1]):
            return "".join([*lines[:row], *(line + end for line in added), *lines[row:]])
        return "".join([*lines, *(end + line for line in added)])

    def replaced(self, entry: list[Span], value: str) -> str:
        old = entry[-1]
        end = len(self._text[: self._index(old.end)].rstrip("\r\n"))
        if len(entry) == 2 and old.parts and not old.is_flow:
            return self._cut(self._index(entry[0].end), end, f": {value}")
        return self._cut(self._index(old.start), end, value)

    def without(self, parent: Span, entry: list[Span]) -> str:
        """A remark at the end of one of its lines goes with it. A line that is all remark stays."""
        text, first, last = self._text, entry[0], entry[-1]
        start, end, row = self._index(first.start), self._index(last.end), first.start.line
        starts_line = not plain(text[self._row_index(row) : start]).strip()
        place = parent.parts.index(first)
        if not parent.is_flow:
            if not parent.is_table:
                return self._without_rows(self._dash(first)[0], _row_after(last))
            if starts_line:
                return self._without_rows(row, _row_after(last))
            rest = text[self._row_index(_row_after(last)) :]  # the key shares the line of an item's dash
            return text[:start] + rest.lstrip(" ")
        after = re.compile(r"(\s*,)?[ \t]*").match(text, end)
        assert after
        if starts_line and text[after.end() : after.end() + 1] in "#\r\n":
            return self._without_rows(row, _row_after(last))
        before = self._index(parent.parts[place - 1].end) if place else start
        if not after[1] and "#" not in text[before:start]:
            return self._cut(before, end)
        return self._cut(start, after.end())

    def _without_rows(self, first: int, after: int) -> str:
        lines = self._lines
        return "".join([*lines[:first], *filter(_REMARK.match, lines[first:after]), *lines[after:]])

    def _dash(self, item: Span) -> tuple[int, int]:
        """The row and column of the dash that starts an item."""
        rows = range(item.start.line, -1, -1)
        dashes = ((row, re.match(r" *(?=-)", plain(self._lines[row]))) for row in rows)
        return next(((row, dash.end()) for row, dash in dashes if dash), (item.start.line, 0))

    def _row_index(self, row: int) -> int:
        return sum(map(len, self._lines[:row]))

    def _index(self, mark: Any) -> int:
        line = self._lines[mark.line] if mark.line < len(self._lines) else ""
        # The parser saw the line without its invisible characters, so its columns may be fewer.
        column = bisect.bisect_left(range(len(line)), mark.column, key=lambda n: len(plain(line[:n])))
        return self._row_index(mark.line) + column

    def _cut(self, start: int, end: int, new: str = "") -> str:
        return self._text[:start] + new + self._text[end:]


def _row_after(span: Span) -> int:
    return int(span.end.line + bool(span.end.column))

"""Adding to a mapping file, with every byte that was there left as it was.

A round trip through a YAML library would respell quotes, indentation and line ends, so text is inserted.
"""

import bisect
import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from bridge import limits
from bridge.faults import BridgeError, FileFaults, Place
from bridge.files.disk import decode_text, encoding_of, read_bytes, write_whole
from bridge.files.words import fold
from bridge.mapping.loader import load_mapping
from bridge.mapping.model import Mapping

_LINE = re.compile(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n)|[^\r\n]+")


class _Span(NamedTuple):
    """A YAML node: its first event, where its last character ends, and what it holds."""

    first: Any
    end: Any
    parts: list["_Span"]

    @property
    def is_flow(self) -> bool:
        return bool(getattr(self.first, "flow_style", False))


def add_rule(path: Path, rule: str, port: str = "") -> Mapping:
    """Add a rule, and a `NAME: {...}` line to the ports if one is given. Writes only a mapping that loads."""
    data = read_bytes(path, limits.YAML_BYTES)
    before = load_mapping(path, decode_text(data, str(path)))
    encoding = _exact_encoding(data)
    text = data.decode(encoding)
    try:
        text = _with_entry(_with_entry(text, "ports", port) if port else text, "rules", rule)
        data = text.encode(encoding)
        after = load_mapping(path, decode_text(data, str(path)))
    except UnicodeEncodeError:
        problem = "its encoding lacks a letter of the rule; save it as UTF-8"
        raise BridgeError(problem, Place(str(path))) from None
    except FileFaults as error:  # their places are in a text that nobody sees
        raise BridgeError(error.message) from None
    if _written(after).count(_written(after)[-1]) > _written(before).count(_written(after)[-1]) > 0:
        raise BridgeError("the mapping has that rule already; pick another control or target")
    write_whole(path, data)
    return after


def _written(mapping: Mapping) -> list[tuple[object, ...]]:
    return [(rule.source, rule.target, rule.options) for rule in mapping.rules if not rule.implied_by]


def _exact_encoding(data: bytes) -> str:
    """Python writes UTF-16 and UTF-32 in this computer's byte order, unless it is told one."""
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-le" if data[0] == 0xFF else "-be")
    return encoding


def _plain(text: str) -> str:
    return decode_text(text.encode("utf-8-sig"), "")


def _spans(text: str) -> _Span:
    open_spans: list[tuple[Any, list[_Span]]] = [(None, [])]
    for event in yaml.parse(_plain(text), getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
        if isinstance(event, yaml.CollectionStartEvent):
            open_spans.append((event, []))
        elif isinstance(event, yaml.CollectionEndEvent):
            first, parts = open_spans.pop()
            end = event.end_mark if first.flow_style else parts[-1].end
            open_spans[-1][1].append(_Span(first, end, parts))
        elif isinstance(event, yaml.NodeEvent):
            open_spans[-1][1].append(_Span(event, event.end_mark, []))
    return open_spans[0][1][0]


def _with_entry(text: str, key: str, entry: str) -> str:
    lines, root = _LINE.findall(text), _spans(text)
    is_list = key == "rules"
    item = f"- {entry}" if is_list else entry
    margin = " " * root.parts[0].first.start_mark.column
    pairs = zip(root.parts[::2], root.parts[1::2], strict=True)
    section = next((value for name, value in pairs if fold(getattr(name.first, "value", "")) == key), None)
    if section is None and root.is_flow:
        return _within_brackets(lines, root, f"{key}: [{entry}]" if is_list else f"{key}: {{{entry}}}")
    if section is None:
        return _below(lines, root, ["", f"{margin}{key}:", f"{margin}  {item}"])
    if getattr(section.first, "value", None) == "" and not (section.first.style or root.is_flow):
        return _below(lines, section, [f"{margin}  {item}"])
    if not isinstance(section.first, yaml.SequenceStartEvent if is_list else yaml.MappingStartEvent):
        raise BridgeError(f"'{key}:' is not written as a plain list; add this line yourself: {item}")
    if section.is_flow:
        return _within_brackets(lines, section, entry)
    first = section.parts[0].first.start_mark
    indent = first.column
    if is_list:
        dashes = (re.match(r" *(?=-)", _plain(lines[row])) for row in range(first.line, -1, -1))
        indent = next(dash.end() for dash in dashes if dash)
    return _below(lines, section, [" " * indent + item])


def _below(lines: list[str], span: _Span, added: list[str]) -> str:
    """After the span's last line, and after the indented comments that carry on from it."""
    row = span.end.line + bool(span.end.column)
    while row < len(lines) and re.match(r"\s+#", lines[row]):
        row += 1
    ends = (line[len(line.rstrip("\r\n")) :] for line in reversed(lines[:row]))
    end = next(filter(None, ends), "\n")
    if lines[row - 1].endswith(("\r", "\n")):
        return "".join([*lines[:row], *(line + end for line in added), *lines[row:]])
    return "".join([*lines, *(end + line for line in added)])


def _within_brackets(lines: list[str], span: _Span, entry: str) -> str:
    row, column = span.end.line, span.end.column - 1
    if span.parts:
        row, column, entry = span.parts[-1].end.line, span.parts[-1].end.column, f", {entry}"
    line = lines[row]
    # The parser saw the line without its invisible characters, so its columns may be fewer.
    at = bisect.bisect_left(range(len(line)), column, key=lambda n: len(_plain(line[:n])))
    return "".join([*lines[:row], line[:at], entry, line[at:], *lines[row + 1 :]])

"""Rewrite each instrument page's list of parameters from its device file: python docs/generate.py"""

import re
import textwrap
from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from bridge.devices.device import Device, selected_kit_name
from bridge.devices.layout import Field
from bridge.devices.library import built_in_names, load_device
from bridge.devices.parameter import Parameter
from bridge.files.disk import write_whole

PAGES = Path(__file__).parent / "instruments"
START, END = "<!-- Written by docs/generate.py from the device file. -->", "<!-- End of the list. -->"
KEY = (
    "A name is a start in bold and one of the endings after it. `{a,b}` stands for any one of the "
    "words, and `1..4` for any of those numbers. A long list of choices is given by its two ends."
)
_WIDTH = 120
_OWN_LINE = 4  # a level with this many parameters under it is listed apart from its block

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


def grouped(pairs: Iterable[tuple[K, V]]) -> dict[K, list[V]]:
    groups: dict[K, list[V]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def with_runs(words: Iterable[str]) -> Iterator[str]:
    """`slot1`, `slot2` and `slot3` as `slot1..3`."""
    for stem, same in grouped((word.rstrip("0123456789"), word) for word in words).items():
        numbers = sorted(int(word[len(stem) :]) for word in same if word != stem)
        if len(numbers) == len(same) > 2 and numbers[-1] - numbers[0] == len(same) - 1:
            yield f"{stem}{numbers[0]}..{numbers[-1]}"
        else:
            yield from same


def shortened(names: Iterable[str]) -> Iterator[str]:
    """`a.x` and `b.x` as `{a,b}.x`. Exactly the same names can be spelt out again."""
    for depth, rows in grouped((name.count(".") + 1, tuple(name.split("."))) for name in names).items():
        if depth == 1:
            yield from with_runs(row[0] for row in rows)
            continue
        for n in reversed(range(depth)):
            alike = grouped(((row[:n], row[n + 1 :]), row[n]) for row in rows)
            rows = [(*before, _any_of(words), *after) for (before, after), words in alike.items()]
        yield from map(".".join, rows)


def _any_of(words: list[str]) -> str:
    words = list(with_runs(words))
    return words[0] if len(words) == 1 else "{" + ",".join(words) + "}"


def values(fields: list[Field]) -> str:
    field = fields[0]
    if field.slot and not field.type:
        return "as the present type has it"
    if field.type and not field.name.startswith(f"{field.type}."):
        spans = grouped((each.scale.span(), each.type) for each in fields)
        return "; ".join(f"{', '.join(types)}: {span}" for span, types in spans.items())
    numbers = [f"{kind} {n}" for kind, n in (("CC", field.cc), ("RPN", field.rpn)) if n is not None]
    return "; ".join(filter(None, [field.scale.span(), *numbers, field.note]))


def _levels(parameter: Parameter) -> tuple[str, str]:
    """The start of its name, which ends in a dot or is empty, and the rest."""
    first, dot, rest = parameter.field.name.partition(".")
    under = sum(name.startswith(first + ".") for name in parameter.block.layout.named)
    own_line = dot and (parameter.field.type or under >= _OWN_LINE)
    rest = rest if own_line else parameter.field.name
    return selected_kit_name(parameter).removesuffix(rest), rest


def parameter_list(device: Device) -> str:
    by_start = []
    for parameter in sorted(device.parameters(), key=lambda parameter: parameter.unofficial):
        start, rest = _levels(parameter)
        fields = parameter.block.layout.named[parameter.field.name]
        by_start.append(((parameter.unofficial, start, parameter.block.layout), (rest, values(fields))))
    # Starts with the same endings share a line, and then lines with the same starts are joined.
    starts_of = grouped(((key[0], tuple(rests)), key[1]) for key, rests in grouped(by_start).items())
    lines = grouped(
        ((unofficial, tuple(shortened(starts))), rest)
        for (unofficial, rests), starts in starts_of.items()
        for rest in rests
    )
    return "\n".join(_line(starts, unofficial, rests) for (unofficial, starts), rests in lines.items())


def _line(starts: Iterable[str], unofficial: bool, rests: list[tuple[str, str]]) -> str:
    head = ", ".join(f"**`{start}`**" if start else "**On their own**" for start in starts)
    parts = [
        ", ".join(f"`{name}`" for name in shortened(names)) + f" ({span})"
        for span, names in grouped((span, name) for name, span in rests).items()
    ]
    # No line starts with a number or a sign, which Markdown could take for a list.
    words = re.sub(r" (?=[-+0-9])", "\0", f"{head}{' (unofficial)' * unofficial}: {', '.join(parts)}")
    return _filled(f"- {words}", "  ").replace("\0", " ")


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def current_page(name: str) -> str:
    before, _, rest = (PAGES / f"{name}.md").read_text(encoding="utf-8").partition(START)
    listing = parameter_list(load_device(name))
    return f"{before}{START}\n\n{_filled(KEY)}\n\n{listing}\n\n{END}{rest.partition(END)[2]}"


if __name__ == "__main__":
    for name in built_in_names():
        write_whole(PAGES / f"{name}.md", current_page(name).encode())

"""One run of the benchmark: what was asked for, and how it came out."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Run:
    folder: Path  # for scratch files
    quick: bool = False
    minutes: float = 20
    chart: Path | None = None
    missed: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    failed: bool = False

    def file(self, name, text):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def at_most(self, what, figure, limit, unit=""):
        line = f"{what}: {shown(figure)}{unit} (at most {limit:g})"
        print(f"{'met   ' if figure <= limit else 'MISSED'}  {line}", flush=True)
        if figure > limit:
            self.missed.append(line)

    def require(self, what, figure, limit=0, unit=""):
        """A target that no busy machine excuses."""
        self.at_most(what, figure, limit, unit)
        self.failed |= figure > limit

    def skip(self, what, why):
        self.skipped.append(f"{what}, as {why}")
        print(f"skipped {self.skipped[-1]}", flush=True)

    def sum_up(self):
        """Gives the exit status."""
        print(f"\nTargets missed: {len(self.missed) or 'none'}")
        for line in [*self.missed, *(f"skipped {each}" for each in self.skipped)]:
            print(f"  {line}")
        return int(self.failed)


def shown(cell):
    if isinstance(cell, float):
        return f"{cell:,.{2 if abs(cell) < 10 else 1 if abs(cell) < 100 else 0}f}"
    return f"{cell:,}" if isinstance(cell, int) else "" if cell is None else cell


def table(headings, rows):
    """As Markdown, ready for the manual."""
    cells = [[shown(cell) for cell in row] for row in [headings, *rows]]
    first, *widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in widths)])
    for label, *figures in cells:
        print(f"| {' | '.join([label.ljust(first), *map(str.rjust, figures, widths)])} |")
    print(flush=True)

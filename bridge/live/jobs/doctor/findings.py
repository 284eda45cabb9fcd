"""What the sound check has to say, and how that is laid out."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bridge.faults import printable
from bridge.files.words import counted

FINE, WARNING, PROBLEM = "ok", "warning", "PROBLEM"  # only a problem stops the set from working


class Finding(NamedTuple):
    level: str
    text: str


class Section(NamedTuple):
    """About one port, the mapping or the MIDI system."""

    title: str
    findings: Sequence[Finding]
    details: Sequence[str] = ()  # raw replies and timings, for the report alone

    def lines(self, width: int) -> Iterator[str]:
        yield printable(self.title)
        for level, text in self.findings:
            lead = f"  {level:9}"
            yield from textwrap.wrap(
                printable(text),
                width,
                initial_indent=lead,
                subsequent_indent=" " * len(lead),
                break_long_words=False,
                break_on_hyphens=False,
            )


def count(sections: Sequence[Section], level: str) -> int:
    return sum(finding.level == level for section in sections for finding in section.findings)


def verdict(sections: Sequence[Section]) -> str:
    problems, warnings = count(sections, PROBLEM), count(sections, WARNING)
    if problems:
        more = f", and {counted(warnings, 'warning')}" if warnings else ""
        return f"{counted(problems, 'problem')} to mend before you play{more}."
    return f"No problems, but {counted(warnings, 'warning')}." if warnings else "All is well."


def milliseconds(seconds: float) -> str:
    return f"{max(seconds * 1000, 1):.0f} ms"

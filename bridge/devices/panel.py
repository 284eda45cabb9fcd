"""An instrument's parameters as a player finds them: on pages, in sections."""

import re
from collections.abc import Iterator
from typing import NamedTuple

RUN = re.compile(r"([0-9]{1,3})\.\.([0-9]{1,3})")


class Entry(NamedTuple):
    name: str  # a `*` stands for the page's word, and `1..12` for each of those numbers
    title: str = ""

    def spelt_out(self, word: str) -> Iterator["Entry"]:
        """A run's members are called by the level that counts, as `step1..32.pitch` gives `step1`."""
        if not (run := RUN.search(self.name)):
            yield Entry(self.name.replace("*", word), self.title)
            return
        before, after = (
            part.replace("*", word) for part in (self.name[: run.start()], self.name[run.end() :])
        )
        for n in range(int(run[1]), int(run[2]) + 1):
            level = f"{before.rpartition('.')[2]}{n}{after.partition('.')[0]}"
            yield Entry(f"{before}{n}{after}", f"{self.title} {n}" if self.title else level.replace("-", " "))


class PanelPage(NamedTuple):
    title: str
    under: str  # the tab that it shares with other pages; may be empty
    each: tuple[str, ...]  # it is repeated for each of these words
    sections: dict[str, list[Entry]]

    def copies(self) -> Iterator["PanelPage"]:
        """With every name spelt out. Only a layout needs that, so it is not done at start-up."""
        for word in self.each or ("",):
            shown = word.replace(".", " ")
            sections = {
                title.replace("*", shown): [one for entry in entries for one in entry.spelt_out(word)]
                for title, entries in self.sections.items()
            }
            yield PanelPage(self.title.replace("*", shown), self.under.replace("*", shown), (), sections)

"""Noticing that a mapping, or any file that it reads, has been saved."""

from pathlib import Path

from bridge.files import disk
from bridge.mapping.loader import load_mapping
from bridge.mapping.model import Mapping


class Reloader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._read: dict[Path, disk.Stamp] = {}
        self._seen: dict[Path, disk.Stamp] = {}

    def load(self) -> Mapping:
        """Even if this raises, the files that it got to are watched."""
        with disk.noting_reads() as self._read:
            return load_mapping(self.path)

    @property
    def files(self) -> list[Path]:
        return list(self._read)

    def is_current(self) -> bool:
        """Whether every file is still as it was loaded."""
        return all(disk.stamp(path) == stamp for path, stamp in self._read.items())

    def has_changed(self) -> bool:
        """True once a change has stood still since the last call, so that a save in progress is not read."""
        before, self._seen = self._seen, {path: disk.stamp(path) for path in self._read}
        return self._seen != self._read and self._seen == before

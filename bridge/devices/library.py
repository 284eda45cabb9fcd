"""Finding a device: one that comes with the package, or a player's own file."""

import functools
import re
from pathlib import Path

from bridge.devices.device import Device
from bridge.devices.files.device_file import read_device
from bridge.faults import BridgeError, Faults, quoted, suggest
from bridge.files import disk
from bridge.files.nodes import read_yaml

DATA = Path(__file__).parent / "data"
_FOLDER = DATA / "instruments"


def built_in_names(folder: Path = _FOLDER) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.yaml"))


def path_of(name: str, beside: Path, built_in: Path) -> Path | None:
    """A player's own file, or the built-in one of that name however it is spelt."""
    if name.lower().endswith((".yaml", ".yml")) or "/" in name or "\\" in name:
        return beside / name.replace("\\", "/")
    plain = re.sub("[-_ ]", "", name.lower()).replace("generalmidi", "gm")
    return next((path for path in built_in.glob("*.yaml") if path.stem.replace("-", "") == plain), None)


def load_device(name: str, folder: Path = Path()) -> Device:
    """By name or path. An unchanged file gives the same object, which is how a reload keeps known values."""
    if not (path := path_of(name, folder, _FOLDER)):
        advice = suggest(name, built_in_names())
        raise BridgeError(f"unknown device {quoted(name)}; {advice} (or give the path of a device file)")
    return _load(path, disk.note_read(path))


@functools.lru_cache(maxsize=16)
def _load(path: Path, _stamp: disk.Stamp) -> Device:
    faults = Faults()
    return read_device(read_yaml(path, faults), faults)

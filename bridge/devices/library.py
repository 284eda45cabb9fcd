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


def built_in_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def is_path(name: str) -> bool:
    return name.lower().endswith((".yaml", ".yml")) or "/" in name or "\\" in name


def device_path(name: str, folder: Path = Path()) -> Path:
    if is_path(name):
        return folder / name.replace("\\", "/")
    for known in built_in_names():
        if re.sub(r"[-_ ]", "", name.lower()) == known.replace("-", ""):
            return _FOLDER / f"{known}.yaml"
    advice = suggest(name, built_in_names())
    raise BridgeError(f"unknown device {quoted(name)}; {advice} (or give the path of a device file)")


def load_device(name: str, folder: Path = Path()) -> Device:
    """By name or path. An unchanged file gives the same object, which is how a reload keeps known values."""
    path = device_path(name, folder)
    return _load(path, disk.note_read(path))


@functools.lru_cache(maxsize=16)
def _load(path: Path, _stamp: disk.Stamp) -> Device:
    faults = Faults()
    return read_device(read_yaml(path, faults), faults)

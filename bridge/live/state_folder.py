"""Where the bridge keeps things between runs, such as undo files."""

import itertools
import os
import re
import time
from pathlib import Path

from bridge.faults import BridgeError, Place
from bridge.files.disk import reason


def state_folder() -> Path:
    """It may not exist yet."""
    if chosen := os.environ.get("MIDI_BRIDGE_STATE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_state_path("midi-bridge", appauthor=False)


def new_undo_path(port_name: str) -> Path:
    """A name that no earlier undo file has, in a folder that exists."""
    folder = state_folder() / "undo"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        advice = "set MIDI_BRIDGE_STATE to a folder that you can write to"
        raise BridgeError(f"cannot keep undo files ({reason(error)}); {advice}", Place(str(folder))) from None
    label = re.sub(r"[^a-z0-9]+", "-", port_name.lower()).strip("-")[:40] or "port"
    stem = f"{label}-{time.strftime('%Y-%m-%d-%H%M%S')}"
    paths = (folder / (f"{stem}-{n}.syx" if n > 1 else f"{stem}.syx") for n in itertools.count(1))
    return next(path for path in paths if not path.exists())

"""What a running bridge saves for later: its scene, for `--resume`, and undo files."""

import zlib
from collections.abc import Callable
from pathlib import Path

from bridge.engine.engine import Engine
from bridge.engine.undo import Undo
from bridge.faults import BridgeError, printable
from bridge.files import disk
from bridge.live.binding import Lock
from bridge.live.state_folder import new_undo_path, state_folder


def _scene_path(mapping: Path) -> Path:
    real = mapping.resolve()
    return state_folder() / "scenes" / f"{real.stem[:40]}-{zlib.crc32(bytes(real)):08x}.txt"


def saved_scene(mapping: Path) -> str | None:
    try:
        return disk.read_text(_scene_path(mapping), 1000).strip()
    except BridgeError:
        return None


class Keepsakes:
    def __init__(self, engine: Engine, lock: Lock, say: Callable[[str], None]) -> None:
        self._engine, self._lock, self._say = engine, lock, say
        self._scene: str | None = None
        self._undo_paths: dict[Undo, Path] = {}
        self._failures: set[str] = set()

    def save(self) -> None:
        """Whatever has changed. Failing is no reason to stop the music."""
        for save in self._save_scene, self._save_undo:
            try:
                save()
            except (BridgeError, OSError) as error:
                if save.__name__ not in self._failures:
                    self._failures.add(save.__name__)
                    self._say(
                        printable(
                            f"cannot save the bridge's state: {error}; set MIDI_BRIDGE_STATE to a folder"
                        )
                    )

    def _save_scene(self) -> None:
        scene = self._engine.scene
        if scene and scene != self._scene:
            self._scene, path = scene, _scene_path(self._engine.mapping.path)
            path.parent.mkdir(parents=True, exist_ok=True)
            disk.write_whole(path, f"{scene}\n".encode())

    def _save_undo(self) -> None:
        for side in self._engine.midi_sides():
            instrument, name = side.instrument, side.port.name
            if not (instrument and instrument.undo.changed):
                continue
            undo = instrument.undo
            with self._lock:
                undo.changed, pieces = False, undo.pieces()
            is_new = undo not in self._undo_paths
            path = self._undo_paths[undo] = self._undo_paths.get(undo) or new_undo_path(name)
            unit, model = side.port.unit, instrument.device.model
            disk.write_whole(path, b"".join(model.dt1(address, data, unit) for address, data in pieces))
            if is_new:
                self._say(f"{name}: the undo file is {path}; 'midi-bridge restore' puts its values back")

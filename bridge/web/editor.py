"""Carrying out what the Edit view asks for. It runs on the main thread, and never holds the engine's lock."""

import hashlib
from collections import deque
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from bridge import limits
from bridge.assist import editing
from bridge.assist.editing import Edit
from bridge.assist.new_scene import present_sound, way_in
from bridge.assist.rule_form import Change
from bridge.assist.rule_keys import CHANGED_MEANWHILE
from bridge.engine.views import TraceEntry
from bridge.faults import BridgeError, printable, quoted
from bridge.files.disk import read_bytes
from bridge.live import garbage
from bridge.live.clock import now
from bridge.live.reloader import Reloader
from bridge.live.runner import Runner
from bridge.web.edit_view import EditView, sentence
from bridge.web.moved_control import ControlFinder
from bridge.web.process import Message

_FAILED = "That failed ({!r}). Make the change in a text editor, and please report this with your mapping."


class _Done(NamedTuple):
    """An edit that can be undone."""

    edit: Edit
    what: str
    files: dict[Path, bytes]  # the digest of each file that the mapping read, just after it
    scene: str  # that it added


class Editor:
    def __init__(self, runner: Runner, reloader: Reloader) -> None:
        self._runner, self._reloader, self._engine = runner, reloader, runner.engine
        self._view = EditView(runner.engine.mapping)
        self._finder: ControlFinder | None = None
        self._control: Message | None = None
        self._shown_for: object = None
        self._requests: dict[tuple[int, str], Message] = {}  # a browser's newest of each kind
        self._replies = deque[tuple[int, Message]](maxlen=limits.PAGE_BROWSERS * limits.PAGE_REQUESTS)
        self._done = deque[_Done](maxlen=limits.PAGE_UNDOS)

    def ask(self, request: Message) -> None:
        """From any thread."""
        self._requests[request["browser"], request["do"]] = request

    @property
    def view(self) -> EditView:
        if self._view.mapping is not self._engine.mapping:
            self._view = EditView(self._engine.mapping)
        return self._view

    def work(self, is_open: bool) -> None:
        """Call each tick. `is_open` says whether anyone who may edit has the Edit view in front of them."""
        self._runner.gear.hear_unused(is_open)
        for key in list(self._requests):
            request = self._requests.pop(key)
            if reply := self._answer(request):
                self._replies.append((request["browser"], reply))

    def hear(self, events: Sequence[TraceEntry]) -> None:
        view, finder, unused = self.view, self._finder, self._runner.gear.take_unused()
        if finder and finder.is_listening:
            heard = [(port, message) for _, kind, port, message in events if kind == "in"]
            finder.hear(view.mapping, [*heard, *unused], now())
        control = finder.control if finder else None
        if self._shown_for != (control, view.version):
            self._shown_for, self._control = (control, view.version), control and view.control(control)

    def update(self) -> Message:
        replies = [self._replies.popleft() for _ in range(len(self._replies))]
        undo = printable(self._done[-1].what) if self._done else ""
        return {"control": self._control, "undo": undo, "replies": replies}

    def _answer(self, request: Message) -> Message | None:
        if request["do"] == "listen":
            self._finder = ControlFinder()
            return {"listening": True}
        if request["do"] == "find":
            return {
                "found": self.view.search(request["text"], self._finder.control if self._finder else None)
            }
        try:
            with garbage.reloading():
                self._check_unchanged(request["version"])
                said = self._undo() if request["do"] == "undo" else self._edit(request)
        except BridgeError as error:
            return {"refused": sentence(error)}
        except Exception as error:  # the page is waiting for an answer
            self._runner.say(printable(_FAILED.format(error)))
            return {"refused": _FAILED.format(error)}
        return {"done": [printable(line) for line in said]}

    def _check_unchanged(self, version: str) -> None:
        if self._runner.faults:
            raise BridgeError("the file was last saved with faults; mend those in a text editor first")
        if version != self.view.version or not self._reloader.is_current():
            raise BridgeError(f"{CHANGED_MEANWHILE}; look at the rules as they are now, and try again")

    def _edit(self, request: Message) -> list[str]:
        view, mapping = self.view, self.view.mapping
        if request["do"] == "add":
            return self._add(request["control"], request["target"])
        if request["do"] == "save":
            scene = present_sound(self._engine, request["name"])
            self._save(scene.edit, f"saving the scene {quoted(scene.name)}", scene.name)
            advice = way_in(self._engine.mapping, scene.name)
            return [f"Saved the scene {quoted(scene.name)}.", *scene.notes, *advice]
        if request["rule"] >= len(view.rules):
            raise BridgeError("there is no such rule; load the page again")
        rule = view.rules[request["rule"]]
        if request["do"] == "delete":
            self._save(editing.without_rule(mapping, rule), f"deleting “{rule}”")
            return [f"Deleted: {rule}."]
        parts = [None, *rule.parts()]
        if request["part"] >= len(parts):
            raise BridgeError("the rule has no such target; load the page again")
        change = Change(request["range"], request["curve"], request["mode"])
        self._save(editing.with_change(mapping, rule, change, parts[request["part"]]), f"changing “{rule}”")
        return [f"Changed: {rule}."]

    def _add(self, name: str, typed: str) -> list[str]:
        view, control = self.view, self._finder.control if self._finder else None
        if not control or str(control.endpoint) != name:
            raise BridgeError("another page is adding a rule too; move the control again")
        target = view.targets.find(typed)[0]
        edit = editing.with_rule(view.mapping, view.targets.rule(control, target))
        self._save(edit, f"adding “{name} to {target}”")
        self._finder = None
        return [f"Added: {name} to {target}.", "Play it now."]

    def _save(self, edit: Edit, what: str, scene: str = "") -> None:
        if not self._reloader.is_current():  # working the edit out has taken a moment
            raise BridgeError(f"{CHANGED_MEANWHILE}; try again")
        edit.save()
        self._runner.reload()
        self._done.append(_Done(edit, what, _digests(self._reloader.files), scene))
        if self._runner.faults:
            raise BridgeError("it is saved, but cannot be played; see the faults above, or mend the file")

    def _undo(self) -> list[str]:
        if not self._done:
            raise BridgeError("there is nothing to undo")
        edit, what, files, scene = self._done[-1]
        if _digests(files) != files:
            self._done.clear()
            raise BridgeError(f"{CHANGED_MEANWHILE}, as undoing would lose that; change it back by hand")
        if scene and scene == self._engine.scene:  # the first scene would be entered, unasked
            raise BridgeError(f"the scene {quoted(scene)} is on; go to another one, and undo again")
        edit.reversed().save()
        self._done.pop()
        self._runner.reload()
        return [f"Undone: {what}."]


def _digests(paths: Iterable[Path]) -> dict[Path, bytes]:
    return {path: hashlib.sha256(read_bytes(path)).digest() for path in paths if path.is_file()}

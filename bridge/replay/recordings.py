"""What is forgiven in a recording and in no typed file: a power cut, and ports that a reload changed."""

import re

from bridge import limits
from bridge.faults import BridgeError, Place, Say, quoted
from bridge.files.guard import RECORDING_HEADING

RELOADED = "# a reload changed these ports:"
_RECORDED = re.compile(r"[0-9]+\.[0-9]{3} ")
_PART_RECORDED = re.compile(
    r'(?:[0-9]+(?:\.[0-9]{0,3}(?: \S*(?: (?:[0-9A-F ]*(?:#.*)?|["/].*|[unplg]*))?)?)?)?'
)


class Recording:
    """Give it the lines of one file, in order."""

    def __init__(self, name: str, say: Say) -> None:
        self._name, self._say = name, say
        self._has_heading = False
        self._all_recorded: bool | None = None  # older recordings have no heading, and go by their look
        self._reloaded: set[str] = set()
        self._doubts: dict[str, list[BridgeError]] = {}  # by port, until it is known which were reloaded

    def note(self, line: str, is_event: bool) -> None:
        if is_event:
            self._all_recorded = self._all_recorded is not False and bool(_RECORDED.match(line))
        elif line.rstrip() == RECORDING_HEADING:
            self._has_heading = True
        elif line.startswith(RELOADED):
            self._reloaded.update(line.removeprefix(RELOADED).split())

    def is_cut(self, line: str, number: int) -> bool:
        """Even a line that can be read is left out, as 0.75 may have become 0."""
        if self._has_heading and (not line.endswith("\n") or "\0" in line):
            self._left_out(number)
            return True
        return False

    def may_excuse(self, line: str, fault: BridgeError) -> bool:
        assert fault.place
        if self._all_recorded and not line.endswith("\n") and _PART_RECORDED.fullmatch(line.rstrip("\0")):
            self._left_out(fault.place.line)
            return True
        if not (self._has_heading and _RECORDED.match(line) and len(self._doubts) < limits.FAULTS_SHOWN):
            return False
        doubts = self._doubts.setdefault("".join(line.split(None, 2)[1:2]), [])
        if len(doubts) <= limits.FAULTS_SHOWN:
            doubts.append(fault)
        return True

    def unexcused(self) -> list[BridgeError]:
        for port in sorted(self._reloaded & self._doubts.keys()):
            del self._doubts[port]
            why = "as a reload changed that port; to hear them, give the mapping that had it"
            self._say(f"{self._name}: left out events of {quoted(port)}, {why}")
        faults = [fault for doubts in self._doubts.values() for fault in doubts]
        return sorted(faults, key=lambda fault: fault.place or ())

    def _left_out(self, number: int) -> None:
        why = "left out this line, as the recording is cut off in it; if it is whole, add its line end"
        self._say(f"{Place(self._name, number)}: {why}")

"""What goes wrong, in words that a player can act on."""

from collections.abc import Callable, Iterable
from types import TracebackType
from typing import NamedTuple

from bridge import limits

Say = Callable[[str], object]  # tells the player


def ignore(*_: object, **__: object) -> None:
    """Stands in for a callback that nobody needs, such as the `send` of a closed port."""


class Place(NamedTuple):
    """A spot in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join([self.file, *(str(n) for n in (self.line, self.column) if n)])


class BridgeError(Exception):
    """Bad input or a failed job. The text says what is wrong and what to do."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.message}" if self.place else self.message)


class FileFaults(BridgeError):
    """Everything that is wrong with a file, a fault a line."""

    def __init__(self, faults: list[BridgeError]) -> None:
        super().__init__(faults[0].message, faults[0].place)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class TooMuch(BridgeError):
    """A limit is passed. This ends the whole reading, and not just one item's."""


class Faults:
    """Collects faults, so that one reading reports them all: `with faults.at(place): ...`."""

    def __init__(self) -> None:
        self.found: dict[str, BridgeError] = {}
        self.warnings: list[BridgeError] = []
        self._added = 0  # repeats too, as aliases can make one slow suggestion many thousand times

    def add(self, fault: BridgeError) -> None:
        for each in fault.faults if isinstance(fault, FileFaults) else [fault]:
            each.__traceback__ = each.__context__ = None  # they lead back here, and would keep the whole file
            self.found[str(each)] = each
            self._added += 1
        if self._added > limits.FAULTS_SHOWN:
            last = BridgeError("too many faults to list; mend these and check again")
            raise FileFaults([*self._sorted()[: limits.FAULTS_SHOWN], last])

    def warn(self, message: str, place: Place) -> None:
        self.warnings.append(BridgeError(f"warning: {message}", place))

    def at(self, place: Place) -> "_Catch":
        return _Catch(self, place)

    def raise_any(self) -> None:
        if self.found:
            raise FileFaults([*self._sorted(), *self.warnings[: limits.FAULTS_SHOWN]])  # one may be the cause

    def _sorted(self) -> list[BridgeError]:
        placed = [fault for fault in self.found.values() if fault.place]
        return sorted(placed, key=lambda fault: fault.place or ())


class _Catch:
    __slots__ = ("faults", "place")

    def __init__(self, faults: Faults, place: Place) -> None:
        self.faults, self.place = faults, place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> bool:
        if not isinstance(error, BridgeError):
            return False
        if not isinstance(error, AlreadyReported):
            error.place = error.place or self.place
            if isinstance(error, TooMuch):
                return False
            self.faults.add(error)
        return True


class AlreadyReported(BridgeError):
    """Gives up on an item without a message, as the fault that it depends on is already listed."""

    def __init__(self) -> None:
        super().__init__("see the other faults")


def printable(text: str) -> str:
    """Spell out control characters, which a name could otherwise use to drive the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 70 else f"'{text[:67]}...'"


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """The 'what to do' for an unknown name: the near ones, or else all of a short list."""
    import difflib

    known = {choice.lower(): choice for choice in choices}
    word = word.lower()[:100]
    pool = list(known)
    if len(pool) > 300:  # difflib is slow, so it gets only those that share most letter pairs
        pairs = {word[n : n + 2] for n in range(len(word) - 1)}
        pool = sorted(pool[:5000], key=lambda name: len(name) - 4 * sum(p in name for p in pairs))[:100]
    near = difflib.get_close_matches(word, pool, n=3, cutoff=0.65)
    near = near or [name for name in known if len(word) > 2 and word in name][:4]
    if near:
        return "did you mean " + " or ".join(f"'{known[name]}'" for name in near) + "?"
    if otherwise and (len(known) > 32 or not known):
        return otherwise
    return "choose from " + ", ".join(list(known.values())[:50]) + (", ..." if len(known) > 50 else "")

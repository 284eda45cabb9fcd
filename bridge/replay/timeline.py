"""Any number of events, put in order of time in little memory."""

import contextlib
import pickle
import sqlite3
from collections.abc import Iterable, Iterator

from bridge.faults import BridgeError
from bridge.replay.events import Event


@contextlib.contextmanager
def in_order(events: Iterable[Event]) -> Iterator[Iterator[Event]]:
    """All are taken before the first is given. Those of one time keep their order."""
    # With no name, SQLite keeps 2 MB in memory and the rest in a temporary file that cannot be left behind.
    with contextlib.closing(sqlite3.connect("")) as store:
        try:
            store.execute("PRAGMA journal_mode = OFF")
            store.execute("CREATE TABLE events (time, n, rest, PRIMARY KEY (time, n)) WITHOUT ROWID")
            rows = ((event.time, n, pickle.dumps(event[1:])) for n, event in enumerate(events))
            store.executemany("INSERT INTO events VALUES (?, ?, ?)", rows)
            found = store.execute("SELECT time, rest FROM events ORDER BY time, n")
            yield (Event(time, *pickle.loads(rest)) for time, rest in found)
        except sqlite3.Error as error:
            advice = "make room, or set TMPDIR to a folder that has some"
            raise BridgeError(f"cannot keep the events in a temporary file ({error}); {advice}") from None

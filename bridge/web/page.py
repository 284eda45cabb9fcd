"""The stage page's part in the bridge's own process: updates out each tick, and the player's requests in."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from bridge.devices.scale import round_half_up
from bridge.engine.context import Event
from bridge.engine.targets.parameter import ParameterTarget
from bridge.faults import printable
from bridge.live import status
from bridge.live.clock import now
from bridge.live.runner import Runner
from bridge.replay.narrator import Narrator
from bridge.web.access import Access
from bridge.web.process import Message, ServerProcess
from bridge.web.view import Listing, newest_lines


class _Finger(NamedTuple):
    """The writer of a dragged value."""

    target: ParameterTarget


class _Audience(NamedTuple):
    """What the browsers are looking at. It is replaced whole, as two threads use it."""

    keys: Sequence[str]
    monitor: bool
    seen: dict[str, object]


@contextlib.contextmanager
def stage_page(runner: Runner, access: Access) -> Iterator[None]:
    """For a runner that is traced."""
    access.listen().close()  # a port that cannot be had is reported before anything plays
    page = _Page(runner, access)
    runner.watchers.append(page.take)
    page.server.start()
    try:
        yield
    finally:
        page.server.close()


class _Page:
    def __init__(self, runner: Runner, access: Access) -> None:
        self.server = ServerProcess(access, self._heard, runner.say)
        self._runner, self._engine = runner, runner.engine
        self._narrator, self._listing = Narrator(runner.engine), Listing(runner.engine.program)
        self._told: Listing | None = None  # the one that the server has
        self._audience: _Audience | None = None
        self._panics = 0

    # On the main thread

    def take(self, events: Sequence[Event]) -> None:
        if self._listing.program is not self._engine.program:
            self._listing = Listing(self._engine.program)
        self.server.offer(partial(self._update, events))

    def _update(self, events: Sequence[Event]) -> Message:
        runner, listing, audience = self._runner, self._listing, self._audience
        update: Message = {}
        if self._told is not listing:
            self._told, update["rig"] = listing, listing.rig()
            if audience:
                audience.seen.clear()
        if audience:
            update |= {
                "scene": self._engine.scene,
                "ports": [port._replace(what=printable(port.what)) for port in status.ports(runner)],
                "faults": runner.faults,
                "panics": self._panics,
                "moved": listing.moved(),
                "pedals": [[port, drums.pedal.position] for port, drums in listing.drums.items()],
                "values": dict(listing.values(audience.keys, audience.seen)),
                "hits": listing.hits(events),
                "lines": newest_lines(self._narrator, events) if audience.monitor else [],
            }
        return update

    # On the thread that reads the server, which has checked each request's form and bounded their rate

    def _heard(self, request: Message) -> None:
        match request["do"]:
            case "start":
                self._told = self._audience = None
            case "watch":
                audience = _Audience(request["keys"], request["monitor"], {})
                self._audience = audience if request["browsers"] else None
            case "set":
                self._play(partial(self._set, request["key"], request["position"]))
            case "scene":
                self._play(partial(self._enter, request["name"]))
            case "panic":
                self._play(self._panic)

    def _play(self, action: Callable[[float], None]) -> None:
        context = self._engine.context
        with self._runner.lock:
            if not self._engine.started or context.ending:
                return
            context.traced_at = at = now()
            try:
                action(at)
            except Exception as error:  # as with a rule that fails, the rest carries on
                context.fault(error)

    def _set(self, key: str, position: float, at: float) -> None:
        """The listing may be a reload behind, so the target is the running program's."""
        port, _, name = key.partition(" ")
        target = self._engine.program.parameters.get(port, {}).get(name)
        if not (target and key in self._listing.targets and self._listing.is_played(key)):
            return
        if target.bind() and (values := target.scale.values):
            raw = values[round_half_up(position * (len(values) - 1))]
            if raw != target.cell.value:
                target.write(raw, at, _Finger(target))

    def _enter(self, scene: str, at: float) -> None:
        if scene in self._engine.mapping.scenes:
            self._engine.enter(scene, at)

    def _panic(self, at: float) -> None:
        self._engine.panic(at)
        self._panics += 1

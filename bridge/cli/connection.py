"""What the commands that talk to an instrument share: reaching it, and showing how the job goes."""

import contextlib
import functools
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import click

from bridge.cli.device_options import firmware_option, id_option, say
from bridge.cli.options import backend_option, nth_option
from bridge.devices.device import Device
from bridge.live.jobs import lines
from bridge.live.jobs.conversation import Conversation

T = TypeVar("T")
_WORTH_A_BAR = 30  # messages

one_way_option = click.option(
    "--one-way", is_flag=True, help="Ask the instrument nothing: no undo file, and no check afterwards."
)
_port_option = click.option(
    "--port", metavar="NAME", help="Part of the port's name. Default: the device's name."
)


class Connection(NamedTuple):
    port: str | None
    nth: int | None
    backend: str | None
    unit: int
    firmware: str

    @contextlib.contextmanager
    def open(self, device: Device, one_way: bool = False) -> Iterator[Conversation]:
        """A conversation with an instrument that has been asked who it is."""
        one_way = one_way or not device.facts.readable
        with lines.system_line(self.backend, self.port or device.name, self.nth, listen=not one_way) as line:
            talk = Conversation(line, device, say, self.unit, one_way)
            talk.identify(self.firmware)
            yield talk


def connection_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --port, --nth, --id, --firmware and --backend, and gives them to the command as `connection`."""

    @_port_option
    @nth_option
    @id_option
    @firmware_option
    @backend_option
    @functools.wraps(command)
    def with_connection(**given: Any) -> None:
        connection = Connection(*(given.pop(name) for name in Connection._fields))
        command(connection=connection, **given)

    return with_connection


def progress(items: Sequence[T], doing: str) -> Iterator[T]:
    hidden = len(items) < _WORTH_A_BAR or not sys.stderr.isatty()
    with click.progressbar(items, label=doing, file=sys.stderr, hidden=hidden) as bar:
        if hidden and len(items) >= _WORTH_A_BAR:  # only now, as a Ctrl-C is lost during the bar's imports
            say(f"{doing}, in {len(items)} steps...")
        yield from bar


def report_sent(device: Device, confirmed: bool) -> None:
    outcome = f"and the {device.name} confirms it" if confirmed else "but not all of it can be read back"
    say(f"Sent, {outcome}.")

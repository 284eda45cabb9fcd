import contextlib
from pathlib import Path

import click

from bridge.cli.device_options import say
from bridge.cli.named_ports import NamedPorts, osc_option
from bridge.cli.options import backend_option
from bridge.faults import printable
from bridge.live import clock
from bridge.live.jobs.listening import HeardOsc, listening
from bridge.mapping.loader import load_mapping
from bridge.osc.packets import describe
from bridge.replay.traffic import Traffic

_WAIT = 60


@click.command()
@click.argument("path", metavar="[MAPPING]", required=False, type=click.Path(path_type=Path))
@click.option("--clock", "timing", is_flag=True, help="Show clock, time code and active sensing too.")
@osc_option
@backend_option
def command(path: Path | None, timing: bool, osc: str | None, backend: str | None) -> None:
    """Show what every port sends, in the words that rules use.

    It sends nothing. With a MAPPING, ports have the names and instruments given there.
    """

    named = NamedPorts(load_mapping(path).ports.values() if path else (), osc)
    with contextlib.suppress(BrokenPipeError), listening(backend, say, named.needs_midi, timing) as listener:
        start = clock.now()
        named.listen(listener)
        say("Watching every port, and any that is plugged in later. Ctrl-C stops it.")
        traffic: dict[str, Traffic] = {}
        while True:
            if not (heard := listener.next(_WAIT)):
                continue
            name = heard.port.name
            if isinstance(heard, HeardOsc):
                words = describe(heard.address, heard.arguments)
            else:
                traffic[name] = traffic.get(name) or Traffic(heard.port)
                words = traffic[name].line(heard.message)
            click.echo(printable(f"{max(heard.time - start, 0) * 1000:10.1f} {name} {words}"))

from collections import Counter

import click

from bridge.cli.options import backend_option
from bridge.devices.library import built_in_names, load_controller
from bridge.faults import printable
from bridge.live.midi.port_names import Direction, SystemPort
from bridge.live.midi.port_rows import Row, controller_in, device_in, keys_for, label_for, rows_of
from bridge.live.midi.system import MidiSystem


@click.command()
@backend_option
def command(backend: str | None) -> None:
    """List the MIDI ports, with lines to paste into a mapping."""

    with MidiSystem(backend, None) as system:
        listed: dict[Direction, list[SystemPort]] = {"in": system.inputs(), "out": system.outputs()}
    rows = rows_of(listed)
    if not rows:
        advice = "plug a device in and switch it on, or try another --backend"
        click.echo(f"there are no MIDI ports on {system.backend}; {advice}", err=True)
        return
    devices = [device_in(row.name, built_in_names()) for row in rows]
    controllers = [controller_in(row, listed)[0] for row in rows]
    known = [
        load_controller(name).name if name else device.upper()
        for name, device in zip(controllers, devices, strict=True)
    ]
    _print_table(rows, known)
    click.echo("\nports:")
    labels = Counter[str]()
    for row, device in zip(rows, devices, strict=True):
        label = label_for(row.name, device)
        labels[label] += 1
        number = f"-{labels[label]}" if labels[label] > 1 else ""
        click.echo(f"  {label}{number}: {{{', '.join(keys_for(row, listed))}}}")
    for name in dict.fromkeys(filter(None, controllers)):
        click.echo(f"'midi-bridge params {name}' lists the names of its controls.", err=True)


def _print_table(rows: list[Row], known: list[str]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for heading in "Port", "Direction", "Known as":
        table.add_column(heading, overflow="fold")
    for row, gear in zip(rows, known, strict=True):
        table.add_row(Text(printable(row.name)), ", ".join(row.ports), gear)
    Console().print(table)

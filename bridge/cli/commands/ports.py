from collections import Counter

import click

from bridge.cli.options import backend_option
from bridge.devices.library import load_controller
from bridge.faults import printable
from bridge.live.midi.port_names import Direction, SystemPort
from bridge.live.midi.port_rows import Recognised, Row, label_for, recognised, rows_of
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
    found = [(row, recognised(row, listed)) for row in rows]
    _print_table(found)
    click.echo("\nports:")
    labels = Counter[str]()
    for row, gear in found:
        label = label_for(row.name, gear.device)
        labels[label] += 1
        number = f"-{labels[label]}" if labels[label] > 1 else ""
        click.echo(f"  {label}{number}: {{{', '.join(gear.keys)}}}")
    for name in dict.fromkeys(gear.controller for _, gear in found if gear.controller):
        click.echo(f"'midi-bridge params {name}' lists the names of its controls.", err=True)


def _print_table(found: list[tuple[Row, Recognised]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for heading in "Port", "Direction", "Known as":
        table.add_column(heading, overflow="fold")
    for row, gear in found:
        known = load_controller(gear.controller).name if gear.controller else gear.device.upper()
        table.add_row(Text(printable(row.name)), ", ".join(row.ports), known)
    Console().print(table)

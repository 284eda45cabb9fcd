import json
import re
from collections import Counter
from typing import NamedTuple

import click

from bridge.cli.options import backend_option
from bridge.faults import printable
from bridge.live.port_names import Direction, SystemPort, matches

_NOT_PORT_NAMES = ("scene", "panic", "lfo", "not")


class _Row(NamedTuple):
    """The two directions of one device's port."""

    name: str
    ports: dict[Direction, SystemPort]


@click.command()
@backend_option
def command(backend: str | None) -> None:
    """List the MIDI ports, with lines to paste into a mapping."""
    from bridge.live.midi_system import MidiSystem
    from bridge.roland.library import built_in_names

    with MidiSystem(backend) as system:
        listed: dict[Direction, list[SystemPort]] = {"in": system.inputs(), "out": system.outputs()}
    rows = _rows(listed)
    if not rows:
        click.echo(
            f"there are no MIDI ports on {system.backend}; plug a device in and switch it on, "
            "or try another --backend",
            err=True,
        )
        return
    devices = [_device(row.name, built_in_names()) for row in rows]
    _print_table(rows, devices)
    click.echo("\nports:")
    labels = Counter[str]()
    for row, device in zip(rows, devices, strict=True):
        label = _label(row.name, device)
        labels[label] += 1
        number = f"-{labels[label]}" if labels[label] > 1 else ""
        keys = _naming(row, listed) + (f", device: {device}" if device else "")
        click.echo(f"  {label}{number}: {{{keys}}}")


def _rows(listed: dict[Direction, list[SystemPort]]) -> list[_Row]:
    rows: dict[tuple[str, int], _Row] = {}
    for direction, ports in listed.items():
        seen = Counter[str]()
        for port in ports:
            # JACK names a device's two directions apart.
            name = re.sub(r":(midi[_ ])?(in|out|input|output)$", "", port.name, flags=re.IGNORECASE)
            seen[name] += 1
            rows.setdefault((name, seen[name]), _Row(name, {})).ports[direction] = port
    return list(rows.values())


def _device(name: str, known: list[str]) -> str:
    """Letters may follow the model, as in the names of kits built on a module, but digits may not."""
    for device in known:
        if re.search(rf"(?<![a-z0-9]){device.replace('-', '[- ]?')}(?![0-9])", name.lower()):
            return device
    return ""


def _label(name: str, device: str) -> str:
    words = re.findall(r"[a-z][a-z0-9]*", (device or name).lower().replace("-", ""))
    return words[0] if words and words[0] not in _NOT_PORT_NAMES else "port"


def _naming(row: _Row, listed: dict[Direction, list[SystemPort]]) -> str:
    """The shortest name that means this row's ports alone, or else the whole name and which of them."""
    client, _, rest = row.name.partition(":")
    shared = client.startswith("midi-bridge")  # by every bridge's virtual ports
    for name in filter(None, (rest, row.name) if shared else (client, rest, row.name)):
        if all(
            matches(name, ports) == ([row.ports[direction]] if direction in row.ports else [])
            for direction, ports in listed.items()
        ):
            return f"midi: {_yaml(name)}"
    direction, port = next(iter(row.ports.items()))
    name = row.name if port in matches(row.name, listed[direction]) else port.name
    found = matches(name, listed[direction])
    return f"midi: {_yaml(name)}" + (f", nth: {found.index(port) + 1}" if len(found) > 1 else "")


def _yaml(name: str) -> str:
    if re.fullmatch(r"[^\W\d][\w .()/-]*", name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def _print_table(rows: list[_Row], devices: list[str]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for heading in "Port", "Direction", "Instrument":
        table.add_column(heading, overflow="fold")
    for row, device in zip(rows, devices, strict=True):
        table.add_row(Text(printable(row.name)), ", ".join(row.ports), device.upper())
    Console().print(table)

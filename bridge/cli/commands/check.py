import re
from pathlib import Path

import click

from bridge import limits
from bridge.devices.files.device_file import read_device
from bridge.faults import BridgeError, Faults, printable
from bridge.files.disk import read_text
from bridge.files.nodes import read_yaml
from bridge.files.words import counted
from bridge.mapping.advice import warnings_for
from bridge.mapping.loader import load_mapping


@click.command()
@click.argument("files", metavar="MAPPING...", nargs=-1, required=True, type=click.Path(path_type=Path))
def command(files: tuple[Path, ...]) -> None:
    """Find every fault in mappings or device files, with no gear."""
    failed = False
    for path in files:
        try:
            click.echo(printable(f"{path}: {_checked(path)}"))
        except BridgeError as error:
            click.echo(str(error), err=True)
            failed = True
    raise SystemExit(int(failed))


def _checked(path: Path) -> str:
    text = read_text(path, limits.YAML_BYTES)
    if re.search(r"(?im)^(model|blocks) *:", text) and not re.search(r"(?im)^(ports|rules) *:", text):
        faults = Faults()
        device = read_device(read_yaml(path, faults), faults)
        for warning in faults.warnings:
            click.echo(str(warning), err=True)
        return f"fine: the {device.name}, with {counted(len(device.names()), 'parameter')}"
    mapping = load_mapping(path)
    for warning in warnings_for(mapping):
        click.echo(str(warning), err=True)
    rules = sum(not rule.implied_by for rule in mapping.all_rules())
    counts = [(len(mapping.ports), "port"), (rules, "rule"), (len(mapping.scenes), "scene")]
    return "fine: " + ", ".join(counted(number, noun) for number, noun in counts if number)

import os
from pathlib import Path

import click

from bridge.cli.connection import Connection, connection_options, progress
from bridge.cli.device_options import device_argument, load, say
from bridge.faults import BridgeError, Place
from bridge.files.disk import write_whole
from bridge.live.jobs.backups import Backups, blocks_to_keep


@click.command()
@device_argument
@click.argument("file", metavar="FILE.syx", type=click.Path(path_type=Path))
@click.option("--kit", type=int, metavar="N", help="Only this kit of a drum module.")
@click.option("--all", "everything", is_flag=True, help="With a patch, the settings that lie outside it too.")
@connection_options
def command(device_name: str, file: Path, kit: int | None, everything: bool, connection: Connection) -> None:
    """Save a patch, a kit or a whole drum module as a .syx file.

    The file is written only once everything has been read, so an interrupted backup harms no earlier one.
    """
    device = load(device_name, connection.firmware)
    blocks_to_keep(device, kit, everything)  # refuses what is impossible before a port is opened
    if os.path.isdir(file) or not os.access(file.parent, os.W_OK):  # and not after minutes of reading
        advice = "name a file in a folder that exists and is yours"
        raise BridgeError(f"cannot write it; {advice}", Place(str(file)))
    with connection.open(device) as talk:
        data = Backups(talk, progress).dump(blocks_to_keep(talk.device, kit, everything))
    write_whole(file, data)
    say(f"Saved {len(data):,} bytes from the {device.name} in {file}.")

import sys
from collections import deque
from pathlib import Path

import click

from bridge import limits
from bridge.faults import BridgeError, Place, printable


@click.command()
@click.argument("mapping", type=click.Path(path_type=Path))
@click.argument("events", required=False, type=click.Path(path_type=Path, allow_dash=True))
@click.option("--emulate", is_flag=True, help="Let emulated instruments answer.")
@click.option("--scene", metavar="NAME", help="Start in this scene, and not the first.")
@click.option("--monitor", is_flag=True, help="Print the monitor's lines in place of event text.")
def command(mapping: Path, events: Path | None, emulate: bool, scene: str | None, monitor: bool) -> None:
    """Play events through a mapping at a desk, and print what it sends.

    EVENTS is a file of lines such as '1000 knobs cc 74 = 64', or - for standard input.
    """
    from bridge.engine.context import Event
    from bridge.mapping.loader import load_mapping
    from bridge.replay.events import read_events
    from bridge.replay.narrator import Narrator
    from bridge.replay.simulation import Simulation

    loaded = load_mapping(mapping)
    played = read_events(_text_of(events), str(events or "-"), loaded)
    trace: deque[Event] = deque()
    simulation = Simulation(loaded, emulate, scene, trace if monitor else None)
    if monitor:
        narrator = Narrator(simulation.engine)
        for _ in simulation.run(played):
            sys.stdout.writelines(f"{line}\n" for line in narrator.monitor(trace, 0))
            trace.clear()
        sys.stdout.writelines(f"{line}\n" for line in narrator.monitor(trace, 0))
    else:
        sys.stdout.writelines(f"{line}\n" for line in simulation.lines(played))
    complaints = [
        f"{port}: {text}" for port, each in simulation.emulators.items() for text in each.complaints
    ]
    for text in [*simulation.engine.notices, *complaints]:
        click.echo(printable(text), err=True)


def _text_of(events: Path | None) -> str:
    from bridge.files import disk

    if events is not None and str(events) != "-":
        return disk.read_text(events)
    if events is None and (sys.stdin is None or sys.stdin.isatty()):
        return ""
    data = sys.stdin.buffer.read(limits.DATA_BYTES + 1)
    if len(data) > limits.DATA_BYTES:
        raise BridgeError(
            f"the events are over the limit of {limits.DATA_BYTES // 10**6} MB; split them", Place("-")
        )
    return disk.decode_text(data, "-")

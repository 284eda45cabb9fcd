import contextlib
import shutil
from pathlib import Path

import click

from bridge.cli.device_options import say
from bridge.cli.options import backend_option
from bridge.files import guard
from bridge.live.jobs.doctor.findings import PROBLEM, count, verdict
from bridge.live.jobs.doctor.report import REPORT, write_report
from bridge.live.jobs.doctor.sound_check import SoundCheck

_NARROWEST, _WIDEST = 40, 110


@click.command()
@click.argument("path", metavar="[MAPPING]", required=False, type=click.Path(path_type=Path))
@click.option(
    "--report", metavar="FILE", type=click.Path(path_type=Path), help="Also write a file for a bug report."
)
@backend_option
def command(path: Path | None, report: Path | None, backend: str | None) -> None:
    """Sound check: see that each port is there and answers.

    It only reads, and changes nothing on any instrument. With no MAPPING it looks at every MIDI port.
    The exit status is 1 if a problem stops the set from working.
    """
    if report:
        guard.check(report, REPORT)
    check, sections = SoundCheck(path, backend), []
    width = min(max(shutil.get_terminal_size((_WIDEST, 0)).columns - 1, _NARROWEST), _WIDEST)
    with contextlib.closing(check.sections()) as found:
        for section in found:
            sections.append(section)
            click.echo("\n".join(section.lines(width)))
    click.echo(f"\n{verdict(sections)}")
    if report:
        write_report(report, check, sections)
        say(f"The report is in {report}.")
    raise SystemExit(int(count(sections, PROBLEM) > 0))

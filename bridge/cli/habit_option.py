"""`--habit`. It has a file of its own so that commands with no emulator do not load one."""

import click

from bridge.devices.habits import EXAMPLES

habit_option = click.option(
    "--habit",
    "habits",
    multiple=True,
    metavar="HABIT",
    help=f"Give the emulator a habit of real gear: {EXAMPLES}. May be repeated.",
)

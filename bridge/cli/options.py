"""Options that several commands share."""

import click

backend_option = click.option(
    "--backend",
    type=click.Choice(["alsa", "jack", "coremidi", "winmm"], case_sensitive=False),
    help="The MIDI system to use. Default: the first of this computer's that works.",
)

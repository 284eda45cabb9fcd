import json

import click

from bridge.assist.schema import mapping_schema


@click.command()
def command() -> None:
    """Print a JSON Schema, with which editors complete a mapping's keys.

    Save it beside the mapping as mapping.schema.json, and start the mapping with this line:

    \b
    # yaml-language-server: $schema=mapping.schema.json
    """

    click.echo(json.dumps(mapping_schema(), indent=2))

from pathlib import Path

import click

from tegen.cli.console import print_json
from tegen.cli.help import Command
from tegen.cli.options import templates_option


@click.command("schema", cls=Command)
@templates_option
def command(templates: Path | None) -> None:
    """Print the inventory's JSON Schema, for editors.

    The schema is draft 7, and checks only the shape of each value. Editors with the YAML language
    server find it by this comment in the inventory: `# yaml-language-server:
    $schema=inventory.schema.json`

    Examples:
      tegen schema > inventory.schema.json
    """
    from tegen.inventory.json_schema import inventory_schema
    from tegen.platforms import Platforms

    print_json(inventory_schema(Platforms(templates)))

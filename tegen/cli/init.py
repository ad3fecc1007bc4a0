"""`tegen init`."""

import shlex
from pathlib import Path

import click

from tegen.cli.console import next_step, say, width
from tegen.cli.help import Command
from tegen.cli.options import PATH

_LIVE = (
    "If your network runs already, start with `tegen import` instead, then plan from its counters "
    "and run `tegen preflight`. docs/tutorial.md shows how, on the files that "
    "`tegen init DIR --example tutorial` writes."
)
_SOURCES = ("isis.txt", "saved", "circuits.csv", "devices.csv", "counters.csv")


@click.command("init", cls=Command)
@click.argument("folder", type=PATH, metavar="[DIR]", default=".")
@click.option(
    "--example",
    type=click.Choice(["starter", "tutorial"]),
    metavar="NAME",
    help="starter: an inventory and traffic that build as they are. "
    "tutorial: the router output and counters of a made-up live network. [default: starter]",
)
@click.option(
    "--template",
    "templates",
    multiple=True,
    metavar="NAME",
    help="Copy this built-in template instead, such as junos/tunnels.j2. Repeat it for more.",
)
def command(folder: Path, example: str | None, templates: tuple[str, ...]) -> None:
    """Write an example to start from, or copy a template.

    It writes into DIR, or else the current folder, and overwrites nothing.

    Examples:
      tegen init net
      tegen init tutorial --example tutorial
      tegen init my-templates --template junos/tunnels.j2

    Exit status:
      0 the files are written
      2 bad usage, or a file is in the way; nothing is written
    """
    from tegen.inventory.starter import write_starter, write_templates, write_tutorial

    if templates and example:
        raise click.UsageError("give --example or --template, not both")
    if templates:
        say(*(f"wrote {file}" for file in write_templates(folder, templates)))
        say("next: edit the copy, and name the folder with `templates:` in the inventory")
    elif example == "tutorial":
        say(f"wrote {len(write_tutorial(folder))} files of a made-up network to {folder}")
        next_step("in that folder, as docs/tutorial.md explains", "import", *_SOURCES, "-o", "net")
    else:
        inventory, traffic = write_starter(folder)
        say(f"wrote {inventory} and {traffic}", _LIVE)
        build = ("build", str(inventory), "-o", str(folder / "build"))
        if width():
            next_step("plan it", *build)
        else:
            say(f"next: tegen {shlex.join(build)}")

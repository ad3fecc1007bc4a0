"""`tegen import`."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from tegen.cli.console import next_step, note, print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option, table_options
from tegen.cli.progress import working

_USUAL_PEAK = "70%"
# Remarks that only say how a table was understood.
_AS_READ = re.compile(r"\b(columns read:|roles read as)")


@click.command("import", cls=Command)
@click.argument("files", type=PATH, nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--traffic",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="A traffic matrix. Repeat it for more; the inventory lists them all.",
)
@click.option(
    "--capacity",
    metavar="RATE",
    help="The capacity of links and bundle members that have none, such as 10G.",
)
@click.option(
    "--gravity",
    is_flag=False,
    flag_value=_USUAL_PEAK,
    metavar="[PEAK]",
    help="Make up traffic that peaks at this utilisation, such as 50%. [default PEAK: 70%]",
)
@click.option("--peak", metavar="PEAK", help="Another way to give --gravity its peak.")
@click.option(
    "--live/--no-live",
    default=None,
    help="Whether the network runs already, so that no address or port is made up. "
    "[default: as the files suggest]",
)
@click.option("--instance", metavar="NAME", help="The IS-IS instance, where there are several.")
@click.option(
    "--level",
    type=click.IntRange(1, 2),
    metavar="1|2",
    help="The IS-IS level. [default: 2, or else 1]",
)
@table_options
@click.option(
    "-o", "--output", type=PATH, required=True, metavar="DIR", help="The folder to write."
)
@click.option("--force", is_flag=True, help="Replace the folder's files, edits included.")
@json_option
def command(
    files: tuple[Path, ...],
    traffic: tuple[Path, ...],
    capacity: str | None,
    gravity: str | None,
    peak: str | None,
    output: Path,
    force: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Turn saved router output and tables into an inventory.

    Give any mix of an IS-IS database, saved configs or their folder, a links table, a devices
    table, and counters or traffic; or a published network. tegen knows each file by its content,
    and leaves a blank for you to fill where none has the answer. Importing again into DIR keeps
    your edits.

    Examples:
      tegen import isis.txt saved circuits.csv counters.csv -o net

    Exit status:
      0 the inventory is written, perhaps with blanks or warnings
    """
    from tegen.api import import_network

    if peak is not None:
        if gravity != _USUAL_PEAK:
            raise click.UsageError("--peak goes with a bare --gravity, as in --gravity --peak 0.7")
        gravity = peak
    with working("importing"):
        result = import_network(
            files,
            output,
            traffic=traffic,
            capacity=capacity,
            gravity=gravity,
            force=force,
            **options,
        )
    for text in result.notes:
        (note if _AS_READ.search(text) else warn)(text)
    if as_json:
        paths = {key: list(map(str, getattr(result, key))) for key in ("matrices", "counters")}
        print_json({**asdict(result), "inventory": str(result.inventory), **paths})
        return
    for change in result.changes:
        say(change)
    say(f"{result.inventory}: {result.routers} routers, {result.links} links")
    for matrix, demands in zip(result.matrices, result.demands, strict=True):
        say(f"{matrix}: {demands} demands")
    for counters in result.counters:
        say(f"{counters}: the counters to plan from")
    next_step("read the inventory and check it", "validate", result.inventory)

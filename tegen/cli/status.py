from dataclasses import asdict
from pathlib import Path
from textwrap import indent
from typing import TYPE_CHECKING

import click

from tegen.cli.console import heading, print_json, say, verbatim, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option, running_option, templates_option
from tegen.cli.progress import working

if TYPE_CHECKING:
    from tegen.rollout.deployed.status import Status


@click.command("status", cls=Command)
@click.argument("rollout", type=PATH)
@running_option(required=True)
@json_option
@templates_option
def command(rollout: Path, running: Path, as_json: bool, templates: Path | None) -> None:
    """Say which phase of a rollout each router has reached.

    ROLLOUT is the folder that `tegen diff -o` wrote. It also lists the scripts that lead on, and
    those that lead back.

    Examples:
      tegen status change --running saved

    Exit status:
      0 the rollout stands where its runbook allows
      1 a router matches no phase, or has gone ahead of the others
    """
    from tegen.api import rollout_status

    with working("reading the saved configs"):
        status = rollout_status(rollout, running, templates=templates)
    if as_json:
        print_json(asdict(status))
    else:
        _print(status)
    raise SystemExit(int(not status.ok))


def _print(status: "Status") -> None:
    from tegen.cli.tables import print_table

    warn(*status.warnings)
    say(f"{status.network}: {status.summary}", "")
    headers = ["router", "state", "phase", "first missing line"]
    rows = [[r.router, r.state, r.phase, r.first_missing] for r in status.routers]
    print_table(headers, rows, left=headers)
    for title, way in (("The way on", status.way_on), ("The way back", status.way_back)):
        if way:
            heading(title)
        for files in way:
            names = " ".join(Path(file).name for file in files)
            say(f"{Path(files[0]).parent.as_posix()}/: {names}")
    for each in (each for each in status.routers if each.state == "part way"):
        for aim, script in (("finish", each.rest), ("undo", each.undo)):
            heading(f"To {aim} {each.phase} on {each.router}, load this instead")
            verbatim(indent(script or "nothing\n", "  "))

from pathlib import Path
from typing import Any

import click

from tegen.cli.console import next_step
from tegen.cli.help import Command
from tegen.cli.options import output_folder_option, planning_options


@click.command("build", cls=Command)
@output_folder_option
@planning_options
def command(output: Path, **options: Any) -> None:
    """Plan the routing, and write the routers' configs.

    It writes DIR/plan.json and DIR/configs/, and replaces only files that tegen wrote. INVENTORY is
    the YAML file, or a folder that holds inventory.yaml. Flags override it.

    Examples:
      tegen build net --counters counters.csv -o proposed
      tegen build net --from deployed -o proposed

    Exit status:
      0 the build is written
      1 a link is overloaded or the policy is breached; nothing is written
    """
    from tegen.cli.planning import plan_or_exit, sum_up, write

    planned = plan_or_exit(folder=output, **options)
    write(planned.plan, output, planned.templates)
    sum_up(planned, output, options["as_json"])
    if not options["as_json"]:
        _name_next_step(output, options["deployed"], live=not planned.plan.network.underlay)


def _name_next_step(output: Path, deployed: Path | None, live: bool) -> None:
    if deployed and output.resolve() in (deployed.resolve(), deployed.resolve().parent):
        return  # the new build has taken the deployed one's place
    if live:
        known = ("--from", deployed) if deployed else ()
        purpose = "check it against the configs saved from your routers"
        next_step(purpose, "preflight", output, "--running", "SAVED", *known)
    else:
        purpose = "review the change and write its scripts"
        next_step(purpose, "diff", deployed or "none", output, "-o", "change")

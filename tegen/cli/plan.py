from pathlib import Path
from typing import Any

import click

from tegen.cli.console import next_step
from tegen.cli.help import Command
from tegen.cli.options import PATH, planning_options


@click.command("plan", cls=Command)
@click.option("-o", "--output", type=PATH, metavar="FILE", required=True, help="The plan to write.")
@planning_options
def command(output: Path, **options: Any) -> None:
    """Plan the routing, and write only plan.json.

    `tegen render` then writes its configs. INVENTORY is the YAML file, or a folder that holds
    inventory.yaml. Flags override it.

    Examples:
      tegen plan net -o plan.json

    Exit status:
      0 the plan is written
      1 a link is overloaded or the policy is breached; nothing is written
    """
    from tegen.api import write_plan
    from tegen.cli.planning import plan_or_exit, sum_up
    from tegen.store.build_folder import PLAN_START
    from tegen.store.ownership import check_file

    check_file(output, PLAN_START)  # before the long work
    planned = plan_or_exit(**options)
    write_plan(planned.plan, output)
    sum_up(planned, output, options["as_json"])
    if not options["as_json"]:
        next_step("write its configs", "render", output, "-o", "DIR")

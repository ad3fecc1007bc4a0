from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import click

from tegen.cli.console import fail, print_json, say, verbatim
from tegen.cli.help import Command
from tegen.cli.options import PATH, planning_options
from tegen.cli.progress import working


@click.command("check", cls=Command)
@click.option("--golden", type=PATH, metavar="DIR", required=True, help="The stored build.")
@click.option("--update", is_flag=True, help="Rewrite the stored build to match.")
@click.option("--junit", type=PATH, metavar="FILE", help="Also write the result as JUnit XML.")
@planning_options
def command(golden: Path, update: bool, junit: Path | None, **options: Any) -> None:
    """Compare a fresh build with a stored one, for CI.

    It prints a unified diff, and ignores line ends. INVENTORY is the YAML file, or a folder that
    holds inventory.yaml. Flags override it.

    Examples:
      tegen check net --golden deployed --from deployed --max-changes 0

    Exit status:
      0 the stored build matches, or is updated
      1 a file is changed, missing or stale, a link is overloaded, or the policy is breached
    """
    from tegen.api import check_build
    from tegen.cli.planning import plan_or_exit, write
    from tegen.platforms import Platforms
    from tegen.report.junit import JUNIT_START, write_junit
    from tegen.store.build_folder import file_names
    from tegen.store.ownership import check_file

    if junit:
        check_file(junit, JUNIT_START)  # before the long work
    on_rejection = partial(write_junit, junit) if junit else None
    planned = plan_or_exit(on_rejection=on_rejection, folder=golden if update else None, **options)
    plan, templates = planned.plan, planned.templates
    if update:
        write(plan, golden, templates)
    with working("comparing the configs"):
        differences = check_build(plan, golden, templates=templates)
    if junit:
        files = file_names(plan.network, plan.settings.mode, Platforms(templates))
        write_junit(junit, planned.gates, files, differences)
    if options["as_json"]:
        print_json({"differences": [asdict(difference) for difference in differences]})
    elif differences:
        verbatim("".join(difference.diff for difference in differences))
    else:
        say(f"{golden} {'is updated' if update else 'matches a fresh build'}")
    if differences:
        advice = (
            "tegen did not write these files, so it leaves them: remove them yourself"
            if update
            else "read the diff, then accept it with --update"
        )
        fail([*(f"{golden / d.file} is {d.kind}" for d in differences), advice], 1)

from dataclasses import replace
from pathlib import Path

import click

from tegen.cli.console import warn
from tegen.cli.help import Command
from tegen.cli.options import (
    PATH,
    json_option,
    output_folder_option,
    templates_option,
    warn_of_other_templates,
)
from tegen.cli.progress import working
from tegen.model.plan import FORMAT


@click.command("render", cls=Command)
@click.argument("plan_file", metavar="PLAN", type=PATH)
@output_folder_option
@templates_option
@json_option
def command(plan_file: Path, output: Path, templates: Path | None, as_json: bool) -> None:
    """Write the configs of a plan, without planning again.

    PLAN is a plan.json or a build folder. The plan is taken as it is, and its overloads are
    repeated as warnings.

    Examples:
      tegen render plan.json -o proposed

    Exit status:
      0 the build is written
    """
    from tegen.api import read_plan
    from tegen.cli.planning import print_summary, warn_about, write

    with working("reading the plan"):
        stored = read_plan(plan_file)
    plan = replace(stored, format=FORMAT)
    write(plan, output, templates)
    if stored.format < FORMAT:
        warn("an earlier release made this plan: review what is new in its configs with `diff`")
    warn_of_other_templates(stored, templates)
    warn_about(plan, templates)
    print_summary(plan, output, as_json)

from pathlib import Path
from typing import Any

import click

from tegen.cli.console import print_json, say
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option, templates_option
from tegen.cli.what_if import given, what_if_options


@click.command("report", cls=Command)
@click.argument("build", metavar="DIR", type=PATH)
@click.option(
    "-o", "--output", type=PATH, metavar="FILE.html", required=True, help="The page to write."
)
@click.option(
    "--against",
    type=PATH,
    metavar="OLD_DIR",
    help="The deployed build to compare with. [default: the base metrics]",
)
@click.option("--no-failures", is_flag=True, help="Skip the failure analysis, to save time.")
@what_if_options
@templates_option
@json_option
def command(
    build: Path,
    output: Path,
    against: Path | None,
    no_failures: bool,
    templates: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Write one HTML page, with a map, for a change board.

    DIR and OLD_DIR are build folders or plan.json files. The page needs no other file.

    Examples:
      tegen report proposed --against deployed -o report.html

    Exit status:
      0 the page is written, whatever it says
    """
    from tegen.api import write_report
    from tegen.cli.progress import progress_bar

    with progress_bar() as progress:
        verdict = write_report(
            build,
            output,
            against=against,
            failures=not no_failures,
            templates=templates,
            progress=progress,
            **given(options),
        )
    if as_json:
        print_json({"verdict": verdict, "output": str(output)})
    else:
        say(verdict, f"wrote {output}")

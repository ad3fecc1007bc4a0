"""Arguments that several commands share."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import click

from tegen.cli.console import warn
from tegen.model.mode import Mode
from tegen.model.settings import MAX_EFFORT, MAX_STRATA, MIN_EFFORT, Method, ObjectiveName
from tegen.model.wording import listed

if TYPE_CHECKING:
    from tegen.model.plan import Plan

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
output_folder_option = click.option(
    "-o", "--output", type=PATH, metavar="DIR", required=True, help="The folder to write."
)


def _warn_of_unused_templates(_: object, __: object, folder: Path | None) -> Path | None:
    if folder is not None:
        from tegen.platforms import Platforms

        for warning in Platforms(folder).warnings:
            warn(warning)
    return folder


def warn_of_other_templates(plan: "Plan", folder: Path | None) -> None:
    """Says so if `--templates` takes the place of other templates that the plan records."""
    from tegen.platforms import Platforms

    if folder is not None and plan.templates:
        given, recorded = Platforms(folder).own_files(plan.network), plan.templates
        if names := sorted({name for name, _ in given.items() ^ recorded.items()}):
            warn(f"{folder} is used, and differs from the plan's templates in {listed(names)}")


_templates_option = partial(
    click.option, "--templates", type=PATH, metavar="DIR", help="Your own templates and platforms."
)
templates_option = _templates_option(callback=_warn_of_unused_templates)


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _choice(flag: str, choices: object, help_text: str) -> Callable[[Any], Any]:
    kind = click.Choice(get_args(choices), case_sensitive=False)
    return click.option(flag, type=kind, help=help_text)


_counters_option = click.option(
    "--counters",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="Interface rates to estimate the traffic from. Repeat it for several times.",
)
_platform_option = click.option("--platform", metavar="NAME", help="One platform for every router.")
_from_option = partial(click.option, "--from", "deployed", type=PATH, metavar="PLAN.json")
counted_under_option = _from_option(help="The deployed plan, if the counters were taken under it.")

estimate_options = _together(
    click.argument("inventory", type=PATH),
    _counters_option,
    counted_under_option,
    _platform_option,
    _templates_option(),
)

# The options' names are the fields of Overrides.
inventory_options = _together(
    click.argument("inventory", type=PATH),
    _choice("--mode", Mode, "Multi-topology metrics, or RSVP-TE paths."),
    _choice("--objective", ObjectiveName, "What to minimise."),
    click.option(
        "--effort",
        type=float,  # checked with te.effort: click's ranges let nan through
        metavar="X",
        help=f"Multiplies the refined method's steps, {MIN_EFFORT} to {MAX_EFFORT}.",
    ),
    _platform_option,
    click.option(
        "--traffic",
        type=PATH,
        metavar="FILE",
        multiple=True,
        help="A traffic matrix. Repeat it to plan for several.",
    ),
    _counters_option,
    _templates_option(),  # its warnings come with the inventory's
)

accept_options = _together(
    click.option(
        "--accept",
        metavar="PATTERN",
        multiple=True,
        help="Accept your own lines that match this regular expression. Repeat it for several.",
    ),
    click.option(
        "--accept-file",
        "accept_files",
        type=PATH,
        metavar="FILE",
        multiple=True,
        help="Such patterns, one a line, with # before a comment.",
    ),
)

table_options = _together(
    click.option(
        "--unit", metavar="UNIT", help="The unit of a table's bare numbers, such as Mbps."
    ),
    click.option("--decimal", metavar="point|comma", help="A table's decimal mark."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet to read."),
)

strata_options = _together(
    click.option("--strata", type=click.IntRange(1, MAX_STRATA), metavar="N", help="Strata."),
    _choice("--method", Method, "How to route the strata."),
)

planning_options = _together(
    inventory_options,
    strata_options,
    _from_option(help="The deployed plan or build folder: change as little of it as possible."),
    click.option(
        "--max-changes",
        type=click.IntRange(min=0),
        metavar="K",
        help="With --from: make only the K most useful changes.",
    ),
    click.option("--allow-overload", is_flag=True, help="Go on even if a link is overloaded."),
    json_option,
)

"""Arguments that several commands share."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import click

from tegen.cli.console import warn
from tegen.model.mode import Mode
from tegen.model.settings import MAX_EFFORT, MAX_STRATA, MIN_EFFORT, Method, ObjectiveName, Settings
from tegen.model.wording import OBJECTIVES, listed

if TYPE_CHECKING:
    from tegen.model.plan import Plan

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the whole result as JSON."
)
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
    click.option,
    "--templates",
    type=PATH,
    metavar="DIR",
    help="Your own templates and platforms, in place of those that the inventory or plan has.",
)
templates_option = _templates_option(callback=_warn_of_unused_templates)


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


running_option = partial(
    click.option,
    "--running",
    type=PATH,
    metavar="SAVED",
    help="A folder with each router's present config, as Oxidized or RANCID keep them.",
)


def _default(key: str) -> str:
    return f"[default: te.{key}, or {getattr(Settings(), key)}]"


def _choice(key: str, choices: object, text: str) -> Callable[[Any], Any]:
    kind = click.Choice(get_args(choices), case_sensitive=False)
    return click.option(f"--{key}", type=kind, metavar="NAME", help=f"{text} {_default(key)}")


_counters_option = click.option(
    "--counters",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="Interface rates to estimate the traffic from, in place of the inventory's traffic. "
    "Repeat it for readings at several times.",
)
_platform_option = click.option(
    "--platform", metavar="NAME", help="One platform for every router, such as junos."
)
_from_option = partial(click.option, "--from", "deployed", type=PATH, metavar="OLD")
counted_under_option = _from_option(
    help="The deployed build or plan, if the counters were read under it."
)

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
    _choice("mode", Mode, "rsvp for RSVP-TE tunnels, or mt for multi-topology IGP metrics."),
    _choice(
        "objective",
        ObjectiveName,
        f"What to minimise: {', '.join(f'{name} ({aim})' for name, aim in OBJECTIVES.items())}.",
    ),
    click.option(
        "--effort",
        type=float,  # checked with te.effort: click's ranges let nan through
        metavar="X",
        help=f"Search X times as long, from {MIN_EFFORT} to {MAX_EFFORT}. {_default('effort')}",
    ),
    _platform_option,
    click.option(
        "--traffic",
        type=PATH,
        metavar="FILE",
        multiple=True,
        help="A traffic matrix, in place of all the inventory's. Repeat it to plan for several.",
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
        help="A file of such patterns, one a line, with # before a comment. Repeat it for several.",
    ),
)

table_options = _together(
    click.option(
        "--unit",
        metavar="UNIT",
        help="The unit of bare numbers in the tables, such as Mbps. A header's unit comes first.",
    ),
    click.option(
        "--decimal", metavar="point|comma", help="The tables' decimal mark, where it is in doubt."
    ),
    click.option(
        "--sheet", metavar="NAME", help="The sheet to read, where a workbook has several."
    ),
)

strata_options = _together(
    click.option(
        "--strata",
        type=click.IntRange(1, MAX_STRATA),
        metavar="N",
        help=f"The most LSPs for a pair of routers in rsvp mode, or the topologies in mt mode. "
        f"{_default('strata')}",
    ),
    _choice(
        "method",
        Method,
        "refined searches for the best plan; paper is the published one-pass method.",
    ),
)

planning_options = _together(
    inventory_options,
    strata_options,
    _from_option(
        help="The deployed build or plan: change as little of it as possible. It may be the output."
    ),
    click.option(
        "--max-changes",
        type=click.IntRange(min=0),
        metavar="K",
        help="With --from: change only the K most useful LSPs or metrics. Forced moves and "
        "new reservations do not count. [default: no limit]",
    ),
    click.option(
        "--allow-overload",
        is_flag=True,
        help="Go on even if a link is overloaded. The policy still holds.",
    ),
    json_option,
)

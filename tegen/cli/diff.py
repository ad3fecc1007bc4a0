import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tegen.cli.console import fail, heading, print_json, say, verbatim, warn
from tegen.cli.help import Command
from tegen.cli.options import (
    PATH,
    json_option,
    running_option,
    templates_option,
    warn_of_other_templates,
)
from tegen.cli.progress import progress_bar, working
from tegen.model.errors import PlanRejectedError
from tegen.model.wording import listed

if TYPE_CHECKING:
    from tegen.change.builds import Builds
    from tegen.render.build import Build
    from tegen.report.review_rollout import RolloutSummary
    from tegen.report.review_sections import Section
    from tegen.rollout.driver import Attempt

_MOST_ROWS = 10
_LIST = re.compile(r"(\w+: [^;:]+:) ([^;:]+(?:; [^;:]+){2,})")
_UTILISATIONS = ("before", "after", "peak after", "at most part-way")


@click.command("diff", cls=Command)
@click.argument("old")
@click.argument("new")
@click.option(
    "--format",
    "style",
    type=click.Choice(["terminal", "markdown", "json"], case_sensitive=False),
    metavar="NAME",
    help="terminal, markdown for a pull-request comment, or json. [default: terminal]",
)
@json_option
@click.option(
    "--all", "everything", is_flag=True, help=f"List all rows, not only {_MOST_ROWS} in each table."
)
@click.option("--configs", is_flag=True, help="Add the unified diff of the configs.")
@click.option("--gate", is_flag=True, help="Exit 1 only for a refusal or a breach of NEW's policy.")
@templates_option
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="DIR",
    help="Write the runbook, and the scripts of the rollout and rollback, here.",
)
@running_option(help="A folder with each router's present config, to fit the scripts to.")
@click.option(
    "--before",
    type=PATH,
    help="With --running: the last rollout's folder, or configs saved before the first. They tell "
    "which of your lines tegen replaced. [default: the record in the output folder]",
)
def command(
    old: str,
    new: str,
    style: str | None,
    as_json: bool,
    everything: bool,
    configs: bool,
    gate: bool,
    templates: Path | None,
    output: Path | None,
    running: Path | None,
    before: Path | None,
) -> None:
    """Review a change, and write its rollout and rollback.

    OLD and NEW are build folders or plan.json files. The word `none`, an empty folder or /dev/null
    stands for no deployment. Both routings are compared under the new traffic.

    Examples:
      tegen diff deployed proposed
      tegen diff none proposed --running saved -o change
      tegen diff deployed proposed --gate --format markdown

    Exit status:
      0 no router's config changes; with --gate, the change may go ahead
      1 a config changes, or the rollout is refused; with --gate, only a refusal or a breach
    """
    from tegen.change.builds import open_builds
    from tegen.report.review_markdown import review_markdown
    from tegen.report.review_rollout import rollout_sections
    from tegen.report.review_sections import review_sections
    from tegen.review.config_diff import config_diffs
    from tegen.review.reviewer import review_builds
    from tegen.rollout.deployed.network import Running
    from tegen.rollout.driver import attempt_rollout

    if as_json and style not in (None, "json"):
        raise click.UsageError(f"--json contradicts --format {style}: pass one of them")
    with working("reading the builds"):
        builds = open_builds(_source(old), _source(new), templates)
        edits = [*_edits(old, builds.old), *_edits(new, builds.new)]
    for warning in edits:
        warn(warning)
    if builds.new:
        warn_of_other_templates(builds.new.plan, templates)
    with progress_bar() as progress:
        saved = Running.of(running, before, output)
        attempt = attempt_rollout(builds, saved, progress, to_write=bool(output))
        progress("reviewing", 0.0)
        review = review_builds(builds, attempt)
        diffs = config_diffs(builds) if configs else {}
        progress("writing", 0.0)
        rollout = _write_rollout(attempt, output, builds) if output else None
    reasons = list(rollout.refused if rollout else ())
    if gate:
        refused = attempt.reasons if isinstance(attempt, PlanRejectedError) else ()
        reasons = [*(reasons or refused), *_breaches(builds, review.routers_touched)]
    limit = builds.new.plan.policy.max_utilisation if builds.new else None
    more = rollout_sections(rollout) if rollout else []
    if as_json or style == "json":
        document = asdict(review) | ({"configs": diffs} if configs else {})
        document |= {"gate": {"ok": not reasons, "reasons": reasons}} if gate else {}
        print_json(document | ({"rollout": asdict(rollout)} if rollout else {}))
    elif style == "markdown":
        verbatim(review_markdown(review, more, diffs))
    else:
        say(f"{review.name}: {review.verdict}", limit=limit)
        for section in review_sections(review, sys.maxsize if everything else _MOST_ROWS) + more:
            _print(section, limit)
        if diffs:
            verbatim("\n" + "".join(diffs.values()))
        if output and rollout and rollout.steps and not reasons:
            say("", f"to roll it out, follow {output / 'RUNBOOK.md'}")
    if reasons:
        fail(reasons, 1, limit)
    raise SystemExit(int(review.differs and not gate))


def _breaches(builds: "Builds", touched: Sequence[str]) -> list[str]:
    from tegen.review.policy import policy_gates

    with progress_bar() as progress:
        gates = policy_gates(*builds.plans, touched, progress)
    for breach in (breach for gate in gates for breach in gate.waived):
        warn(breach)
    return [reason for gate in gates for reason in gate.reasons]


def _write_rollout(attempt: "Attempt", folder: Path, builds: "Builds") -> "RolloutSummary":
    """A refusal is part of the review, which is printed all the same."""
    from tegen.report.review_rollout import RolloutSummary, summarise
    from tegen.rollout.writer import write_rollout

    try:
        return summarise(write_rollout(attempt, folder, builds), str(folder))
    except PlanRejectedError as error:
        return RolloutSummary(str(folder), refused=error.reasons)


def _source(argument: str) -> Path | None:
    path = Path(argument)
    absent = argument in ("none", os.devnull) or (path.is_dir() and _is_empty(path))
    return None if absent else path


def _edits(folder: str, build: "Build | None") -> Iterator[str]:
    if build and Path(folder).is_dir():
        files = [
            f"configs/{name} is {'changed' if name in build.stored else 'missing'}"
            for name, text in build.rendered.items()
            if build.stored.get(name) != text
        ]
        if files:
            yield (
                f"the configs in {folder} no longer match its plan ({listed(files)}): the files "
                "are compared as they are, but loads are the plan's; `tegen verify` checks those"
            )


def _is_empty(folder: Path) -> bool:
    # git cannot hold a folder with nothing in it.
    return all(entry.name in (".gitkeep", ".keep") for entry in folder.iterdir())


def _bullets(sentence: str) -> list[str]:
    """Gives each item a line, where a colon leads to a list of three or more."""
    if found := _LIST.fullmatch(sentence):
        return [f"- {found[1]}", *(f"  - {item}" for item in found[2].split("; "))]
    return [f"- {sentence}"]


def _print(section: "Section", limit: float | None) -> None:
    from tegen.cli.tables import print_table

    heading(section.title)
    for note in section.notes:
        say(note)
    if section.headers:
        limits = dict.fromkeys(_UTILISATIONS, limit)
        print_table(section.headers, section.rows, left=section.headers, limits=limits)
    else:
        say(*(line for row in section.rows for line in _bullets(row[0])), limit=limit)
    if left := section.count - len(section.rows):
        say(f"and {left} more; --all lists them all")

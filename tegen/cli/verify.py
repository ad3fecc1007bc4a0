from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import click

from tegen.cli.console import fail, print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, accept_options, json_option, templates_option
from tegen.cli.progress import progress_bar
from tegen.verify.findings import Finding, Verification

_MOST_OF_A_KIND = 10


@click.command("verify", cls=Command)
@click.argument("folder", type=PATH, metavar="DIR")
@click.option(
    "--configs",
    type=PATH,
    metavar="SAVED",
    help="A folder of configs saved from the routers. [default: the build's own]",
)
@accept_options
@templates_option
@json_option
def command(
    folder: Path,
    configs: Path | None,
    accept: tuple[str, ...],
    accept_files: tuple[Path, ...],
    templates: Path | None,
    as_json: bool,
) -> None:
    """Check that configs do what the plan says.

    It reads the configs of the build in DIR, or those saved from the routers, and works out the
    forwarding from their text alone.

    Examples:
      tegen verify proposed
      tegen verify proposed --configs saved

    Exit status:
      0 the configs do what the plan says
      1 there is a finding that you have not accepted
    """
    # Not through tegen.api, which would load the templates' machinery for nothing.
    from tegen.verify.accept import Patterns
    from tegen.verify.driver import verify_folder

    patterns = Patterns.of(accept, accept_files)
    with progress_bar() as progress:
        result = verify_folder(folder, configs, templates, patterns, progress)
    for pattern in result.unused_patterns:
        warn(f"the pattern '{pattern}' accepts no line")
    if as_json:
        print_json({"ok": result.ok, **asdict(result)})
    else:
        _print_result(result, configs or folder)
    if not result.ok:
        count = len(result.findings)
        fail([f"the configs differ from the plan: {count} finding{'s' * (count > 1)}"], 1)


def _print_result(result: Verification, subject: Path) -> None:
    if result.ok:
        say(f"{subject} does what the plan says, {result.scope}:")
        say(*(f"- {claim}" for claim in result.proved))
        say("It is assumed, and was not checked, that:")
        say(*(f"- {assumption}" for assumption in result.assumed))
    _print_findings(result.findings)
    if count := len(result.accepted):
        say(f"{count} line{'s' * (count > 1)} of your own accepted:")
        _print_findings(result.accepted, indent="  ")


def _print_findings(findings: Sequence[Finding], indent: str = "") -> None:
    seen: Counter[str] = Counter()
    for finding in findings:
        seen[finding.kind] += 1
        if seen[finding.kind] <= _MOST_OF_A_KIND:
            say(f"{indent}{finding}")
    for kind, count in seen.items():
        if count > _MOST_OF_A_KIND:
            more = count - _MOST_OF_A_KIND
            say(f"{indent}and {more} more of kind {kind}; --json lists them all")

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import click

from tegen.cli.console import fail, next_step, print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, accept_options, json_option, running_option, templates_option
from tegen.cli.progress import working
from tegen.preflight.findings import Preflight, PreflightFinding

_MOST_ALIKE = 5


@click.command("preflight", cls=Command)
@click.argument("folder", type=PATH, metavar="DIR")
@running_option(required=True)
@accept_options
@click.option(
    "--from",
    "deployed",
    type=PATH,
    metavar="OLD",
    help="The build that is deployed, so that its lines are known as tegen's.",
)
@templates_option
@json_option
def command(
    folder: Path,
    running: Path,
    accept: tuple[str, ...],
    accept_files: tuple[Path, ...],
    deployed: Path | None,
    templates: Path | None,
    as_json: bool,
) -> None:
    """Check that the routers' present configs are ready for a build.

    It says, with file, line and fix, what in your own configs would clash with the build in DIR, or
    be replaced by it.

    Examples:
      tegen preflight proposed --running saved
      tegen preflight proposed --running saved --from deployed

    Exit status:
      0 the routers are ready
      1 there is a finding that you have not accepted
    """
    from tegen.api import preflight_build

    with working("reading the saved configs"):
        result = preflight_build(
            folder,
            running,
            accept=accept,
            accept_files=accept_files,
            deployed=deployed,
            templates=templates,
        )
    if as_json:
        print_json({"ok": result.ok, **asdict(result)})
    else:
        _print(result, f"{running} is ready for {folder}:")
    if not result.ok:
        fail([f"the routers are not ready for this build: {_counted(result.findings)}"], 1)
    if not as_json:
        change = (deployed or "none", folder, "--running", running, "-o", "change")
        next_step("review the change and write its scripts", "diff", *change)


def _print(result: Preflight, verdict: str) -> None:
    alike: defaultdict[tuple[str, ...], list[PreflightFinding]] = defaultdict(list)
    for finding in result.findings:
        # Overrides have one fix, and each message ends with what the line does.
        effect = finding.message.rpartition("`")[2] if finding.kind == "override" else ""
        alike[finding.kind, finding.fix, effect].append(finding)
    for findings in alike.values():
        _print_alike(findings)
    if result.ok:
        say(verdict, *(f"- {text}" for text in result.checked))
    if result.accepted:
        say(f"accepted by pattern: {_counted(result.accepted)}")
    for warning in result.warnings[:_MOST_ALIKE]:
        warn(warning)
    if rest := result.warnings[_MOST_ALIKE:]:
        warn(f"and {len(rest)} more; --json lists them all")


def _print_alike(findings: Sequence[PreflightFinding]) -> None:
    for finding in findings[:_MOST_ALIKE]:
        place = f"{finding.file}:{finding.line}" if finding.line else finding.file
        say(f"{place}: {finding.kind}: {finding.message}")
    if rest := findings[_MOST_ALIKE:]:
        say(f"and {len(rest)} more like these; --json lists them all")
    say(f"  fix: {findings[0].fix}")


def _counted(findings: Sequence[PreflightFinding]) -> str:
    return f"{len(findings)} finding{'s' * (len(findings) > 1)}"

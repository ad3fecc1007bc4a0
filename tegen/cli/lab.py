from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tegen.cli.console import fail, heading, print_json, say
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option, templates_option
from tegen.cli.progress import progress_bar
from tegen.lab.limits import DEFAULT_FLOWS, DEFAULT_TIMEOUT

if TYPE_CHECKING:
    from tegen.lab.results import LinkCount, Measurement

_UNCHANGED = "ran the files unchanged, on this kernel's VRFs and VLANs"
_STAND_IN = "ran on stand-ins for VRFs and VLANs, which this kernel lacks"


@click.command("lab", cls=Command, context_settings={"show_default": True})
@click.argument("folder", metavar="DIR", type=PATH)
@click.option("--fail", metavar="LINK", help="Then take this link down and count again.")
@click.option("--restore", is_flag=True, help="Then bring that link up and count once more.")
@click.option(
    "--flows",
    default=DEFAULT_FLOWS,
    metavar="N",
    help="Flows for each pair of edge routers, rounded up.",
)
@click.option(
    "--timeout",
    type=float,
    default=DEFAULT_TIMEOUT,
    metavar="S",
    help="Seconds to wait for the routes to settle.",
)
@templates_option
@json_option
def command(folder: Path, as_json: bool, **options: Any) -> None:
    """Boot an FRR build on this machine, and count its packets.

    It runs the build in DIR, which must be for frr in mt mode, in network namespaces. It needs
    Linux, root, and the packages frr, nftables and iproute2.

    Examples:
      sudo tegen lab proposed --fail 'ams~fra' --restore

    Exit status:
      0 the packets follow the plan
      1 a count or a route is wrong, a flow is lost, or the routes do not settle
      2 bad input, no root, a missing tool, or too large a network
    """
    from tegen.api import run_lab

    with progress_bar() as progress:
        result = run_lab(folder, progress=progress, **options)
    if as_json:
        measurements = [{"ok": m.ok, "lost": m.lost, **asdict(m)} for m in result.measurements]
        print_json({"ok": result.ok, **asdict(result), "measurements": measurements})
    else:
        say(_STAND_IN if result.stand_in else _UNCHANGED)
        for measurement in result.measurements:
            heading(_title(measurement))
            _print(measurement)
    if not result.ok:
        findings = [text for each in result.measurements for text in _findings(each)]
        fail([*map(str, result.problems), *findings], 1)


def _title(measurement: "Measurement") -> str:
    events = [f"{route} withdrawn" for route in measurement.withdrawn]
    events += [f"{link} down" for link in measurement.failed]
    events += [f"{link} restored" for link in measurement.restored]
    return f"with {' and '.join(events)}" if events else "all links up"


def _print(measurement: "Measurement") -> None:
    from tegen.cli.tables import print_table

    headers = ["link", "topology", "planned", "allowed", "counted", "result"]
    print_table(headers, map(_row, measurement.counts), left={"link", "topology", "result"})
    cut_off = f"; {measurement.unroutable} have no path" if measurement.unroutable else ""
    say(f"delivered {measurement.delivered} of {measurement.sent} flows{cut_off}")
    say(f"tested {measurement.buckets_tested} of {measurement.buckets} hash buckets")
    for check in measurement.checks:
        say(f"{check.name}: {check.passed} of {check.sent}")


def _row(count: "LinkCount") -> list[str]:
    allowed = "exact" if count.least == count.most else f"{count.least}-{count.most}"
    wrong = f"WRONG: {count.stray} belong in another topology" if count.stray else "WRONG"
    planned = f"{count.planned:.1f}".removesuffix(".0")
    verdict = "ok" if count.ok else wrong
    return [count.arc, count.stratum, planned, allowed, str(count.counted), verdict]


def _findings(measurement: "Measurement") -> list[str]:
    findings = []
    if wrong := sum(not count.ok for count in measurement.counts):
        findings.append(f"{wrong} of {len(measurement.counts)} counts differ from the plan")
    if measurement.lost:
        findings.append(f"{measurement.lost} of {measurement.sent} flows were lost")
    if measurement.misrouted:
        findings.append(f"{measurement.misrouted} of the lost flows left by the wrong router")
    for check in measurement.checks:
        if not check.ok:
            findings.append(f"only {check.passed} of {check.sent} {check.name}")
    return [f"{_title(measurement)}: {finding}" for finding in findings]

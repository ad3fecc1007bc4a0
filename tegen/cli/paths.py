"""`tegen paths`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from tegen.cli.console import print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option
from tegen.cli.progress import working
from tegen.cli.what_if import about, given, what_if_options
from tegen.model.paths import PairRoutes, Paths, Route
from tegen.model.rates import format_rate

_TOP = 10


@click.command("paths", cls=Command)
@click.argument("folder", type=PATH, metavar="DIR")
@click.option(
    "--link",
    metavar="LINK",
    help="Paths over this link: A~B, 'A>B' for one direction, ROUTER:PORT, or a circuit id, "
    "which is the link's description or a word of it.",
)
@click.option("--between", nargs=2, metavar="A B", help="Paths between these two edge routers.")
@click.option("--through", metavar="ROUTER", help="Paths that pass through this router.")
@click.option("--all", "everything", is_flag=True, help=f"List all pairs, not the largest {_TOP}.")
@what_if_options
@json_option
def command(folder: Path, everything: bool, as_json: bool, **options: Any) -> None:
    """Show the LSPs or paths on a link or between routers.

    The conditions combine. Each pair has its LSPs, or in mt mode up to 16 equal-cost paths in each
    topology. DIR is a build folder or a plan.json.

    Examples:
      tegen paths deployed --link BB-114
      tegen paths deployed --between ams fra

    Exit status:
      0 done, even if no path meets the conditions
    """
    from tegen import api

    with working("following the paths"):
        plan = api.read_plan(folder)
        result = api.find_paths(plan, **given(options))
    warn(*result.traffic.warnings)
    if as_json:
        print_json(asdict(result))
    else:
        _print(result, len(result.pairs) if everything else _TOP, plan.policy.max_utilisation)


def _print(result: Paths, most: int, limit: float | None) -> None:
    count, rate = len(result.pairs), sum(pair.rate_bps * pair.share for pair in result.pairs)
    matrix = f", in its worst matrix, {result.matrix}" if result.matrix else ""
    found = f"{format_rate(rate)} of {count} pair{'s' * (count > 1)}" if count else "no such path"
    say(f"{result.name}, {about(result.traffic)}{matrix}: {found}")
    for arc in result.arcs:
        names = ", ".join(filter(None, (arc.circuit, arc.interface)))
        load = f"{format_rate(arc.load_bps)} on {format_rate(arc.capacity_bps)}"
        say(f"{arc.arc} ({names}): {load}, {arc.load_bps / arc.capacity_bps:.1%}", limit=limit)
    for pair in result.pairs[:most]:
        _print_pair(pair)
    if count > most:
        say("", f"these are the largest {most} pairs, and --all lists them all")


def _print_pair(pair: PairRoutes) -> None:
    part = f"{format_rate(pair.rate_bps * pair.share)} of " * (round(pair.share, 6) < 1)
    say("", f"{pair.source} to {pair.target}: {part}{format_rate(pair.rate_bps)}")
    for route in pair.paths:
        say(f"  {route.name}: {', '.join(_figures(route))}", f"    {_hops(route)}")
        if route.secondary:
            say(f"    secondary: {' > '.join(route.secondary)}")
    if (rest := pair.share - sum(route.share for route in pair.paths)) > 1e-6:
        say(f"  and {rest:.1%} on further equal-cost paths")


def _figures(route: Route) -> list[str]:
    delay = [] if route.delay_ms is None else [f"{route.delay_ms:g} ms"]
    booked = [] if route.reserved_bps is None else [f"reserves {format_rate(route.reserved_bps)}"]
    return [f"{route.share:.1%}", format_rate(route.rate_bps), *delay, *booked]


def _hops(route: Route) -> str:
    """Puts each circuit id between its routers, or else the number of a parallel link."""
    words = [route.routers[0]]
    for arc, circuit, router in zip(route.arcs, route.circuits, route.routers[1:], strict=True):
        label = circuit or "".join(arc.partition("#")[1:])
        words += [f"[{label}]" if label else ">", router]
    return " ".join(words)

"""The hazards that a platform lists: a line of the operator's beside one of the build's."""

from collections.abc import Iterable
from string import Template

from tegen.model.preflight_rules import Hazard
from tegen.preflight.lines import Groups, Lines, Listing
from tegen.preflight.saved import SavedRouter


def check_hazards(router: SavedRouter, lines: Lines, width: int) -> None:
    """`width` is the most tunnels that the router has to one tail."""
    built: Listing | None = None
    for hazard in router.platform.preflight.hazards:
        if saved := _distinct(lines.listing.matching(hazard.saved) if hazard.saved else [({}, 0)]):
            built = built or Listing(lines.built)
            ours = [groups for groups, _ in _distinct(built.matching(hazard.build))]
            _check(router, hazard, saved, ours, _cures(hazard, lines.listing, width), width)


def _check(
    router: SavedRouter,
    hazard: Hazard,
    saved: list[tuple[Groups, int]],
    ours: list[Groups],
    cures: list[Groups],
    width: int,
) -> None:
    # Weights and widths mean nothing to a router that has one tunnel to each tail.
    for theirs, line in saved if hazard.kind != "weight" or width > 1 else ():
        cases = [theirs | own for own in ours if _agree(theirs, own)]
        if cases := [case for case in cases if not any(_agree(case, cure) for cure in cures)]:
            names = {name for case in cases for name in case}
            words = {n: ", ".join(dict.fromkeys(c[n] for c in cases if n in c)) for n in names}
            text, fix = (
                Template(part).safe_substitute(words, width=width)
                for part in (hazard.text, hazard.fix)
            )
            router.report(hazard.kind, text, line, fix)


def _cures(hazard: Hazard, saved: Listing, width: int) -> list[Groups]:
    found = (groups for groups, _ in saved.matching(hazard.unless))
    return [g for g in found if not g.get("width", "").isdecimal() or int(g["width"]) >= width]


def _distinct(found: Iterable[tuple[Groups, int]]) -> list[tuple[Groups, int]]:
    """The first line for each set of groups."""
    first: dict[tuple[tuple[str, str], ...], tuple[Groups, int]] = {}
    for groups, line in found:
        first.setdefault(tuple(groups.items()), (groups, line))
    return list(first.values())


def _agree(a: Groups, b: Groups) -> bool:
    return all(a[name] == b[name] for name in a.keys() & b.keys())

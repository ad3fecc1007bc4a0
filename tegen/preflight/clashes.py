"""Numbers and names that are taken, and lines beside which a commit would refuse tegen's."""

import re
from collections.abc import Iterator

from tegen.configtree import Config, Path, clashes, shown
from tegen.preflight.lines import Lines
from tegen.preflight.ownership import Objects
from tegen.preflight.saved import SavedRouter

_IN_USE = "rename or renumber yours; `te.tunnel_ids` moves tegen's tunnel numbers"
_FIXES = {
    "conflict": "remove your line, or apply it where tegen writes none, before you load the build",
    "inactive": "activate it or delete it",
}


def check_clashes(router: SavedRouter, lines: Lines, objects: Objects) -> None:
    """Finds all that `diff -o --running` refuses, and what groups and shared names add to it."""
    ours = lines.saved.copy()
    for path in objects.theirs:
        ours.discard(path)
    found = {clash.line: clash for clash in clashes(lines.added, ours, lines.saved)}
    # A group's line may be hidden by one of tegen's, or be inherited by it.
    for grouped in (lines.effective, lines.inherited) if lines.effective is not lines.saved else ():
        inherited = clashes(lines.added, lines.built, grouped)
        found |= {clash.line: clash for clash in inherited if clash.kind == "conflict"}
    for kind, line, reason in found.values():
        router.report(
            "clash" if kind in _FIXES else "in-use", reason, line, _FIXES.get(kind, _IN_USE)
        )
    for path, node in objects.theirs.items():
        if node.line not in found and lines.built.find(path):
            message = f"`{shown(path, lines.rules)}` is in use, and tegen would add to it"
            router.report("in-use", message, node.line, _IN_USE)
    _check_ranges(router, lines, objects)


def _check_ranges(router: SavedRouter, lines: Lines, objects: Objects) -> None:
    """The build's range of bypass numbers must be free of the operator's tunnels and ranges."""
    for own, numbers, _ in _ranges(lines.built):
        fix = "move yours out of the range, or give the bypasses a range of your own first"
        kept = f"{numbers[0]} to {numbers[-1]}, which the build keeps for bypasses"
        # The scripts leave a range of the operator's in place, and then need no other.
        if lines.saved.find(own):
            continue
        for path, node in objects.theirs.items():
            number = re.fullmatch(r"interface \D+(\d{1,9})", path[0])
            if number and int(number[1]) in numbers:
                router.report("in-use", f"`{path[0]}` is within {kept}", node.line, fix)
        for path, theirs, line in _ranges(lines.saved):
            if theirs.start < numbers.stop and numbers.start < theirs.stop:
                router.report("in-use", f"`{shown(path, lines.rules)}` overlaps {kept}", line, fix)


def _ranges(config: Config) -> Iterator[tuple[Path, range, int]]:
    for pattern in map(re.compile, config.rules.syntax.reserved):
        for path, node in config.root.walk():
            found = pattern.fullmatch(node.text)
            if found and len(found.groups()) == 2 and int(found[1]) <= int(found[2]):
                yield path, range(int(found[1]), int(found[2]) + 1), node.line

"""Which router a neighbour's name or system id stands for."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from tegen.importers.isis.database import System
from tegen.importers.isis.dialects import SYSTEM_ID
from tegen.importers.source import Source
from tegen.model.bad_value import shown
from tegen.model.errors import InputError

ADD_HOSTNAMES = "add the output of 'show isis hostname' to the same file"


def identify(
    systems: Sequence[System], hosts: Mapping[str, str], source: Source
) -> tuple[dict[str, System], bool]:
    """Maps neighbours' names to routers, and says whether that relied on the LSPs' order.

    Also fills in the system ids that the output shows. A neighbour with no LSP is left out.
    """
    mentioned = {
        adjacency.neighbour
        for system in systems
        for node in system.nodes.values()
        for adjacency in (*node.adjacencies, *node.foreign, *node.risks)
    }
    _assign_stated_ids(systems, hosts)
    ids = {name.lower() for name in mentioned if re.fullmatch(SYSTEM_ID, name)}
    by_order = (
        bool(ids) and len(ids) == len(mentioned) and _assign_ids_by_order(systems, ids, source)
    )
    by_name: dict[str, set[System]] = defaultdict(set)
    for system in systems:
        for name in (system.printed, system.hostname, system.system_id):
            by_name[name].add(system)
    found = {}
    for name in sorted(mentioned):
        matches = by_name.get(name) or by_name.get(name.lower()) or set()
        if len(matches) > 1:
            lines = sorted(system.line for system in matches)
            message = f"the LSPs here and on line {lines[1]} are both called {shown(name)}"
            fix = "give each router a host name of its own, and save the output again"
            raise InputError(source.problem(lines[0], message, fix))
        if matches:
            (found[name],) = matches
    return found, by_order


def _assign_stated_ids(systems: Sequence[System], hosts: Mapping[str, str]) -> None:
    ids, named = defaultdict(list), defaultdict(list)
    for system_id, name in sorted(hosts.items()):
        ids[name].append(system_id)
    for system in systems:
        if re.fullmatch(SYSTEM_ID, system.printed):
            system.system_id = system.printed.lower()
        elif not system.system_id:
            named[system.name].append(system)
    for name, same_name in named.items():
        if len(same_name) == len(ids[name]):
            for system, system_id in zip(same_name, ids[name], strict=True):
                system.system_id = system_id


def _assign_ids_by_order(systems: Sequence[System], ids: set[str], source: Source) -> bool:
    """Matches system ids to names by position, since FRR sorts its LSPs by system id."""
    unknown = [system for system in systems if not system.system_id]
    free = sorted(ids - {system.system_id for system in systems})
    if not unknown or not free:
        return False
    if len(unknown) != len(free):
        unknown = [system for system in unknown if system.nodes[0].adjacencies]
    if len(unknown) != len(free):
        message = f"{len(free)} system ids cannot be matched to {len(unknown)} host names"
        raise InputError(source.problem(None, message, ADD_HOSTNAMES))
    for system, system_id in zip(unknown, free, strict=True):
        system.system_id = system_id
    return True

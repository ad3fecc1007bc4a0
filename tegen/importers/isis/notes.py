"""What an import tells of a database: what it dropped, and what it does not show."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from tegen.importers.draft import DraftLink, DraftRouter
from tegen.importers.isis.database import Database, System
from tegen.importers.isis.dialects import Dialect
from tegen.importers.isis.links import Connections
from tegen.importers.isis.loopbacks import Loopback
from tegen.model.network import MAX_ISIS_METRIC
from tegen.model.wording import listed

# What is dropped cannot be looked up in the inventory, so more is named than in most messages.
_NAMED = 20


def dropped_adjacencies(connections: Connections) -> list[str]:
    """Names the adjacencies that make no link, and says why."""
    unknown = sorted({each.neighbour for each in connections.unknown})
    return _notes(
        {
            "LANs of more than two routers dropped, as tegen plans point-to-point links": (
                connections.lans
            ),
            "adjacencies in IPv6 only, or in another topology, dropped": connections.foreign,
            "one-way adjacencies dropped": connections.one_way,
            "neighbours with no LSP dropped": unknown,
            "repeated neighbours with no subnet of their own dropped": connections.repeats,
        }
    )


def router_notes(systems: Sequence[System], loopbacks: Mapping[System, Loopback]) -> list[str]:
    """Describes the routers. Those that have a link are the keys of `loopbacks`."""
    same_name = Counter(system.name for system in systems)
    return _notes(
        {
            "routers with no two-way link dropped": [s.name for s in systems if s not in loopbacks],
            "routers with no host name, called by their system id": [
                system.name for system in systems if system.name.lower() == system.system_id
            ],
            "host names that several routers share, now numbered": [
                name for name, times in same_name.items() if times > 1
            ],
            "routers with the overload bit set, marked drained": [
                system.name for system in loopbacks if system.overloaded
            ],
            "TE router ids that IS-IS has no /32 route to; tunnels end there, so check them": [
                f"{system.name} has {found.address} but advertises {advertised(found)}"
                for system, found in loopbacks.items()
                if not found.advertised
            ],
            "no TE router id, so the loopback is a /32 that the router advertises": [
                s.name for s, found in loopbacks.items() if found.address and not s.router_id
            ],
        }
    )


def advertised(loopback: Loopback) -> str:
    return listed([str(address) for address in loopback.others]) or "no /32"


def link_notes(connections: Connections, links: Sequence[DraftLink]) -> list[str]:
    named = [(f"{a.name}~{b.name}", pair) for a, b, pair in connections.pairs]
    ends = [end for _, pair in named for end in (pair.ab, pair.ba) if end.te_metric is not None]
    same = bool(ends) and all(end.te_metric == end.metric for end in ends)
    return ["TE metrics are not kept; here they all equal the IGP's"] * same + _notes(
        {
            f"links at the maximum metric, marked drained with {MAX_ISIS_METRIC}": [
                name for (name, _), link in zip(named, links, strict=True) if link.drained
            ],
            "parallel links whose directions are paired only by the order of their metrics": [
                name for name, pair in named if pair.guessed
            ],
            "links must be numbered, and these show no IPv4 address or subnet, as if unnumbered": [
                name for name, pair in named if pair.unnumbered
            ],
            "TE metrics that differ from the IGP's dropped, as plans start from the IGP's": [
                name
                for name, pair in named
                if any(end.te_metric not in (None, end.metric) for end in (pair.ab, pair.ba))
            ],
            "link colours dropped, so plans and their tunnels use these links like any other": [
                name for name, pair in named if pair.ab.coloured or pair.ba.coloured
            ],
            "shared-risk groups that fit several parallel links, put on them all": (
                connections.wide_risks
            ),
            "shared-risk groups unread or on no link; add srlg for those of": (
                connections.lost_risks
            ),
        }
    )


def missing_fields(
    database: Database, routers: Sequence[DraftRouter], dialect: Dialect
) -> Iterator[str]:
    if not any(system.nodes[0].wide for system in database.systems):
        yield (
            "no wide metrics here, so parallel links and overload bits may be missing: "
            f"use '{dialect.command}'"
        )
    if "count" in dialect.lines and database.announced is None:
        yield "the output lacks its closing count of LSPs: check that it is whole"
    if bare := [router.name_hint for router in routers if not router.net]:
        add = f"add the output of '{dialect.hostnames}' to the same file"
        yield f"no NET for {listed(bare)}: to have them, {add}"
    yield "IS-IS shows no roles or customers: set role: transit, and for mt mode add the prefixes"


def _notes(found: Mapping[str, Sequence[str]]) -> list[str]:
    return [f"{what}: {listed(names, _NAMED)}" for what, names in found.items() if names]

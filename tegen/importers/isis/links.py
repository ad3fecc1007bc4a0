"""A database's adjacencies to links, and an account of those that make none."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from ipaddress import IPv4Address, IPv4Network

from tegen.importers.draft import Direction, DraftLink
from tegen.importers.isis.database import Adjacency, System
from tegen.importers.isis.pairing import Pair, pair_up
from tegen.model.network import MAX_ISIS_METRIC


@dataclass
class Connections:
    pairs: list[tuple[System, System, Pair]] = field(default_factory=list)
    one_way: list[str] = field(default_factory=list)
    unknown: list[Adjacency] = field(default_factory=list)
    lans: list[str] = field(default_factory=list)
    foreign: list[str] = field(default_factory=list)
    repeats: list[str] = field(default_factory=list)
    wide_risks: list[str] = field(default_factory=list)
    lost_risks: list[str] = field(default_factory=list)
    # The routers that a neighbour lists, and that do not list it in turn.
    silent: set[System] = field(default_factory=set)


def connect(
    systems: Sequence[System], by_name: Mapping[str, System], *, repeats: bool
) -> Connections:
    """Pairs the adjacencies. With `repeats`, one more than there are subnets is no link."""
    connections = Connections()
    for system in systems:
        _tidy(system)
        _attach_risks(system, connections)
        _note_foreign(system, by_name, connections)
    by_pair = _adjacencies_by_pair(systems, by_name, connections)
    shared = _shared_subnets(systems)
    for a, b in sorted({_ordered(*ends) for ends in by_pair}, key=lambda e: (e[0].line, e[1].line)):
        out, back = by_pair[a, b], by_pair[b, a]
        if repeats and _drop_repeats(a, out, shared[a, b]) + _drop_repeats(b, back, shared[a, b]):
            connections.repeats.append(f"{a.name}~{b.name}")
        connections.pairs += [(a, b, pair) for pair in pair_up(a, b, out, back, shared[a, b])]
        connections.silent.update([b] * len(out), [a] * len(back))
        connections.one_way += [f"{a.name} to {b.name}"] * len(out)
        connections.one_way += [f"{b.name} to {a.name}"] * len(back)
    return connections


def _tidy(system: System) -> None:
    """Forgets addresses that ports borrow from a loopback, and joins the parts of an adjacency."""
    whole: dict[object, Adjacency] = {}
    for end in system.nodes[0].adjacencies:
        # Some routers advertise a link's own address as a /32 too, inside its subnet.
        nets = [IPv4Network((end.local, n), strict=False) for n in range(24, 33) if end.local]
        held = [net.prefixlen for net in nets if net in system.prefixes]
        if held == [32] and (end.local == system.router_id or not system.router_id):
            end.local = end.remote = None
        key = (end.neighbour, end.circuit, end.circuit or end.local or end)
        first = whole.setdefault(key, end)
        for name in ("local", "remote", "capacity_bps", "delay_us", "te_metric", "coloured"):
            if not getattr(first, name) and getattr(end, name):
                setattr(first, name, getattr(end, name))
    system.nodes[0].adjacencies[:] = whole.values()


def _drop_repeats(system: System, ends: list[Adjacency], subnets: Sequence[IPv4Network]) -> int:
    """Leaves one end for each subnet of its metric, where there are any. Counts the others."""
    room, before = Counter(system.prefixes[subnet] for subnet in subnets), len(ends)
    for end in [end for end in ends if end.metric in room and not end.circuit]:
        room[end.metric] -= 1
        if room[end.metric] < 0:
            ends.remove(end)
    return before - len(ends)


def _attach_risks(system: System, connections: Connections) -> None:
    """Gives each shared-risk entry's groups to the adjacencies that it may be about."""
    node = system.nodes[0]
    ends_to = defaultdict(list)
    for end in node.adjacencies:
        ends_to[end.neighbour, end.circuit].append(end)
    lost = False
    for risk in node.risks:
        ends = ends_to[risk.neighbour, risk.circuit]
        fitting = (
            [end for end in ends if risk.local and end.local == risk.local]
            or [end for end in ends if risk.link_id and end.link_id == risk.link_id]
            or [end for end in ends if len(ends) == 1 or not (risk.local and end.local)]
        )
        if any(not risk.groups <= end.groups for end in fitting) and len(fitting) > 1:
            connections.wide_risks.append(f"{system.name} to {risk.neighbour}")
        for end in fitting:
            end.groups |= risk.groups
        lost |= not any(end.groups for end in fitting)
    if lost or (system.mentions_risks and not any(end.groups for end in node.adjacencies)):
        connections.lost_risks.append(system.name)


def _note_foreign(system: System, by_name: Mapping[str, System], connections: Connections) -> None:
    node = system.nodes[0]
    standard = {end.neighbour for end in node.adjacencies}
    for name in dict.fromkeys(
        end.neighbour for end in node.foreign if end.neighbour not in standard
    ):
        far = by_name[name].name if name in by_name else name
        connections.foreign.append(f"{system.name} to {far}")


def _ordered(a: System, b: System) -> tuple[System, System]:
    return (a, b) if a.line < b.line else (b, a)


def _adjacencies_by_pair(
    systems: Sequence[System], by_name: Mapping[str, System], connections: Connections
) -> dict[tuple[System, System], list[Adjacency]]:
    by_pair = defaultdict(list)
    lans = defaultdict(list)
    for system in systems:
        for adjacency in system.nodes[0].adjacencies:
            far = by_name.get(adjacency.neighbour)
            if far is None or adjacency.circuit not in far.nodes:
                connections.unknown.append(adjacency)
            elif adjacency.circuit:
                adjacency.remote = None  # on a LAN it need not be the other router's
                lans[far, adjacency.circuit].append((system, adjacency))
            elif far is not system:
                by_pair[system, far].append(adjacency)
    for (owner, circuit), claims in lans.items():
        present = {by_name.get(each.neighbour) for each in owner.nodes[circuit].adjacencies}
        members = [claim for claim in claims if claim[0] in present]
        if len(members) == 2 and members[0][0] is not members[1][0]:
            (a, ab), (b, ba) = members
            by_pair[a, b].append(ab)
            by_pair[b, a].append(ba)
        elif len(members) > 2:
            connections.lans.append(" + ".join(system.name for system, _ in members))
        left = claims if len(members) < 2 else [each for each in claims if each not in members]
        connections.one_way += [f"{system.name} to a LAN of {owner.name}" for system, _ in left]
    return by_pair


def _shared_subnets(systems: Sequence[System]) -> dict[tuple[System, System], list[IPv4Network]]:
    owners = defaultdict(list)
    for system in systems:
        for prefix in system.prefixes:
            owners[prefix].append(system)
    shared = defaultdict(list)
    for prefix, both in sorted(owners.items()):
        if len(both) == 2 and 0 < prefix.prefixlen < 32:
            shared[both[0], both[1]].append(prefix)
    return shared


def draft_link(a: System, b: System, pair: Pair) -> DraftLink:
    ab, ba, subnet = pair.ab, pair.ba, pair.subnet
    near = ab.local or ba.remote or _address_in(subnet, a)
    far = ba.local or ab.remote or _address_in(subnet, b)
    near, far = near or _other_host(far, subnet), far or _other_host(near, subnet)
    remarks = ["no subnet in IS-IS: if unnumbered, number it"] if pair.unnumbered else []
    if subnet and not (near and far):
        remarks.append(f"in {subnet}")
    if not subnet and (near or far):
        remarks.append(f"a is {near or 'unknown'}, b is {far or 'unknown'}: add prefix lengths")
    if pair.guessed:
        remarks.append("check which directions of these parallel links belong together")
    delays = [end.delay_us for end in (ab, ba) if end.delay_us is not None]
    return DraftLink(
        str(a.line),
        str(b.line),
        _direction(ab, near, subnet),
        _direction(ba, far, subnet),
        delay_ms=Decimal(sum(delays)) / len(delays) / 1000 if delays else None,
        drained=max(ab.metric, ba.metric) >= MAX_ISIS_METRIC,
        remark="; ".join(remarks),
        within=str(subnet or ""),
        srlg=tuple(map(str, sorted(ab.groups | ba.groups))),
    )


def _address_in(subnet: IPv4Network | None, system: System) -> IPv4Address | None:
    inside = [address for address in system.addresses if subnet and address in subnet]
    return inside[0] if len(inside) == 1 else None


def _other_host(address: IPv4Address | None, subnet: IPv4Network | None) -> IPv4Address | None:
    if address and subnet and subnet.prefixlen >= 30:
        return next(host for host in subnet.hosts() if host != address)
    return None


def _direction(
    end: Adjacency, address: IPv4Address | None, subnet: IPv4Network | None
) -> Direction:
    text = f"{address}/{subnet.prefixlen}" if address and subnet else str(address or "")
    return Direction(end.capacity_bps, min(end.metric, MAX_ISIS_METRIC), end.line, address=text)

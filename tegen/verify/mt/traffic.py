"""The loads that the text's rules and metrics make of the plan's traffic."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from tegen.model.plan import Plan
from tegen.verify.mt.classifiers import Classifiers
from tegen.verify.mt.packets import PacketSet
from tegen.verify.mt.planned_hash import PlannedHash
from tegen.verify.mt.readback import MtRouter
from tegen.verify.mt.routing import Forwarding, Routing
from tegen.verify.readback import parse_prefix


def route_traffic(
    plan: Plan,
    routers: Mapping[str, MtRouter],
    routing: Routing,
    classifiers: Classifiers,
    planned_hash: PlannedHash,
) -> dict[str, float]:
    """Returns bit/s by arc id, and reports splits that are wider than a router can make.

    A packet is counted in the table that its edge port chose. A router that chooses another
    on the way is a finding of its own.
    """
    sent = planned_hash.undeclared if plan.settings.steers_bgp else planned_hash.customers
    shares = _shares(routers, classifiers, planned_hash, sent)
    offered: defaultdict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for (source, target), rate in plan.traffic.demands.items():
        for table, share in shares[source].items():
            offered[target, table][source] = rate * share
    loads = dict.fromkeys(plan.network.arc_by_id, 0.0)
    too_wide: dict[tuple[str, str], tuple[int, str]] = {}
    for (target, table), rates in offered.items():
        planned = routers[target].planned
        listed = [each.prefix for each in planned.prefixes[:1]]
        prefixes = [*map(parse_prefix, [planned.loopback] if plan.settings.steers_bgp else listed)]
        forwarding = routing.forwarding(prefixes)
        for name, width in _spread(forwarding, table, rates, loads).items():
            if table in routers[name].tables and width > routers[name].tables[table].ecmp:
                too_wide.setdefault((name, table), (width, target))
    for (name, table), (width, target) in too_wide.items():
        found = routers[name].tables[table]
        message = (
            f"{name} has {width} equal next hops to {target} in {table}, but uses {found.ecmp}"
        )
        routers[name].config.report("topology", message, found.line)
    return loads


def _spread(
    forwarding: Forwarding, table: str, rates: dict[str, float], loads: dict[str, float]
) -> dict[str, int]:
    """Splits evenly at each router, once all that feeds it is in. Returns the splits' widths."""
    hops, learnt = {}, forwarding.learnt(table)
    feeds: defaultdict[str, int] = defaultdict(int)
    unseen = [name for name, rate in rates.items() if rate]
    while unseen:
        if (name := unseen.pop()) not in hops:
            hops[name] = learnt.get(name) or forwarding.lookup(name, table).hops
            for hop in hops[name]:
                feeds[hop.router] += 1
                unseen.append(hop.router)
    ready = [name for name in hops if name not in feeds]
    while ready:
        name = ready.pop()
        for hop in hops[name]:
            router, part = hop.router, rates[name] / len(hops[name])
            loads[hop.arc] += part
            rates[router] = rates.get(router, 0.0) + part
            feeds[router] -= 1
            if not feeds[router]:
                ready.append(router)
    return {name: len(each) for name, each in hops.items() if len(each) > 1}


def _shares(
    routers: Mapping[str, MtRouter],
    classifiers: Classifiers,
    planned_hash: PlannedHash,
    sent: PacketSet,
) -> dict[str, dict[str, float]]:
    """Returns the part of each router's traffic in each table, with its ports equally busy."""
    packets = classifiers.packets
    # Small prefixes may leave a bucket without an address. No rule can get that one wrong.
    samples = [(packets.intersect(each, sent), planned) for each, planned in planned_hash.buckets]
    examples = [(packets.example(part) if part else None, planned) for part, planned in samples]
    counted: dict[int, Counter[str]] = {}
    shares: dict[str, Counter[str]] = {}
    for name, router in routers.items():
        shares[name] = Counter()
        for port in router.edges:
            kind = classifiers.kind(name, port)
            if kind not in counted:
                counted[kind] = Counter(
                    classifiers.choose(kind, 0, packet).table if packet else planned
                    for packet, planned in examples
                )
            shares[name] += counted[kind]
    return {name: _fractions(counts) for name, counts in shares.items()}


def _fractions(counts: Counter[str]) -> dict[str, float]:
    return {table: count / counts.total() for table, count in counts.items()}

"""What must hold in a stored plan before its text may reach a file name or a router."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from ipaddress import IPv4Address, IPv4Interface, IPv4Network

from tegen.model.flowhash import FlowHash
from tegen.model.foreign import ForeignLoad
from tegen.model.limits import MAX_DELAY_MS, MAX_LINKS, MAX_MATRICES, MAX_ROUTERS
from tegen.model.network import MAX_ISIS_METRIC, Network, Router
from tegen.model.plan import BeforeDrain, Lsp, Plan
from tegen.model.policy import WAIVABLE
from tegen.model.settings import (
    ETHERNET_MTU,
    MAX_ASN,
    MAX_HASH_BITS,
    MAX_MTU,
    MAX_STRATA,
    MAX_TUNNEL_ID,
    WEAKEST_PRIORITY,
    Settings,
)
from tegen.model.traffic import Traffic

Fault = tuple[str, str]  # key, message

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,254}")
_INTERFACE = re.compile(r"(50\|)?[A-Za-z0-9][A-Za-z0-9/:._-]{0,254}")
_DESCRIPTION = re.compile(r'(?:(?!["\\?`])[ -~])*')
_TARGET = re.compile(r"target:[0-9]{1,10}L?:[0-9]{1,10}")
_NET = re.compile(r"[0-9a-f]{2}(\.[0-9a-f]{4}){3,9}\.00")
# Above any sum of rates, and low enough that arithmetic on it stays finite.
_HUGE = 10**30


def faults(plan: Plan) -> Iterator[Fault]:
    basic_faults = [*_network(plan.network), *_settings(plan.settings)]
    yield from basic_faults
    if basic_faults:
        return
    settings, arc_ids = plan.settings, plan.network.arc_by_id.keys()
    yield from _figures(plan)
    for i, router in enumerate(plan.network.routers):
        if bool(router.exit_address) != (settings.steers_bgp and router.edge):
            yield f"routers.{i}.exit_address", "belongs on each edge router if steer is bgp"
    if plan.loads.keys() != arc_ids:
        yield "arcs", "does not list both directions of every link"
    edges = {router.name for router in plan.network.edge_routers}
    yield from _demands("traffic", plan.traffic, edges)
    yield from _matrices(plan, edges)
    if len(plan.strata) != (0 if settings.by_paths else settings.strata):
        yield "strata", f"has {len(plan.strata)} entries, which the settings contradict"
    for i, stratum in enumerate(plan.strata):
        if stratum.metrics.keys() != arc_ids:
            yield f"strata.{i}.metrics", "does not give a metric for exactly the plan's arcs"
        for arc, metric in stratum.metrics.items():
            yield from _within(f"strata.{i}.metrics.{arc}", metric, 1, MAX_ISIS_METRIC)
    broken = list(_mesh(plan, edges))
    yield from broken or _pair_rules(plan, edges)
    yield from _foreign(plan.network)
    if (before := plan.before_drain) and not _fits(before, plan):
        yield "before_drain", "does not fit the plan's network"


def _fits(before: BeforeDrain, plan: Plan) -> bool:
    ends = {arc.id: (arc.source, arc.target) for arc in plan.network.arcs}
    metrics = (entry for stratum in before.metrics for entry in stratum.items())
    return (
        len(before.metrics) == len(plan.strata)
        and all(arc in ends and 1 <= metric <= MAX_ISIS_METRIC for arc, metric in metrics)
        and all(0 < lsp.share <= 1 <= lsp.weight < _HUGE for lsp in before.lsps)
        and all(_is_path(x, p, ends) for x in before.lsps for p in (x.arcs, x.secondary or x.arcs))
    )


def _foreign(network: Network) -> Iterator[Fault]:
    ends = {arc.id: (arc.source, arc.target) for arc in network.arcs if not arc.link.drained}
    for i, each in enumerate(network.foreign):
        if not _is_path(each, each.arcs, ends):
            yield f"foreign.{i}.arcs", f"is no path from {each.source!r} to {each.target!r}"
        yield from _within(f"foreign.{i}.load_bps", each.load_bps, 0, _HUGE)
        yield from _within(f"foreign.{i}.reserved_bps", each.reserved_bps, 0, _HUGE)


def _pair_rules(plan: Plan, edges: set[str]) -> Iterator[Fault]:
    network = plan.network
    for i, rule in enumerate(network.pair_rules):
        known = {*rule.avoid, *rule.path} <= network.arc_by_id.keys()
        if not (known and {*rule.sources, *rule.targets} <= edges and plan.settings.by_paths):
            yield f"pair_rules.{i}", "names a router or an arc that has no LSPs in this plan"
    for i, lsp in enumerate(plan.lsps):
        if limits := network.pair_limits.get((lsp.source, lsp.target)):
            paths = (limits, lsp.arcs), (limits.for_secondary(), lsp.secondary)
            if not all(network.keeps_to(*path) for path in paths):
                yield f"lsps.{i}", f"breaks a rule for the pair {lsp.source} to {lsp.target}"


def _demands(key: str, traffic: Traffic, edges: set[str]) -> Iterator[Fault]:
    for (source, target), rate in traffic.demands.items():
        if source not in edges or target not in edges or source == target or not 0 <= rate < _HUGE:
            yield key, f"{rate} from {source!r} to {target!r} is no demand between edges"


def _matrices(plan: Plan, edges: set[str]) -> Iterator[Fault]:
    if not plan.matrices:
        return
    if not 2 <= len(plan.matrices) <= MAX_MATRICES:
        yield "matrices", f"must have 2 to {MAX_MATRICES} entries, and has {len(plan.matrices):,}"
    yield from _unique("matrices", (matrix.name for matrix in plan.matrices))
    if all(matrix.traffic != plan.traffic for matrix in plan.matrices):
        yield "traffic", "is none of the plan's matrices"
    for i, matrix in enumerate(plan.matrices):
        key = f"matrices.{i}"
        if not (matrix.name and matrix.name.isprintable()):
            yield f"{key}.name", f"{matrix.name!r:.40} is not a printable name"
        yield from _within(f"{key}.max_utilisation", matrix.max_utilisation, 0, _HUGE)
        yield from _within(f"{key}.base_max_utilisation", matrix.base_max_utilisation, 0, _HUGE)
        yield from _demands(f"{key}.traffic", matrix.traffic, edges)


def _settings(settings: Settings) -> Iterator[Fault]:
    yield from _within("settings.strata", settings.strata, 1, MAX_STRATA)
    yield from _within("settings.hash_bits", settings.hash_bits or 1, 1, MAX_HASH_BITS)
    yield from _within("settings.hash_offset", settings.hash_offset, 0, 31)
    if (counts := settings.hash_remainders) and not (
        len(counts) == settings.strata
        and min(counts) > 0
        and sum(counts) in (4**bits for bits in range(1, MAX_HASH_BITS + 1))
        and FlowHash.of(settings).mask < 2**32
    ):
        yield "settings.hash_remainders", "does not share 4^bits remainders among all the strata"
    yield from _matches("settings.keychain", _NAME, *filter(None, [settings.keychain]))
    if settings.steers_bgp:
        yield from _within("settings.asn", settings.asn or 0, 1, MAX_ASN)
        mtu = ETHERNET_MTU if settings.core_mtu is None else settings.core_mtu
        yield from _within("settings.core_mtu", mtu, ETHERNET_MTU, MAX_MTU)
        yield from _matches("settings.bgp_community", _TARGET, settings.one_exit_community)
        yield from _matches("settings.bgp_groups", _NAME, *(settings.bgp_groups or [""]))
        if settings.by_paths:
            yield "settings.steer", f"is bgp, which {settings.mode} mode has no use for"
    first, last = settings.first_tunnel_id, settings.last_tunnel_id
    yield from _within("settings.first_tunnel_id", first, 1, MAX_TUNNEL_ID)
    yield from _within("settings.last_tunnel_id", last, first, MAX_TUNNEL_ID)
    yield from _within("settings.priority", settings.priority, 0, WEAKEST_PRIORITY)
    if settings.reservable not in (percent / 100 for percent in range(1, 101)):
        yield "settings.reservable", f"{settings.reservable} is not a whole percentage of a link"
    if settings.plan_for_failures and settings.method == "paper":
        yield "settings.plan_for_failures", "is set, and the paper's method cannot do that"


def _figures(plan: Plan) -> Iterator[Fault]:
    for key, loads in (("load_bps", plan.loads), ("base_load_bps", plan.base_loads)):
        for arc, load in loads.items():
            yield from _within(f"arcs.{arc}.{key}", load, 0, _HUGE)
    failure_limit = plan.policy.max_failure_utilisation or 0
    yield from _within("policy.max_failure_utilisation", failure_limit, 0, _HUGE)
    for key, reason in plan.policy.waivers.items():
        if key not in WAIVABLE or not (reason.strip() and reason.isprintable()):
            yield "policy.waivers", f"{key!r:.40} is no gate, or has no printable reason"
    if plan.shortfall and not set(plan.shortfall.arcs) <= plan.network.arc_by_id.keys():
        yield "shortfall.arcs", "names an arc that the plan does not have"
    flow_hash = FlowHash.of(plan.settings)
    if plan.strata and flow_hash.bits <= MAX_HASH_BITS:
        for i, (stratum, share) in enumerate(zip(plan.strata, flow_hash.shares, strict=False)):
            if abs(stratum.share - share) > 1e-9:
                yield f"strata.{i}.share", f"{stratum.share} is not the hash's share, {share}"


def _within(key: str, value: float, low: int, high: int) -> Iterator[Fault]:
    if not low <= value <= high:
        yield key, f"{value!s:.40} is outside {low}..{high}"


def _matches(key: str, pattern: re.Pattern[str], *texts: str) -> Iterator[Fault]:
    for text in texts:
        if not pattern.fullmatch(text):
            yield key, f"{text!r} cannot be written into a config"


def _parsed(key: str, parse: Callable[[str], object], *texts: str | None) -> Iterator[Fault]:
    for text in texts:
        try:
            if text is not None:
                parse(text)
        except ValueError:
            yield key, f"{text!r} is not a valid IPv4 address or prefix"


def _unique(key: str, values: Iterable[object]) -> Iterator[Fault]:
    for value, count in Counter(values).items():
        if count > 1:
            yield key, f"{value!r} appears {count} times"


def _network(network: Network) -> Iterator[Fault]:
    yield from _matches("name", _DESCRIPTION, network.name)
    yield from _within("isis_level", network.isis_level, 1, 2)
    for key, count, most in (
        ("routers", len(network.routers), MAX_ROUTERS),
        ("links", len(network.links), MAX_LINKS),
    ):
        if not 0 < count <= most:
            yield key, f"has {count:,} entries, and a plan has 1 to {most:,}"
    yield from _unique("routers", (router.loopback for router in network.routers))
    yield from _unique("routers", filter(None, (each.exit_address for each in network.routers)))
    yield from _unique("routers", (router.name.casefold() for router in network.routers))
    yield from _unique("links", (link.id for link in network.links))
    for i, router in enumerate(network.routers):
        yield from _router(f"routers.{i}", router)
    for i, link in enumerate(network.links):
        key = f"links.{i}"
        yield from _matches(key, _DESCRIPTION, link.description)
        yield from _within(f"{key}.prefix_length", link.prefix_length, 1, 31)
        yield from _within(f"{key}.number", link.number, 1, 2**31)
        yield from _within(f"{key}.delay_ms", link.delay_ms or 0, 0, MAX_DELAY_MS)
        yield from _matches(f"{key}.srlgs", _NAME, *link.srlgs)
        yield from _unique(f"{key}.srlgs", link.srlgs)
        for speed in link.members:
            yield from _within(f"{key}.members", speed, 1, 2**63)
        if link.a.router == link.b.router:
            yield key, f"joins {link.a.router!r} to itself"
        for end in (link.a, link.b):
            if end.router not in network.router_by_name:
                yield key, f"ends at {end.router!r}, which is not a router of the plan"
            yield from _matches(key, _INTERFACE, end.interface)
            yield from _parsed(key, IPv4Address, end.address)
            yield from _within(f"{key}.capacity_bps", end.capacity_bps, 1, 2**63)
            yield from _within(f"{key}.metric", end.metric, 1, MAX_ISIS_METRIC)


def _router(key: str, router: Router) -> Iterator[Fault]:
    yield from _matches(key, _NAME, router.name, router.isis_process or "usual")
    yield from _matches(key, _NET, router.net)
    ports = [port.name for port in router.edge_interfaces]
    yield from _matches(key, _INTERFACE, router.loopback_interface, *ports)
    yield from _parsed(key, IPv4Address, router.loopback, *(p.via for p in router.prefixes))
    yield from _parsed(key, IPv4Address, router.exit_address)
    yield from _matches(key, _NAME, *router.bgp_groups)
    yield from _parsed(key, IPv4Interface, *(port.address for port in router.edge_interfaces))
    yield from _parsed(key, IPv4Network, *(prefix.prefix for prefix in router.prefixes))
    for prefix in router.prefixes:
        if prefix.interface not in ports:
            yield key, f"{prefix.interface!r} is not one of its edge interfaces"


def _mesh(plan: Plan, edges: set[str]) -> Iterator[Fault]:
    ends = {arc.id: (arc.source, arc.target) for arc in plan.network.arcs}
    totals: defaultdict[tuple[str, str], int] = defaultdict(int)
    paths: dict[tuple[str, str], tuple[str, ...]] = {}
    for i, lsp in enumerate(plan.lsps):
        totals[lsp.source, lsp.target] += lsp.weight
        if not (lsp.source in edges and lsp.target in edges and _is_path(lsp, lsp.arcs, ends)):
            yield f"lsps.{i}.arcs", f"is no path from edge {lsp.source!r} to {lsp.target!r}"
        if paths.setdefault((lsp.source, lsp.path_name), lsp.arcs) != lsp.arcs:
            yield f"lsps.{i}.path_name", f"{lsp.path_name!r} names two different paths"
        if not (_NAME.fullmatch(lsp.name) and _NAME.fullmatch(lsp.path_name)):
            yield from _matches(f"lsps.{i}", _NAME, lsp.name, lsp.path_name)
        if lsp.secondary or lsp.secondary_name:
            yield from _secondary(f"lsps.{i}.secondary", lsp, ends)
            if paths.setdefault((lsp.source, lsp.secondary_name), lsp.secondary) != lsp.secondary:
                yield (
                    f"lsps.{i}.secondary_name",
                    f"{lsp.secondary_name!r} names two different paths",
                )
        sizes_fit = 0 < lsp.weight < _HUGE and 0 <= lsp.bandwidth_bps < _HUGE
        if not (sizes_fit and 0 < lsp.tunnel_id <= MAX_TUNNEL_ID):
            yield f"lsps.{i}", "has a tunnel id, weight or bandwidth out of range"
            return
    for i, lsp in enumerate(plan.lsps):
        if abs(lsp.share * totals[lsp.source, lsp.target] - lsp.weight) > 1e-6:
            yield f"lsps.{i}.share", f"{lsp.share} does not follow from the pair's weights"
    pairs = plan.network.mesh_size if plan.settings.by_paths else 0
    if both := sorted(plan.network.untunnelled & totals.keys()):
        yield "lsps", f"joins {both[0][0]} to {both[0][1]}, which a rule leaves without tunnels"
    elif len(totals) != pairs:
        yield "lsps", f"joins {len(totals)} pairs of routers instead of {pairs}"
    yield from _unique("lsps", (lsp.name for lsp in plan.lsps))
    yield from _unique("lsps", ((lsp.source, lsp.tunnel_id) for lsp in plan.lsps))


def _secondary(key: str, lsp: Lsp, ends: dict[str, tuple[str, str]]) -> Iterator[Fault]:
    if not _is_path(lsp, lsp.secondary, ends):
        yield key, f"is no path from {lsp.source!r} to {lsp.target!r}"
    if lsp.secondary == lsp.arcs:
        yield key, "is the same path as the primary"
    yield from _matches(f"{key}_name", _NAME, lsp.secondary_name)


def _is_path(
    lsp: Lsp | ForeignLoad, arcs: tuple[str, ...], ends: dict[str, tuple[str, str]]
) -> bool:
    router = lsp.source
    for arc in arcs:
        near, far = ends.get(arc, ("", ""))
        if near != router:
            return False
        router = far
    return router == lsp.target != lsp.source

"""Reads every router, then follows each pair's traffic through its tunnels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tegen.model.network import Network, Router
from tegen.model.plan import Lsp, Plan
from tegen.model.platform import Platform
from tegen.model.progress import SILENT, Progress, tracked
from tegen.model.wording import listed
from tegen.reading.configs.files import RouterFiles, only_file
from tegen.verify.accept import Patterns
from tegen.verify.claims import conclude
from tegen.verify.findings import Finding, Verification
from tegen.verify.loads import compare_loads, with_foreign
from tegen.verify.readback import At, RouterConfig
from tegen.verify.readers import blank_config, reader_named
from tegen.verify.rsvp.coexistence import check_coexistence, jobs_of
from tegen.verify.rsvp.links import check_links, require
from tegen.verify.rsvp.metrics import TunnelMetrics
from tegen.verify.rsvp.paths import Walker
from tegen.verify.rsvp.readback import TeConfig
from tegen.verify.rsvp.tunnels import ActiveTunnel, HeadEnd
from tegen.verify.underlay import check_underlay


def verify_rsvp(
    plan: Plan,
    files: RouterFiles,
    platforms: Mapping[str, Platform],
    patterns: Patterns,
    progress: Progress = SILENT,
) -> Verification:
    network, walker, metrics = plan.network, Walker(plan.network), TunnelMetrics(plan)
    lsps_from: defaultdict[str, list[Lsp]] = defaultdict(list)
    for lsp in plan.lsps:
        lsps_from[lsp.source].append(lsp)
    routers, tunnels = {}, {}
    for name, router in tracked(network.router_by_name.items(), "reading configs", progress):
        if name in files:
            platform = platforms[router.platform]
            te = routers[name] = read_router(network, router, platform, files[name], patterns)
            te.first_format = plan.format == 1 or bool(platform.outdated_templates)
            tunnels[name] = _check_tunnels(plan, te, lsps_from[name], platform, walker, metrics)
    older = [name for name, te in routers.items() if te.first_format]
    configs = {name: te.config for name, te in routers.items()}
    adjacent = check_underlay(network, configs)
    reservable: dict[str, At[int]] = {}
    for te in routers.values():
        reservable |= check_links(plan, te)
    down = {arc.link.id for arc in network.arcs if arc.id not in reservable}
    signalling = {arc.id for arc in network.arcs if arc.link.id not in down} & adjacent
    totals = _LinkTotals(plan, signalling, complete=len(routers) == len(network.routers))
    for name, (active, found) in tunnels.items():
        configs[name].findings += found
        totals.add(routers[name], active)
    if network.untunnelled:
        totals.add_untunnelled()
    loads = with_foreign(plan, totals.loads)
    _check_admission(plan, totals.reserved, reservable, configs)
    findings = [finding for config in configs.values() for finding in config.findings]
    # Traffic that the text leaves to the routers is on no arc here, so the sums would mislead.
    if totals.complete:
        findings += compare_loads(plan, loads, configs)
    result = conclude(configs, findings, loads, _proved(plan, first_format=bool(older)))
    if not older:
        return result
    assumption = (
        f"the templates of {listed(older)} predate the lines for link colours, repairs, bundles "
        "and BGP's exits, and the network needs none of them"
    )
    return replace(result, assumed=(*result.assumed, assumption))


def read_router(
    network: Network,
    router: Router,
    platform: Platform,
    files: Mapping[str, str],
    patterns: Patterns | None = None,
) -> TeConfig:
    """Reads one router's text, without holding it against a plan."""
    dialect = reader_named(platform.reader).rsvp
    assert dialect is not None
    file, text = only_file(router.name, files)
    te = TeConfig(blank_config(network, router, platform, file, patterns), dialect)
    dialect.read(te, te.config.load(text))
    return te


def _check_tunnels(
    plan: Plan,
    te: TeConfig,
    lsps: Sequence[Lsp],
    platform: Platform,
    walker: Walker,
    metrics: TunnelMetrics,
) -> tuple[list[ActiveTunnel], list[Finding]]:
    """Returns the tunnels that are up, and the findings, which go after those on the underlay.

    Then it lets go of the tunnels' lines, so that a large mesh is never in memory at once.
    """
    config, head_end = te.config, HeadEnd(plan, te, walker)
    earlier, config.findings = config.findings, []
    head_end.judge_lines(lsps, reader_named(platform.reader).lines)
    active, to_tail = head_end.active_tunnels(lsps), head_end.by_tail(lsps)
    metrics.check(te, to_tail)
    check_coexistence(plan, te, [tunnel for pair in to_tail.values() for tunnel in pair])
    found, config.findings = config.findings, earlier
    config.statements, te.tunnels, te.paths = [], {}, {}
    return active, found


class _LinkTotals:
    """Sums loads and reservations. `complete` holds while the text fixes every demand's route."""

    def __init__(self, plan: Plan, signalling: set[str], *, complete: bool) -> None:
        self._plan, self._signalling, self.complete = plan, signalling, complete
        self.loads = dict.fromkeys(plan.network.arc_by_id, 0.0)
        self.reserved = plan.network.foreign_reservations.copy()
        self._tunnels: dict[tuple[str, str], Sequence[ActiveTunnel]] = {}

    def add(self, te: TeConfig, active_tunnels: Sequence[ActiveTunnel]) -> None:
        router = te.config.router
        to_target: defaultdict[str, list[ActiveTunnel]] = defaultdict(list)
        for active in active_tunnels:
            if not self._signalling.issuperset(active.arcs or ()):
                active.arcs = None
            for arc in active.arcs or ():
                self.reserved[arc] += active.bandwidth_bps
            if active.autoroute:
                to_target[active.target].append(active)
        if not (targets := [tail.name for tail in self._plan.network.tails_of(router)]):
            return
        sharing = _shares_by_weight(te, max(map(len, to_target.values()), default=0))
        for target in targets:
            if not to_target[target]:
                message = f"the mesh is not full: no tunnel carries {router.name} to {target}"
                te.config.report("missing", message)
            rate = self._plan.traffic.demands.get((router.name, target), 0.0)
            self._spread(rate, tunnels := to_target[target] if sharing else [])
            if self._plan.network.untunnelled:
                self._tunnels[router.name, target] = tunnels

    def add_untunnelled(self) -> None:
        from tegen.verify.rsvp.untunnelled import follow_untunnelled  # networkx is slow to load

        plan = self._plan
        entering, outside = follow_untunnelled(plan.network, plan.traffic.demands, self._tunnels)
        for pair, rate in entering.items():
            self._spread(rate, self._tunnels[pair])
        for arc, rate in outside.items():
            self.loads[arc] += rate

    def _spread(self, rate: float, active_tunnels: Sequence[ActiveTunnel]) -> None:
        if not (active_tunnels and all(active.arcs and active.weight for active in active_tunnels)):
            self.complete &= not rate
            return
        total = sum(active.weight for active in active_tunnels)
        for active in active_tunnels:
            part = rate * active.weight / total
            for arc in active.arcs or ():
                self.loads[arc] += part


def _shares_by_weight(te: TeConfig, most_parallel: int) -> bool:
    config, dialect = te.config, te.dialect
    used = require(config, te.flags, dialect.shortcuts, "routing into the tunnels", None)
    weighted = require(config, te.flags, dialect.sharing, "sharing by weight", None, "weight")
    width, line = te.ecmp or (dialect.default_ecmp, None)
    if width < most_parallel:
        limit = f"the limit is {width}" if te.ecmp else "no line allows that many"
        message = f"{most_parallel} tunnels to one router need as many next hops, but {limit}"
        config.report("weight", message, line)
    return used and weighted and width >= most_parallel


def _check_admission(
    plan: Plan,
    reserved: Mapping[str, int],
    reservable: Mapping[str, At[int]],
    configs: Mapping[str, RouterConfig],
) -> None:
    for arc, (limit, line) in reservable.items():
        if reserved[arc] > limit:
            whose = "tunnels and `foreign`" if plan.network.foreign_reservations[arc] else "tunnels"
            message = f"{whose} reserve {reserved[arc]} bit/s on {arc}, which admits {limit}"
            configs[plan.network.arc_by_id[arc].source].report("reservation", message, line)


def _proved(plan: Plan, first_format: bool) -> tuple[str, ...]:
    network = plan.network
    protection = " and fast reroute" if plan.settings.fast_reroute else ""
    count = sum(bool(lsp.secondary) for lsp in plan.lsps)
    secondaries = f"{count} of them try their planned secondary hops before the fallback"
    jobs = jobs_of(plan, first_format)
    beside = {
        "colours": "they ignore link colours, and a pair's tunnels have one metric",
        "ldp": "every head end and tail has the lines that carry LDP across the tunnels",
        "multicast": "every head end has the lines that keep multicast RPF off the tunnels",
    }
    return (
        f"all {len(network.links)} links run MPLS, TE and RSVP at both ends",
        f"all {len(plan.lsps)} tunnels follow their planned strict hops to their destinations",
        f"each is enabled, draws traffic at its planned weight, and has a fallback{protection}",
        *([secondaries] if count else []),
        *(beside[job] for job in jobs if job in beside),
        f"the mesh of {network.mesh_size} pairs is full, and no other tunnel in the text shares it",
        "reservations are the planned ones and fit every link",
        "every reference resolves, and every value is in range",
        f"the loads on all {len(network.arcs)} link directions equal the plan's",
    )

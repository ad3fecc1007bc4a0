"""Reads every router, then runs the proofs of mt mode."""

from collections.abc import Mapping

from tegen.model.network import Network, Router
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.progress import SILENT, Progress, tracked
from tegen.model.settings import Settings
from tegen.reading.configs.files import RouterFiles
from tegen.verify.accept import Patterns
from tegen.verify.claims import conclude
from tegen.verify.findings import Verification
from tegen.verify.loads import compare_loads, with_foreign
from tegen.verify.mt.classifiers import Classifiers
from tegen.verify.mt.exits import check_exits
from tegen.verify.mt.packets import Packets
from tegen.verify.mt.planned_hash import PlannedHash
from tegen.verify.mt.readback import BASE, MtRouter
from tegen.verify.mt.routing import Routing, check_topologies
from tegen.verify.mt.steering import check_steering
from tegen.verify.mt.traffic import route_traffic
from tegen.verify.mt.walk import walk_all
from tegen.verify.operator.judge import judge_lines
from tegen.verify.operator.roles import Roles
from tegen.verify.readers import blank_config, reader_named
from tegen.verify.underlay import check_underlay


def verify_mt(
    plan: Plan,
    files: RouterFiles,
    platforms: Mapping[str, Platform],
    patterns: Patterns,
    progress: Progress = SILENT,
) -> Verification:
    network, packets = plan.network, Packets()
    routers = {
        name: read_router(
            network,
            router,
            platforms[router.platform],
            files.get(name, {}),
            packets,
            patterns,
            plan.settings,
        )
        for name, router in tracked(network.router_by_name.items(), "reading configs", progress)
    }
    configs = {name: router.config for name, router in routers.items() if name in files}
    for config in configs.values():
        table = reader_named(platforms[config.router.platform].reader).lines
        judge_lines(config, table, "mt", Roles(config, (), 0), head_end=True)
    routing = Routing(plan, routers, check_underlay(network, configs))
    classifiers = Classifiers(packets, routers)
    planned_hash = PlannedHash(plan, packets, {router.dialect for router in routers.values()})

    check_topologies(plan, routers)
    check_steering({name: routers[name] for name in configs}, classifiers, planned_hash)
    if plan.settings.steers_bgp:
        check_exits(plan, {name: routers[name] for name in configs}, routing)
    walk_all(plan, routers, routing, classifiers, planned_hash.undeclared, progress)
    loads = with_foreign(plan, route_traffic(plan, routers, routing, classifiers, planned_hash))

    findings = [finding for router in routers.values() for finding in router.config.findings]
    findings += compare_loads(plan, loads, configs)
    return conclude(configs, findings, loads, _proved(plan, len(planned_hash.buckets)))


def read_router(
    network: Network,
    router: Router,
    platform: Platform,
    files: Mapping[str, str],
    packets: Packets,
    patterns: Patterns | None = None,
    settings: Settings | None = None,
) -> MtRouter:
    """Reads one router's text. Without a file, it has the planned underlay and nothing more."""
    dialect = reader_named(platform.reader).mt
    assert dialect is not None
    config = blank_config(network, router, platform, min(files, default=""), patterns)
    found = MtRouter(config, dialect, packets, settings or Settings())
    if files:
        dialect.read(found, files)
    else:
        found.tables[BASE] = found.base_table(ecmp=len(found.arcs))
    return found


def _proved(plan: Plan, buckets: int) -> tuple[str, ...]:
    network = plan.network
    prefixes = sum(len(router.prefixes) for router in network.routers)
    exits = len(network.edge_routers)
    bgp = f"packets for steered BGP routes follow their topology to each of the {exits} exits"
    return (
        f"all {len(network.arcs) * len(plan.strata)} topology metrics are the planned ones",
        f"every port puts each of the {buckets} hash buckets into its planned topology",
        "traffic to the routers and multicast stay in the base topology",
        f"every bucket reaches all {prefixes} customer prefixes with no loop or black hole",
        *([f"{bgp}, with no loop"] if plan.settings.steers_bgp else []),
        "every reference resolves, and every value is in the platform's range",
        f"the loads on all {len(network.arcs)} link directions equal the plan's",
    )

"""The stages that lead from one plan to the other. A step that changes nothing gets no script."""

from collections.abc import Iterator
from dataclasses import replace

import networkx as nx

from tegen.change.shortest_paths import Metrics, base_metrics
from tegen.model.network import Network
from tegen.rollout.change import Change
from tegen.rollout.mt.classifier_waves import light_stages, loop_free_stages, with_classifier
from tegen.rollout.mt.joined import deployed, joined_sessions, with_both_plans
from tegen.rollout.mt.levelling import common_metrics, on_scale_of
from tegen.rollout.mt.metric_stages import metric_stages
from tegen.rollout.mt.mtu import mtu_steps
from tegen.rollout.mt.routing import route_alike
from tegen.rollout.mt.sessions import without_routers
from tegen.rollout.mt.stage import Stage, Step, narrowest_support, padded


def steps(change: Change) -> Iterator[Step]:
    """Yields the starting point, then each phase's name with what holds once it is done."""
    old, new, highest = change.old, change.new, narrowest_support(change).max_metric
    empty = Network(change.network.name, (), ())
    start = deployed(change, old) if old else Stage(empty)
    end = deployed(change, new) if new else Stage(change.plans[0].network)
    yield Step("start", start)

    built = with_both_plans(change, start, end, highest)
    if common := common_metrics(change, built):
        built = _levelled(change, built, padded(common, built.network, highest))
    sessions = joined_sessions(change, built)
    if common and old and sessions:
        # Sessions change a router at a time, which is too long for traffic to be levelled.
        added = tuple(map(start.live, built.topologies[len(start.topologies) :]))
        yield Step("build-tables", start := replace(start, topologies=start.topologies + added))
        early = {name: each for name, each in sessions.items() if name in start.classifiers}
        yield Step("add-bgp", start := replace(start, sessions=early))
        built = replace(built, sessions=early)
    existing = tuple(map(start.live, built.topologies[: len(start.topologies)]))
    ready = replace(start, topologies=existing, base=built.base, levelled=built.levelled)
    yield from metric_stages(change, "level-metrics" if common else "lower-metrics", start, ready)
    if built.holes_of:
        yield Step("build-tables", replace(ready, holes_of=built.holes_of))
    yield Step("build-tables", built)

    mtus = {link: max(mtu, start.mtus.get(link, 0)) for link, mtu in end.mtus.items()}
    yield from mtu_steps(built, start.mtus | mtus)
    built = replace(built, mtus=start.mtus | mtus, sessions=sessions)
    yield Step("add-bgp", built)

    for stage in _classifier_stages(change, built, levelled=common is not None):
        yield Step("set-classifiers" if new else "remove-classifiers", stage)
    if new:
        final = tuple(padded(metrics, stage.network, highest) for metrics in end.topologies)
        topologies = final + stage.topologies[len(final) :]
        base = padded(end.base, stage.network, highest)
        planned = replace(stage, topologies=topologies, base=base, levelled=False)
        yield from metric_stages(change, "set-metrics", stage, planned)
        stage = planned
    yield from _clearing(stage, end)


def _clearing(stage: Stage, end: Stage) -> Iterator[Step]:
    """Takes away all that only the old plan needs."""
    for wave in _leaving_waves(stage.network, end.network):
        yield Step("retire-classifiers", stage := with_classifier(stage, wave, None))
        left = without_routers(stage.sessions, stage.network, wave)
        yield Step("remove-bgp", stage := replace(stage, sessions=left))
        yield Step("retire-routers", stage := replace(stage, retired=stage.retired | wave))
    yield Step("remove-bgp", stage := replace(stage, sessions=end.sessions))
    staying = {link.id for link in end.network.links}
    going = {link: mtu for link, mtu in stage.mtus.items() if link not in staying}
    yield from mtu_steps(stage, going | end.mtus)
    if stage.holes_of:
        yield Step("remove-tables", replace(end, holes_of=stage.holes_of))
    yield Step("remove-tables", end)


def _levelled(change: Change, stage: Stage, level: Metrics) -> Stage:
    """Makes every topology route like the metrics `level`.

    The base metrics of the topologies' IGP get them too, but only where cutting the underlay's
    metrics to that IGP's range changed some route.
    """
    network, underlay = stage.network, base_metrics(stage.network)
    base_differs = not route_alike(network, stage.base, underlay)
    base = level if base_differs and route_alike(network, level, underlay) else stage.base
    highest = narrowest_support(change).max_metric
    topologies = tuple(on_scale_of(each, level, network, highest) for each in stage.topologies)
    # A first deployment starts on the base metrics, and a removal is meant to end there.
    used = len(change.old.strata) if change.old and change.new else 0
    moved = change.cabled is not None or topologies[:used] != stage.topologies[:used]
    return replace(stage, topologies=topologies, base=base, levelled=moved)


def _classifier_stages(change: Change, built: Stage, *, levelled: bool) -> list[Stage]:
    end = with_classifier(built, built.network.router_by_name, change.new)
    if levelled:
        return [end]
    if narrowest_support(change).hashes_at_ingress:
        return light_stages(change, built, end)
    stages = loop_free_stages(change, built)
    assert stages is not None
    return stages


def _leaving_waves(network: Network, remaining: Network) -> list[frozenset[str]]:
    """Groups the routers that leave, farthest first, so that none classifies behind a gone one."""
    graph = nx.Graph([(link.a.router, link.b.router) for link in network.links])
    graph.add_nodes_from(network.router_by_name)
    _, *layers = nx.bfs_layers(graph, list(remaining.router_by_name))
    return [frozenset(layer) for layer in reversed(layers)]

"""The order in which routers take a new classifier, where not every order is safe."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from tegen.change.shortest_paths import NextHops, ShortestPaths, base_metrics
from tegen.model.plan import FULL, Plan
from tegen.planning.hop_tables import Floats
from tegen.rollout.change import Change
from tegen.rollout.mt.forwarding import Forwarding
from tegen.rollout.mt.stage import Stage, load_limit
from tegen.rollout.mt.steering import steering_differs

_MOST_WAVES = 8
_MOST_CHECKS = 200_000  # routers times graphs that may be searched for loops, in one wave
Waves = list[list[str]]


def with_classifier(stage: Stage, routers: Collection[str], plan: Plan | None) -> Stage:
    """Returns the stage once these routers run the plan's classifier, or none."""
    kept = {name: was for name, was in stage.classifiers.items() if name not in routers}
    return replace(stage, classifiers=kept | (dict.fromkeys(routers, plan) if plan else {}))


def loop_free_stages(change: Change, built: Stage) -> list[Stage] | None:
    """Orders a change of the steered addresses where every router hashes. None if it cannot.

    An address that some routers hash and others route by the base table can loop. It cannot if
    those that hash it are all upstream, on the base paths, of those that do not.
    """
    if (differing := steering_differs(change)) is None:
        return None
    new, (gained, lost) = change.plans[-1], differing
    legs: list[tuple[Plan, list[str], list[str]]] = [(new, gained, lost)]
    found = _waves(change, built, gained, lost)
    if found is None and gained and lost:
        both = replace(new, network=built.network)
        legs = [(both, gained, []), (new, [], lost)]
    stages = [built]
    for plan, *targets in legs:
        if (waves := found or _waves(change, built, *targets)) is None:
            return None
        for wave in waves:
            stages.append(with_classifier(stages[-1], wave, plan))
    return stages[1:]


@dataclass(frozen=True)
class _Swap:
    """The next hops towards one target, before and after a router takes the new classifier."""

    before: NextHops
    after: NextHops


def _waves(change: Change, built: Stage, gained: list[str], lost: list[str]) -> Waves | None:
    network, routers = change.network, list(built.network.router_by_name)
    if len(routers) * len(gained + lost) * len(built.topologies) > _MOST_CHECKS:
        return None
    tables = [ShortestPaths(network, metrics) for metrics in built.topologies]
    # Where the topologies have an IGP of their own, its base routes serve the routed prefixes.
    bases = [ShortestPaths(network, metrics) for metrics in (base_metrics(network), built.base)]
    swaps, depth = [], dict.fromkeys(routers, 0.0)
    for target, sign in (*((name, 1) for name in gained), *((name, -1) for name in lost)):
        first, second = (base.next_hops(target) for base in bases)
        for by_base in (first,) if first == second else (first, second):
            swaps += [_Swap(*(by_base, table.next_hops(target))[::sign]) for table in tables]
        for name, hops in _hops_to_target(first).items():
            depth[name] = depth.get(name, 0) + sign * hops
    order = sorted(routers, key=lambda name: -depth[name])
    # Passing over a router makes fewer waves, but can lead to a dead end.
    return _fill(order, swaps, in_turn=False) or _fill(order, swaps, in_turn=True)


def _hops_to_target(next_hops: NextHops) -> dict[str, int]:
    hops: dict[str, int] = {}
    for name, arcs in next_hops.items():
        hops[name] = max((hops[arc.target] + 1 for arc in arcs), default=0)
    return hops


def _fill(order: list[str], swaps: list[_Swap], *, in_turn: bool) -> Waves | None:
    waves: Waves = []
    done: set[str] = set()
    while left := [name for name in order if name not in done]:
        wave = list(_next_wave(left, done, swaps, in_turn))
        if not wave or len(waves) == _MOST_WAVES:
            return None
        waves.append(wave)
        done.update(wave)
    return waves


def _next_wave(left: list[str], done: set[str], swaps: list[_Swap], in_turn: bool) -> Iterator[str]:
    """Yields routers that may each use the old next hops or the new, with no loop among them."""
    graphs: list[nx.DiGraph[str]] = [nx.DiGraph() for _ in swaps]
    for graph, swap in zip(graphs, swaps, strict=True):
        graph.add_nodes_from(swap.before)
        for name in swap.before:
            arcs = (swap.after if name in done else swap.before)[name]
            graph.add_edges_from((name, arc.target) for arc in arcs)
    for name in left:
        hops = [
            (g, arc.target) for g, s in zip(graphs, swaps, strict=True) for arc in s.after[name]
        ]
        fresh = [(graph, hop) for graph, hop in hops if not graph.has_edge(name, hop)]
        if not any(nx.has_path(graph, hop, name) for graph, hop in fresh):
            for graph, hop in fresh:
                graph.add_edge(name, hop)
            yield name
        elif in_turn:
            return


def light_stages(change: Change, start: Stage, end: Stage) -> list[Stage]:
    """Orders a change in which each ingress moves only its own traffic, if it could overload."""
    network = change.as_planned
    capacity = np.array([arc.capacity_bps for arc in network.arcs])

    def usage(one: Stage, other: Stage) -> Floats:
        forwarding = Forwarding(change, one, other, change.traffic)
        rows: Floats = forwarding.by_source() / (capacity / forwarding.tables.unit)
        # No wave moves the foreign load, so it may stand in any one source's row.
        rows[0] += np.array(list(network.foreign_loads.values())) / capacity
        return rows

    most = usage(start, end)
    if most.sum(axis=0).max(initial=0) <= load_limit(change) * FULL:
        return [end]
    before, after = usage(start, start), usage(end, end)
    limit = FULL * max(load_limit(change), before.sum(axis=0).max(), after.sum(axis=0).max())
    whole, names = most.sum(axis=0).max(), list(change.network.router_by_name)
    for aim in (limit + (whole - limit) * part for part in (0, 0.25, 0.5, 0.75)):
        if waves := _light_waves(before, most, after, aim):
            stages = [start]
            for wave in waves[:-1]:
                routers = [names[i] for i in wave if names[i] in start.network.router_by_name]
                stages.append(with_classifier(stages[-1], routers, change.new))
            return [*stages[1:], end]
    return [end]


def _light_waves(before: Floats, most: Floats, after: Floats, aim: float) -> list[list[int]] | None:
    """Groups the sources, whose utilisations are the rows. Those that make most room go first."""
    left, load, waves = list(range(len(before))), before.sum(axis=0), list[list[int]]()
    while left:
        wave, bound = [], load
        for i in sorted(left, key=lambda i: (load - before[i] + after[i]).max()):
            if (bound - before[i] + most[i]).max() <= aim:
                wave.append(i)
                bound = bound - before[i] + most[i]
        if not wave or len(waves) == _MOST_WAVES:
            return None
        waves.append(wave)
        load = load + (after[wave] - before[wave]).sum(axis=0)
        left = [i for i in left if i not in wave]
    return waves

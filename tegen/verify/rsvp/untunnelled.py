"""Follows the traffic of pairs without tunnels, which head ends put into those that they have."""

from collections import defaultdict
from collections.abc import Container, Mapping

import networkx as nx

from tegen.model.network import Network

Pair = tuple[str, str]
Hop = tuple[str, str]  # the next router to look the traffic up, and the arc, or "" for a tunnel


def follow_untunnelled(
    network: Network, demands: Mapping[Pair, float], tunnels: Container[Pair]
) -> tuple[dict[Pair, float], dict[str, float]]:
    """Returns the bit/s that enter each pair's `tunnels`, and those on each arc outside any."""
    entering: dict[Pair, float] = defaultdict(float)
    outside: dict[str, float] = defaultdict(float)
    sent: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for source, target in sorted(network.untunnelled):
        if rate := demands.get((source, target)):
            sent[target][source] = rate
    for target, held in sent.items():
        paths = _shortest_paths(network, target)
        for router in nx.topological_sort(paths):
            ways = _first_hops(paths, router, target, tunnels) if held[router] else []
            for onward, arc in ways:
                held[onward] += (part := held[router] / len(ways))
                if arc:
                    outside[arc] += part
                else:
                    entering[router, onward] += part
    return entering, outside


def _shortest_paths(network: Network, target: str) -> "nx.MultiDiGraph[str]":
    """Returns the arcs on shortest paths to `target`, keyed by their ids."""
    closed = {router.name for router in network.routers if router.drained} - {target}
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    arcs = [arc for arc in network.arcs if arc.target not in closed]
    graph.add_node(target)
    graph.add_weighted_edges_from((arc.target, arc.source, arc.base_metric) for arc in arcs)
    far = nx.single_source_dijkstra_path_length(graph, target)
    paths: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for arc in arcs:
        if arc.target in far and far[arc.target] + arc.base_metric == far[arc.source]:
            paths.add_edge(arc.source, arc.target, arc.id)
    return paths


def _first_hops(
    paths: "nx.MultiDiGraph[str]", router: str, target: str, tunnels: Container[Pair]
) -> list[Hop]:
    """Runs the head end's SPF as in RFC 3906: a tail's first hop is its tunnel, and any other
    router inherits those of its parents."""
    hops: dict[str, set[Hop]] = {}
    for _, child, arc in paths.out_edges(router, keys=True):
        hops.setdefault(child, set()).add((child, str(arc)))
    for name in filter(hops.__contains__, nx.topological_sort(paths)):
        if (router, name) in tunnels:
            hops[name] = {(name, "")}
        for child in paths.successors(name):
            hops.setdefault(child, set()).update(hops[name])
    return sorted(hops.get(target, ()))

"""Verify's own next hops against networkx."""

import random

import networkx as nx
import pytest

from tegen.verify.mt.shortest import Adjacency, Hop, ShortestPaths


@pytest.mark.parametrize("seed", range(12))
def test_next_hops_to_the_nearest_origin(seed):
    """The graphs have parallel links, joined tables, overloaded routers and parts cut off."""
    rng = random.Random(seed)
    nodes = [(f"r{i}", table) for i in range(7) for table in ("s1", "s2")]
    ends = [rng.sample(nodes, 2) for _ in range(20 + 3 * seed)]
    adjacencies = [
        Adjacency(near, far, rng.randint(1, 2), Hop(str(i), far[0], ""))
        for i, (near, far) in enumerate(ends)
    ]
    origins, overloaded = set(rng.sample(nodes, 1 + seed % 3)), set(rng.sample(nodes, 3))
    usable = [each for each in adjacencies if each.far not in overloaded - origins]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from((each.far, each.near, each.metric) for each in usable)
    distance = nx.multi_source_dijkstra_path_length(graph, origins)
    for table in ("s1", "s2"):
        expected = {}
        for near, far, metric, hop in usable:
            if near[1] == table and far in distance and distance[far] + metric == distance[near]:
                expected.setdefault(near[0], []).append(hop)
        assert ShortestPaths(adjacencies, overloaded).towards(origins, table) == expected

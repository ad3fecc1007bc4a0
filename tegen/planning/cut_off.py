"""Routers that the overload bit of others leaves without routes, though no traffic needs them."""

from collections.abc import Iterator

import networkx as nx

from tegen.model.network import Network
from tegen.model.ordering import natural_key
from tegen.model.wording import listed


def cut_off_warnings(network: Network) -> Iterator[str]:
    if not (drained := [router.name for router in network.routers if router.drained]):
        return
    graph = nx.Graph((link.a.router, link.b.router) for link in network.links)
    edges = {router.name for router in network.edge_routers}
    for island in nx.connected_components(graph):
        parts = nx.connected_components(graph.subgraph(island.difference(drained)))
        ranked = sorted(parts, key=lambda part: (-len(part & edges), -len(part), min(part)))
        if lost := sorted((name for part in ranked[1:] for name in part), key=natural_key):
            cause = [x for x in drained if x in island and not graph[x].keys().isdisjoint(lost)]
            yield (
                f"draining {listed(cause)} cuts {listed(lost)} off from the other routers, "
                "management traffic included: no IS-IS route crosses an overloaded router"
            )

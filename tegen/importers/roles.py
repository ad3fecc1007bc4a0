"""Which routers send and receive traffic."""

from collections.abc import Sequence
from dataclasses import replace

import networkx as nx

from tegen.importers.draft import DraftMatrix, DraftNetwork, counted


def with_roles(network: DraftNetwork, matrices: Sequence[DraftMatrix]) -> DraftNetwork:
    """Makes routers outside the largest component transit, since no path could serve them.

    A router that has traffic always stays an edge router: no demand is lost.
    """
    network = _with_edges(network)
    demands = [demand for matrix in matrices for demand in matrix.demands if demand.rate_bps]
    busy = {demand.source for demand in demands} | {demand.target for demand in demands}
    main = _largest_component(network)
    outside = {router.key for router in network.routers} - main
    routers = tuple(
        replace(
            router, transit=(router.transit or router.key in outside) and router.key not in busy
        )
        for router in network.routers
    )
    cut_off = "routers with no path to the largest part of the network"
    notes = counted(
        {
            f"{cut_off}, kept as transit routers": len(outside - busy),
            f"{cut_off} that have traffic, and need a link before a build": len(outside & busy),
            "transit routers that have traffic, and so are edge routers after all": sum(
                router.transit and router.key in busy for router in network.routers
            ),
        }
    )
    return replace(network, routers=routers, notes=network.notes + notes)


def _with_edges(network: DraftNetwork) -> DraftNetwork:
    """In some records every router of the backbone is called core."""
    if not network.real_names or sum(not router.transit for router in network.routers) > 1:
        return network
    routers = tuple(replace(router, transit=False) for router in network.routers)
    note = "the roles leave fewer than two edge routers, so they are not used"
    return replace(network, routers=routers, notes=(*network.notes, note))


def _largest_component(network: DraftNetwork) -> set[str]:
    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(router.key for router in network.routers)
    graph.add_edges_from((link.a, link.b) for link in network.links if not link.drained)
    return max(nx.connected_components(graph), key=len)

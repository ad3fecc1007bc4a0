"""Traffic as a vector with a rate for each pair, in Mbit/s, and routings as shares of it."""

from collections.abc import Iterator, Sequence

import networkx as nx
import numpy as np

from tegen.engine import Floats, Shares, ecmp_shares, make_shares
from tegen.model.network import Network
from tegen.model.plan import Lsp, Stratum
from tegen.model.traffic import Origin, Traffic
from tegen.planning.arrays import MBPS, Indexed
from tegen.planning.shortcuts import UntunnelledRoutes


class Pairs:
    """Numbers every two edge routers of `measured`, by target and then source.

    A router's pair with itself is its local traffic, which only its edge ports see. The pairs
    that the `planned` network joins are `carried`.
    """

    def __init__(self, measured: Network, planned: Network) -> None:
        self.routers = [router.name for router in measured.edge_routers]
        self.rank = {name: i for i, name in enumerate(self.routers)}
        self.count = len(self.routers) ** 2
        graph = nx.Graph((arc.source, arc.target) for arc in planned.arcs if not arc.link.drained)
        edge = {router.name for router in planned.edge_routers}
        parts = enumerate(nx.connected_components(graph))
        part_of = {name: number for number, names in parts for name in names & edge}
        part = np.array([part_of.get(name, np.nan) for name in self.routers])
        self.local = np.eye(len(part), dtype=bool).ravel()
        self.carried = np.equal.outer(part, part).ravel() & ~self.local

    def number(self, source: str, target: str) -> int:
        return self.rank[target] * len(self.rank) + self.rank[source]

    def traffic(self, rates: Floats, origin: Origin) -> Traffic:
        """Returns the carried rates in whole bit/s, by source and then target."""
        size = len(self.routers)
        rows = np.rint(rates * self.carried * MBPS).reshape(size, size).T.tolist()
        demands = {
            (source, target): rate
            for source, row in zip(self.routers, rows, strict=True)
            for target, rate in zip(self.routers, row, strict=True)
            if rate
        }
        return Traffic(demands, origin)

    def shares(
        self, network: Network, strata: Sequence[Stratum] = (), lsps: Sequence[Lsp] = ()
    ) -> Shares:
        """Returns a row for each of the network's arcs; with no routing, on the base metrics."""
        indexed = Indexed(network, Traffic({}), list(network.arcs))
        if not lsps:
            rows = [(s.share, indexed.array(s.metrics[a] for a in indexed.number)) for s in strata]
            ends = np.array([indexed.index.get(name, -1) for name in self.routers], dtype=np.int32)
            return ecmp_shares(indexed.instance, rows or [(1.0, indexed.base_metrics)], ends)
        known = [
            lsp
            for lsp in (*lsps, *_in_place_of_lsps(network, lsps))
            if lsp.source in self.rank and lsp.target in self.rank
        ]
        hops = [len(lsp.arcs) for lsp in known]
        arcs = np.array([indexed.number[arc] for lsp in known for arc in lsp.arcs], dtype=np.int32)
        pairs = np.array([self.number(lsp.source, lsp.target) for lsp in known], dtype=np.int32)
        parts = indexed.array(lsp.share for lsp in known).repeat(hops)
        return make_shares(len(indexed.arcs), self.count, arcs, pairs.repeat(hops), parts)

    def edge_shares(self) -> Shares:
        """Returns a row for what enters at each router, and then one for what leaves at each."""
        size, pairs = len(self.routers), np.arange(self.count, dtype=np.int32)
        targets, sources = np.divmod(pairs, max(size, 1))
        rows = np.append(sources, size + targets)
        return make_shares(2 * size, self.count, rows, np.tile(pairs, 2), np.ones(len(rows)))


def _in_place_of_lsps(network: Network, lsps: Sequence[Lsp]) -> Iterator[Lsp]:
    """Yields the routes of the pairs without tunnels."""
    if network.untunnelled:
        routes = UntunnelledRoutes(network, lsps)
        for pair in sorted(network.untunnelled):
            yield from (Lsp("", *pair, x.share, x.arcs, "", 0, 1, 0) for x in routes.of(*pair))

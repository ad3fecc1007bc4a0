"""Between the network's names and the engine's indexes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

import numpy as np

from tegen.engine import Floats, Instance, Ints, Path, Rule, make_graph
from tegen.model.network import Arc, Network
from tegen.model.pair_rules import PairLimits
from tegen.model.settings import Settings
from tegen.model.traffic import Traffic
from tegen.planning.background import Flows, foreign_flows
from tegen.planning.shortcuts import as_tunnelled

MBPS = 1e6


class Indexed:
    """The network as the engine sees it, in Mbit/s: `arcs`, or else all that are not drained.

    Traffic from or to routers that the network lacks is left out. No path crosses a router in
    `stubs`, which without `arcs` are the network's: its arcs end at one node, `index[name]`, and
    start from another, `origin[name]`.

    Without `arcs`, or if `tunnelled`, the demands are `carried`: what each pair's tunnels carry.
    What pairs without tunnels send outside any then joins the foreign load as the background.
    """

    def __init__(
        self,
        network: Network,
        traffic: Traffic,
        arcs: list[Arc] | None = None,
        stubs: Sequence[str] = (),
        *,
        tunnelled: bool = False,
    ) -> None:
        self.carried, outside = (
            as_tunnelled(network, traffic) if tunnelled or arcs is None else (traffic, ())
        )
        limits = network.pair_limits if arcs is None else {}
        if arcs is None:
            arcs, stubs = [arc for arc in network.arcs if not arc.link.drained], network.stubs
        self.network, self.traffic, self.arcs = network, traffic, arcs
        self.names = [*network.router_by_name, *stubs]  # by node
        self.index = {router.name: i for i, router in enumerate(network.routers)}
        self.origin = {name: i for i, name in enumerate(self.names)}
        self.number = {arc.id: i for i, arc in enumerate(self.arcs)}
        self._from_stub = {arc.id for arc in arcs if arc.source in stubs}
        ends = [(self.origin[arc.source], self.index[arc.target]) for arc in self.arcs]
        demand = np.zeros((len(self.names), len(self.names)))
        for (source, target), rate in self.carried.demands.items():
            if source in self.index and target in self.index:
                demand[self.index[target], self.origin[source]] = rate / MBPS
        capacity = self.array(arc.capacity_bps / MBPS for arc in self.arcs)
        self._rules: dict[PairLimits, Rule] = {}
        rules = {(self.origin[a], self.index[b]): self.rule(x) for (a, b), x in limits.items()}
        fixed = (*network.foreign, *outside)
        background = self.background(foreign_flows(network, fixed)) if fixed else None
        graph = make_graph(len(self.names), ends)
        self.instance = Instance(graph, capacity, demand, rules=rules, background=background)
        self.base_metrics = self.array(
            arc.base_metric if arc.source in stubs else arc.igp_cost for arc in arcs
        )

    @staticmethod
    def array(values: Iterable[float]) -> Floats:
        return np.fromiter(values, dtype=np.float64)

    def background(self, flows: Flows) -> Callable[[tuple[int, ...]], Floats]:
        """Returns the flows' load by the arcs that are down. So are those that this view lacks."""
        lacking = [a.id for a in self.network.arcs if not (a.id in self.number or a.link.drained)]
        return cache(
            lambda down: self.load_of(flows.loads([*lacking, *(self.arcs[i].id for i in down)]))
        )

    def rule(self, limits: PairLimits) -> Rule:
        """Pairs with equal limits get the same object, and so share their searches."""
        if limits not in self._rules:
            closed = np.array([not limits.may_use(arc.id) for arc in self.arcs], dtype=bool)
            delay = self.array(arc.link.delay_ms or 0 for arc in self.arcs)
            self._rules[limits] = Rule(closed, delay, limits.longest_ms)
        return self._rules[limits]

    def path(self, arc_ids: Iterable[str]) -> Path:
        """Numbers the arcs, with -1 for each that is not in use."""
        return tuple([self.number.get(arc, -1) for arc in arc_ids])

    def allowed_path(self, arc_ids: Sequence[str]) -> Path:
        """Numbers an LSP's arcs as `path` does, or returns (-1,) if they cross a stub."""
        return self.path(arc_ids) if self._from_stub.isdisjoint(arc_ids[1:]) else (-1,)

    def down(self, arc_ids: Iterable[str]) -> Ints:
        """Numbers those of a failure's arcs that are in use."""
        return np.array(sorted(set(self.path(arc_ids)) - {-1}), dtype=np.int32)

    def mesh(self) -> Ints:
        """Returns a (source, target) row for every two edge routers that have tunnels."""
        edge = [router.name for router in self.network.edge_routers]
        ends = np.array([(self.origin[name], self.index[name]) for name in edge], dtype=np.int32)
        place, meshed = {name: i for i, name in enumerate(edge)}, ~np.eye(len(edge), dtype=bool)
        for source, target in self.network.untunnelled:
            meshed[place[source], place[target]] = False
        sources, targets = np.nonzero(meshed)
        return np.column_stack((ends[sources, 0], ends[targets, 1]))

    def pairs(self, settings: Settings) -> Ints:
        """Returns the pairs that need a route."""
        return self.mesh() if settings.by_paths else self.pairs_with_traffic()

    def pairs_with_traffic(self) -> Ints:
        return np.argwhere(self.instance.demand.T).astype(np.int32)

    def by_arc_id(self, values: Iterable[float], drained: float) -> dict[str, float]:
        known = {arc.id: value for arc, value in zip(self.arcs, values, strict=True)}
        return {arc.id: known.get(arc.id, drained) for arc in self.network.arcs}

    def load_of(self, loads_bps: Mapping[str, float]) -> Floats:
        return self.array(loads_bps[arc.id] / MBPS for arc in self.arcs)

    def loads_bps(self, load: Floats) -> dict[str, float]:
        # Six decimals keep rounding noise out of reviewers' diffs.
        return self.by_arc_id((round(rate * MBPS, 6) for rate in load.tolist()), 0.0)

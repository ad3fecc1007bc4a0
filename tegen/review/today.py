"""Today's routes on the network as it now is: with less capacity, or without some links."""

from dataclasses import replace
from functools import cached_property
from math import fsum

import networkx as nx

from tegen.model.network import Arc, Link
from tegen.model.wording import listed
from tegen.planning.loads import Loads, own_loads, with_foreign
from tegen.review.result import Degradation
from tegen.review.sides import Sides


class Today:
    """The old routes under the new traffic. Arcs go by their names in the review.

    Capacity that the new plan adds may not be there yet, so only what it lacks counts.
    """

    def __init__(self, sides: Sides) -> None:
        self.sides = sides

    @cached_property
    def arcs(self) -> dict[str, Arc]:
        """Returns the old arcs, each at the lower of its two capacities."""
        sides, arcs = self.sides, {}
        for arc in sides.old.network.arcs:
            name = sides.arc_names[arc.id]
            capacity = min(
                arc.capacity_bps, sides.new.network.arc_by_id.get(name, arc).capacity_bps
            )
            arcs[name] = replace(arc, near=replace(arc.near, capacity_bps=capacity))
        return arcs

    @cached_property
    def down(self) -> list[Link]:
        """Lists the links that are gone. A circuit that moves stays up until it is replaced."""
        sides = self.sides
        kept = sides.successors.keys() | sides.moved_circuits.keys()
        return [link for link in sides.old.network.links if link.id not in kept]

    @cached_property
    def loads_while_up(self) -> Loads:
        old, new = self.sides.old, self.sides.new
        return with_foreign(new.network, self._named(own_loads(old, new.traffic)))

    @cached_property
    def loads(self) -> Loads:
        """Returns the loads once the routes have reacted to the links that are gone."""
        if not self.down:
            return self.loads_while_up
        from tegen.planning.failures import loads_after_failure

        old = self.sides.old
        arcs = [arc.id for arc in old.network.arcs if arc.link in self.down]
        return self._named(loads_after_failure(old, self.sides.new.traffic, arcs))

    @cached_property
    def degradation(self) -> Degradation | None:
        built = {self.sides.arc_names[a.id]: a.capacity_bps for a in self.sides.old.network.arcs}
        smaller = (arc.link.id for name, arc in self.arcs.items() if arc.capacity_bps < built[name])
        reduced = tuple(self.sides.successors[link].id for link in dict.fromkeys(smaller))
        if not (reduced or self.down):
            return None
        parts = {name: self.loads[name] / arc.capacity_bps for name, arc in self.arcs.items()}
        busiest = max(parts, key=lambda name: round(parts[name], 12))
        return Degradation(
            reduced=reduced,
            down=tuple(link.id for link in self.down),
            peak=round(parts[busiest], 12),
            arc=busiest,
            peak_intact=round(max(self.loads_while_up[a] / built[a] for a in built), 12),
            stranded_bps=self._stranded(),
        )

    def _stranded(self) -> float:
        network = self.sides.old.network
        graph = nx.Graph((x.a.router, x.b.router) for x in network.links if x not in self.down)
        graph.add_nodes_from(network.router_by_name)
        part = {name: i for i, names in enumerate(nx.connected_components(graph)) for name in names}
        return fsum(
            rate
            for (source, target), rate in self.sides.new.traffic.demands.items()
            if source in part and target in part and part[source] != part[target]
        )

    def _named(self, loads: Loads) -> Loads:
        return {self.sides.arc_names[arc]: load for arc, load in loads.items()}


def assumption(degradation: Degradation) -> str:
    """Says on what network the figures for today's routes hold."""
    reduced, down = degradation.reduced, degradation.down
    parts = [f"at the reduced capacity of {listed(reduced, 3)}"] * bool(reduced)
    verb = "is" if len(down) == 1 else "are"
    parts += [f"assuming that {listed(down, 3)} {verb} already down"] * bool(down)
    return " and ".join(parts)

"""Traffic without LSPs of its own, under failures: foreign load, and pairs without tunnels."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, partial

from tegen.model.foreign import ForeignLoad
from tegen.model.network import Network
from tegen.model.plan import Plan, by_pair
from tegen.model.traffic import Traffic
from tegen.planning.igp import Igp, Pair
from tegen.planning.shortcuts import shortcuts_of, untunnelled_demands

Shares = dict[str, float]  # of one flow, by arc id. It has every arc whose loss can move the flow.
Flow = tuple[float, Callable[[Igp], Shares]]  # its bit/s, and where it goes


class Flows:
    """A failure routes again only the flows that it touches."""

    def __init__(self, network: Network, flows: Sequence[Flow]) -> None:
        self._network, self._flows = network, flows

    @cached_property
    def _intact(self) -> tuple[Igp, list[Shares]]:
        igp = Igp(self._network)
        return igp, [route(igp) for _, route in self._flows]

    def loads(self, down: Collection[str]) -> dict[str, float]:
        intact, routes = self._intact
        igp, loads = intact.without(down), dict.fromkeys(self._network.arc_by_id, 0.0)
        for (rate, route), shares in zip(self._flows, routes, strict=True):
            for arc, share in (shares if igp.down.isdisjoint(shares) else route(igp)).items():
                loads[arc] += rate * share
        return loads


def foreign_flows(network: Network, foreign: Iterable[ForeignLoad]) -> Flows:
    flows = [(x.load_bps, partial(_first_up, (x.source, x.target), [x.arcs])) for x in foreign]
    return Flows(network, flows)


def untunnelled_flows(plan: Plan, traffic: Traffic) -> Flows:
    network, lsps = plan.network, by_pair(plan.lsps)

    def route(pair: Pair, igp: Igp) -> Shares:
        shares = dict.fromkeys(igp.ecmp(pair), 0.0)  # these arcs decide which tunnels it enters
        for leg, share in shortcuts_of(network, igp).legs(pair).items():
            parts = (
                [(1.0, {leg: 1.0})]
                if isinstance(leg, str)
                else [
                    (lsp.share, _first_up(leg, [lsp.arcs, lsp.secondary], igp)) for lsp in lsps[leg]
                ]
            )
            for part, arcs in parts:
                shares |= {arc: shares.get(arc, 0.0) + share * part * x for arc, x in arcs.items()}
        return shares

    demands = untunnelled_demands(network, traffic).items()
    return Flows(network, [(rate, partial(route, pair)) for pair, rate in demands])


def _first_up(pair: Pair, paths: Iterable[Sequence[str]], igp: Igp) -> Shares:
    """Takes the first path that is whole, or else the IGP's."""
    whole = next((path for path in paths if path and all(map(igp.is_up, path))), None)
    return dict.fromkeys(whole, 1.0) if whole else igp.ecmp(pair)

"""Every single failure, under the plan and under the base metrics. Importing this loads numba."""

from collections.abc import Callable, Container, Iterable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from tegen.engine import (
    Failover,
    Floats,
    Ints,
    components,
    metric_failover,
    path_failover,
    utilisations,
)
from tegen.model.failure import Failure, member_losses, single_failures
from tegen.model.failure_analysis import FailureAnalysis, FailureCase, Outcome, Overload, WorstLoad
from tegen.model.network import Network
from tegen.model.plan import FULL, Plan, reserved_by_arc
from tegen.model.progress import SILENT, Progress
from tegen.model.traffic import Traffic
from tegen.planning.arrays import MBPS, Indexed
from tegen.planning.background import untunnelled_flows
from tegen.planning.loads import Loads

Pairs = NDArray[np.bool_]
LoadsAfter = Callable[[Iterable[str]], Loads]  # from the ids of the arcs that are down

_BATCH = 128  # failures between two reports of progress; it also bounds the memory
# Utilisations that agree to this many decimals tie, so that rounding noise decides no order.
_DECIMALS = 12


def analyse_failures(plan: Plan, progress: Progress = SILENT) -> FailureAnalysis:
    return explore_failures(plan, progress)[0]


def explore_failures(plan: Plan, progress: Progress = SILENT) -> tuple[FailureAnalysis, LoadsAfter]:
    """Returns the analysis, and `loads_after_failure` ready for the plan's own traffic."""
    network = plan.network
    traffic: list[tuple[str | None, Traffic]]
    traffic = [(matrix.name, matrix.traffic) for matrix in plan.matrices] or [(None, plan.traffic)]
    matrices = {name: as_igp_sees(network, each) for name, each in traffic}
    failures, views = [*single_failures(network), *member_losses(network)], list(matrices.values())
    # The first state has every link up.
    downs = [views[0].down(failure.arcs) for failure in failures if failure.kind != "member"]
    states, downs = 1 + len(failures), [views[0].down(()), *downs]
    planned, base = _Worst(network, states), _Worst(network, states)
    for done, (name, indexed) in enumerate(matrices.items()):
        today = metric_failover(indexed.instance, [(1.0, indexed.base_metrics)])
        routings = (planned, _failover(plan, indexed)), (base, today)
        if not done or indexed.traffic == plan.traffic:
            loads_after = partial(_loads_after, indexed, routings[0][1])
        for first in range(0, len(downs), _BATCH):
            progress("failures", (done + first / len(downs)) / len(matrices))
            for worst, failover in routings:
                batch = downs[first : first + _BATCH]
                worst.add(name, first, utilisations(indexed.instance, failover, batch))
    cuts, preempted = _Cuts(views), _preempted(plan)
    cases = [
        FailureCase(f.kind, f.name, planned.outcome(i), base.outcome(i), *cuts.of(f, downs[i]))
        if f.kind != "member"
        else FailureCase(
            f.kind, f.name, planned.outcome(i), base.outcome(i), (), 0.0, 0.0, preempted[f.name]
        )
        for i, f in enumerate(failures, 1)
    ]
    analysis = FailureAnalysis(
        planned.outcome(0),
        base.outcome(0),
        tuple(sorted(cases, key=lambda case: (-case.plan.max_utilisation, -case.stranded_bps))),
        plan.policy.max_failure_utilisation,
        planned.by_arc([None, *(case.label for case in cases)]),
        tuple(link.id for link in network.links if link.bundle and not link.members),
    )
    return analysis, loads_after


def _preempted(plan: Plan) -> dict[str, float]:
    """Returns by how much each link is overbooked without a member, in its fuller direction."""
    excess = dict.fromkeys((link.id for link in plan.network.links), 0.0)
    bundles = [arc for arc in plan.network.arcs if arc.link.after_member_loss < 1]
    booked = reserved_by_arc(plan.lsps if bundles else ()) + plan.network.foreign_reservations
    for arc in bundles:
        left = arc.capacity_bps * arc.link.after_member_loss * plan.settings.reservable
        excess[arc.link.id] = max(excess[arc.link.id], float(booked[arc.id] - round(left)))
    return excess


def loads_after_failure(plan: Plan, traffic: Traffic, down: Iterable[str]) -> Loads:
    """Returns the loads once the plan's routes have reacted to the loss of these arcs."""
    indexed = as_igp_sees(plan.network, traffic)
    return _loads_after(indexed, _failover(plan, indexed), down)


def _loads_after(indexed: Indexed, failover: Failover, down: Iterable[str]) -> Loads:
    arcs = indexed.down(down)
    return indexed.loads_bps(failover(arcs) + indexed.instance.background_load(arcs))


def as_igp_sees(network: Network, traffic: Traffic, down: Container[str] = ()) -> Indexed:
    """Leaves out the arcs `down`. A drained link is a last resort, an overloaded router none."""
    overloaded = [router.name for router in network.routers if router.drained]
    return Indexed(network, traffic, [a for a in network.arcs if a.id not in down], overloaded)


def _failover(plan: Plan, indexed: Indexed) -> Failover:
    if plan.settings.by_paths:
        pairs = [(indexed.origin[lsp.source], indexed.index[lsp.target]) for lsp in plan.lsps]
        paths = [indexed.path(path) for lsp in plan.lsps for path in (lsp.arcs, lsp.secondary)]
        shares = [lsp.share for lsp in plan.lsps]
        meshed = path_failover(indexed.instance, indexed.base_metrics, pairs, shares, paths)
        if not plan.network.untunnelled:
            return meshed
        others = indexed.background(untunnelled_flows(plan, indexed.traffic))
        return lambda down: meshed(down) + others(tuple(down.tolist()))
    # Strata with the same metrics are routed once.
    share_of: dict[tuple[int, ...], float] = {}
    for stratum in plan.strata:
        metrics = tuple(stratum.metrics[arc.id] for arc in indexed.arcs)
        share_of[metrics] = share_of.get(metrics, 0.0) + stratum.share
    topologies = [(share, indexed.array(metrics)) for metrics, share in share_of.items()]
    return metric_failover(indexed.instance, topologies)


class _Worst:
    """For one routing, what is worst in each state and on each arc, over the matrices so far.

    The first state has every link up, and the last ones are the losses of a member.
    """

    def __init__(self, network: Network, states: int) -> None:
        self._arcs, self._ids = network.arcs, [arc.id for arc in network.arcs]
        self._peaks: list[tuple[float, str | None, str | None]] = [(0.0, None, None)] * states
        self._overloads: list[dict[int, float]] = [{} for _ in range(states)]
        self._intact, self._rerouted, self._highest = np.zeros((3, len(self._ids)))
        self._causes: list[tuple[int, str | None]] = [(0, None)] * len(self._ids)

    def add(self, matrix: str | None, first: int, utilisation: Floats) -> None:
        """Takes in a row of utilisations for each state from `first` on."""
        self._rerouted = np.maximum(self._rerouted, utilisation.max(axis=0))
        self._add(matrix, first, utilisation)
        if first == 0:
            self._intact = np.maximum(self._intact, utilisation[0].round(_DECIMALS))
            self._add_member_losses(matrix, utilisation[0])

    def _add_member_losses(self, matrix: str | None, intact: Floats) -> None:
        left = [arc.link.after_member_loss for arc in self._arcs[::2]]
        bundles = [link for link, share in enumerate(left) if share < 1]
        for state, link in enumerate(bundles, len(self._peaks) - len(bundles)):
            row = intact.copy()
            row[2 * link : 2 * link + 2] /= left[link]
            self._add(matrix, state, row[None])

    def _add(self, matrix: str | None, first: int, utilisation: Floats) -> None:
        utilisation = utilisation.round(_DECIMALS)
        highest, states = utilisation.max(axis=0), utilisation.argmax(axis=0)
        for arc in np.flatnonzero(highest > self._highest).tolist():
            self._highest[arc], self._causes[arc] = highest[arc], (first + states[arc], matrix)
        for state, row in enumerate(utilisation, first):
            busiest = int(row.argmax())
            if row[busiest] > self._peaks[state][0]:
                self._peaks[state] = float(row[busiest]), self._ids[busiest], matrix
            over = self._overloads[state]
            for arc in np.flatnonzero(row > FULL).tolist():
                over[arc] = max(over.get(arc, 0.0), float(row[arc]))

    def outcome(self, state: int) -> Outcome:
        over = sorted(self._overloads[state].items(), key=lambda item: (-item[1], item[0]))
        return Outcome(*self._peaks[state], tuple(Overload(self._ids[a], u) for a, u in over))

    def by_arc(self, labels: list[str | None]) -> tuple[WorstLoad, ...]:
        """`labels` name the states."""
        found = []
        for i, (arc, (state, matrix)) in enumerate(zip(self._arcs, self._causes, strict=True)):
            peaks = float(self._intact[i]), float(self._highest[i])
            most = round(float(self._rerouted[i]) * arc.capacity_bps, 3)
            found.append(WorstLoad(arc.id, *peaks, labels[state], matrix, most))
        return tuple(sorted(found, key=lambda each: -each.max_utilisation))


class _Cuts:
    """The routers and the traffic that a failure cuts off."""

    def __init__(self, matrices: list[Indexed]) -> None:
        network, arcs = matrices[0].network, matrices[0].arcs
        split = len(matrices[0].names) > len(network.routers)  # an overloaded router is two nodes
        whole = [Indexed(network, each.traffic, arcs) if split else each for each in matrices]
        self._index, self._graph = whole[0].index, whole[0].instance.graph
        self._names = list(self._index)
        self._demands = [indexed.instance.demand for indexed in whole]
        self._overloaded = [i for i, router in enumerate(network.routers) if router.drained]
        touching = np.isin([self._graph.source, self._graph.target], self._overloaded)
        self._no_transit = np.flatnonzero(touching.any(axis=0)).astype(np.int32)
        self._before = components(self._graph, self._no_transit)

    def of(self, failure: Failure, down: Ints) -> tuple[tuple[str, ...], float, float]:
        """Returns the routers, the stranded traffic, and the failed router's own."""
        after = components(self._graph, np.concatenate((down, self._no_transit)))
        if np.array_equal(after, self._before) and set(down).isdisjoint(self._no_transit):
            return (), 0.0, 0.0
        up = np.ones(len(after), dtype=bool)
        if failure.kind == "router":
            up[self._index[failure.name]] = False
        both_up, joined = np.outer(up, up), self._joined(after, down)
        stranded, own = (
            round(max(float(demand[pairs].sum()) for demand in self._demands) * MBPS, 3)
            for pairs in (both_up & ~joined, ~both_up)
        )
        routers = sorted(self._cut_off(joined & both_up, up))
        return tuple(self._names[router] for router in routers), stranded, own

    def _joined(self, component: Ints, down: Ints) -> Pairs:
        """An overloaded router reaches its neighbours, and all that the others among them do."""
        joined: Pairs = component[:, None] == component
        for router in self._overloaded:
            arcs = np.setdiff1d(np.flatnonzero(self._graph.source == router), down)
            near = self._graph.target[arcs]
            reached = joined[router] | joined[np.setdiff1d(near, self._overloaded)].any(axis=0)
            reached[near] = True
            joined[router] = joined[:, router] = reached
        return joined

    def _cut_off(self, joined: Pairs, up: Pairs) -> set[int]:
        """Returns the routers outside the largest piece; of equal pieces, the first one stays."""
        before, size = self._joined(self._before, self._no_transit[:0]), joined.sum(axis=1)
        transit = np.setdiff1d(np.flatnonzero(up), self._overloaded)
        had, kept = np.zeros_like(up), np.zeros_like(up)
        for component in set(self._before[transit].tolist()):
            members = transit[self._before[transit] == component]
            had |= before[members[0]]
            kept |= joined[members[size[members].argmax()]]
        return set(np.flatnonzero(had & up & ~kept).tolist())

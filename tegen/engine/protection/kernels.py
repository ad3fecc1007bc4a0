"""Kernels over the load of every arc in every single failure, one LSP at a time."""

from typing import NamedTuple

import numpy as np

from tegen.engine.core.graph import Floats, Graph, Ints
from tegen.engine.core.jit import kernel
from tegen.engine.shortest.spf import shortest_tree, split_by_ecmp


class Risks(NamedTuple):
    """State f has `arcs[arc_start[f]:arc_start[f + 1]]` down, and `states` lists those of each
    arc likewise. The last state has nothing down.

    `sharing_penalty[f]` is how bad it is for f to break both paths of an LSP. Routers that can
    still reach each other have the same `component[f]`.
    """

    arc_start: Ints
    arcs: Ints
    state_start: Ints
    states: Ints
    sharing_penalty: Floats
    component: Ints


class Penalty(NamedTuple):
    """A load that is x times an arc's limit costs max(0, 1 + steepness * (x - 1)) to the eighth
    power, and `excess_price` for each unit of x above 1. Loads count `by_state` times."""

    per_limit: Floats
    steepness: float
    excess_price: float
    by_state: Floats


class Scratch(NamedTuple):
    hit: Ints  # by state: how many paths of the LSP in hand it breaks
    hits: Ints
    length: Floats
    share: Floats
    distance: Floats
    flow: Floats
    next_arc: Ints
    heap: Ints


@kernel
def _rise(penalty: Penalty, state: int, arc: int, load: float, rate: float) -> float:
    scale = penalty.per_limit[arc] * penalty.by_state[state]
    before = load * scale - 1.0
    after = (load + rate) * scale - 1.0
    low = max(0.0, 1.0 + penalty.steepness * before)
    high = max(0.0, 1.0 + penalty.steepness * after)
    low, high = low * low, high * high
    low, high = low * low, high * high
    return high * high - low * low + penalty.excess_price * (max(after, 0.0) - max(before, 0.0))


@kernel
def _mark_broken(risks: Risks, primary: Ints, secondary: Ints, work: Scratch) -> int:
    """Fills `hit`, and `hits` with the states that break the primary. Returns their number."""
    for state in range(len(work.hit)):
        work.hit[state] = 0
    count = 0
    for arc in primary:
        for state in risks.states[risks.state_start[arc] : risks.state_start[arc + 1]]:
            if not work.hit[state]:
                work.hit[state] = 1 if len(secondary) else 2
                work.hits[count] = state
                count += 1
    for arc in secondary:
        for state in risks.states[risks.state_start[arc] : risks.state_start[arc + 1]]:
            if work.hit[state]:
                work.hit[state] = 2
    return count


@kernel
def _dynamic_path(
    graph: Graph, risks: Risks, metric: Floats, state: int, source: int, target: int, work: Scratch
) -> None:
    """Fills `share` with each arc's part of an LSP on its dynamic path."""
    for arc in range(len(metric)):
        work.length[arc] = metric[arc]
        work.share[arc] = 0.0
    for arc in risks.arcs[risks.arc_start[state] : risks.arc_start[state + 1]]:
        work.length[arc] = np.inf
    reached = shortest_tree(graph, work.length, target, work.distance, work.next_arc, work.heap)
    for router in range(len(work.flow)):
        work.flow[router] = router == source
    split_by_ecmp(graph, work.length, work.distance, work.heap[0][:reached], work.flow, work.share)


@kernel
def _add_rate(
    load: Floats, penalty: Penalty, state: int, arc: int, rates: Floats, fraction: float, keep: bool
) -> float:
    rise = 0.0
    for matrix in range(len(rates)):
        rise += _rise(penalty, state, arc, load[matrix, state, arc], rates[matrix] * fraction)
        if keep:
            load[matrix, state, arc] += rates[matrix] * fraction
    return rise


@kernel
def place_lsp(
    graph: Graph,
    risks: Risks,
    metric: Floats,
    work: Scratch,
    load: Floats,
    penalty: Penalty,
    primary: Ints,
    secondary: Ints,
    rates: Floats,
    all_states: bool,
    keep: bool,
) -> tuple[float, float]:
    """Returns the load penalty that an LSP adds, and the penalty for risks that its paths share.

    It counts the states that break the primary, or `all_states`. `keep` adds it to `load`.
    """
    source, target = graph.source[primary[0]], graph.target[primary[-1]]
    count = _mark_broken(risks, primary, secondary, work)
    rise = shared = 0.0
    for state in range(len(work.hit) if all_states else 0):
        if not work.hit[state]:
            for arc in primary:
                rise += _add_rate(load, penalty, state, arc, rates, 1.0, keep)
    for state in work.hits[:count]:
        if work.hit[state] == 1:
            for arc in secondary:
                rise += _add_rate(load, penalty, state, arc, rates, 1.0, keep)
        elif risks.component[state, source] == risks.component[state, target]:
            shared += risks.sharing_penalty[state]
            _dynamic_path(graph, risks, metric, state, source, target, work)
            for arc in range(len(metric)):
                if work.share[arc]:
                    rise += _add_rate(load, penalty, state, arc, rates, work.share[arc], keep)
    return rise, shared


@kernel
def add_rises(load: Floats, penalty: Penalty, states: Ints, rates: Floats, cost: Floats) -> None:
    """Adds to each arc's `cost` the rise in penalty if it carried `rates` in all of `states`."""
    for matrix in range(len(rates)):
        rate = rates[matrix]
        for state in states:
            row = load[matrix, state]
            for arc in range(len(cost)):
                cost[arc] += _rise(penalty, state, arc, row[arc], rate)


@kernel
def secondary_lengths(
    graph: Graph,
    risks: Risks,
    work: Scratch,
    load: Floats,
    penalty: Penalty,
    primary: Ints,
    rates: Floats,
    lightest: float,
    length: Floats,
) -> None:
    """Adds the load penalty to `length`, and far above it each risk of the primary whose
    sharing penalty is at least `lightest`."""
    source, target = graph.source[primary[0]], graph.target[primary[-1]]
    count = 0
    for i in range(_mark_broken(risks, primary, primary[:0], work)):
        state = work.hits[i]
        if risks.component[state, source] == risks.component[state, target]:
            work.hits[count] = state
            count += 1
    add_rises(load, penalty, work.hits[:count], rates, length)
    total = 0.0
    for value in length:
        total += value if value < np.inf else 0.0
    for state in work.hits[:count]:
        if risks.sharing_penalty[state] >= lightest:
            for arc in risks.arcs[risks.arc_start[state] : risks.arc_start[state + 1]]:
                length[arc] += total * risks.sharing_penalty[state]


@kernel
def shortest_path(graph: Graph, length: Floats, like: Ints, work: Scratch) -> int:
    """Writes the shortest path between the ends of `like` to `heap[0]`, and returns its hops."""
    router, target = graph.source[like[0]], graph.target[like[-1]]
    shortest_tree(graph, length, target, work.distance, work.next_arc, work.heap)
    hops = 0
    while work.next_arc[router] >= 0:
        work.heap[0, hops] = work.next_arc[router]
        router = graph.target[work.next_arc[router]]
        hops += 1
    return hops

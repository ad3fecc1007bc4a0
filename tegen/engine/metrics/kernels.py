"""Simulated annealing on metric sets, by moves that make and break ECMP ties."""

from typing import NamedTuple

import numpy as np

from tegen.engine.core.barrier import Barrier, curve
from tegen.engine.core.graph import Floats, Graph, Ints
from tegen.engine.core.jit import inner_kernel, kernel
from tegen.engine.metrics.incremental import (
    JOURNALLED,
    RANDOM,
    STEPS,
    Scratch,
    repair_distances,
    repair_flows,
)
from tegen.engine.metrics.trade import Trading, trade_buckets

MOST_CHANGES = 64  # metrics in one move: room for each follow-up to move a dozen parallel links
# The metric of an arc that is down: longer than any path, and still exact in sums.
DOWN = 1e12
_MOST_FOLLOW_UPS = 5  # one change often pays only with others; a long chain is costly to undo
# Looking at more destinations finds a smaller step, which moves less traffic at once.
_MOST_DESTINATIONS = 60


class Topologies(NamedTuple):
    """The routing under `metrics`. `seen[s, k]` is topology k's metrics in scenario s,
    and `cells` has a row for each of those and each destination."""

    graph: Graph
    demand: Floats
    shares: Floats
    metrics: Floats
    seen: Floats
    cells: Floats
    load: Floats
    ceiling: float
    widest: int


class ChangePrice(NamedTuple):
    """A metric that differs from `deployed` has a price, and at most `budget` more may differ."""

    deployed: Floats
    price: float
    budget: float


class AnnealingRun(NamedTuple):
    """`best` receives the metrics of the lowest cost met, or of the lowest peak if `by_peak`."""

    barrier: Barrier
    ideal_slope: Floats
    temperature: float
    steps: float
    by_peak: bool
    changes: ChangePrice
    trading: Trading
    best: Floats
    trial_load: Floats
    changed: Ints
    changed_from: Floats


@inner_kernel
def _draw(counts: Floats, below: int) -> int:
    """Draws from range(below) by Lehmer's generator, which no library version can change."""
    counts[RANDOM] = int(counts[RANDOM]) * 48271 % 2147483647
    return int(counts[RANDOM]) * below >> 31


@inner_kernel
def _propose(
    graph: Graph, metric: Floats, cells: Floats, rows: int, arc: int, unload: bool, counts: Floats
) -> tuple[int, float]:
    """Picks an arc, and a step for its metric that moves some destination off `arc`, or onto it.

    The step is just enough to tie two routes, or to break the tie the other way.
    """
    routers = len(graph.in_start) - 1
    width = routers + len(metric)
    chosen, step, least = -1, 0.0, np.inf
    wanted = 1 + _draw(counts, 1 + _draw(counts, _MOST_DESTINATIONS))
    # Many destinations do not use the arc, so allow several draws for each one wanted.
    for _ in range(4 * wanted + 8):
        row = rows + _draw(counts, routers) * width
        near, current, other = graph.source[arc], arc, -1 if unload else arc
        if (cells[row + routers + arc] > 0) != unload:
            continue
        while unload and _draw(counts, 5) < 2:  # turn off earlier
            first, end = graph.in_start[near], graph.in_start[near + 1]
            earlier = graph.in_arcs[first + _draw(counts, end - first)] if end > first else arc
            if cells[row + routers + earlier] > 0:
                near, current = graph.source[earlier], earlier
        slack = cells[row + graph.target[arc]] + metric[arc] - cells[row + near]
        if unload:
            slack = np.inf
        for i in range(graph.out_start[near], graph.out_start[near + 1]):
            out = graph.out_arcs[i]
            longer = cells[row + graph.target[out]] + metric[out] - cells[row + near]
            if not unload and longer == 0:
                current = out
            if unload and out != current and longer < slack and (longer or _draw(counts, 3)):
                slack, other = longer, out
        if slack < least and cells[row + near] > 0:
            least = slack
            step = slack + (slack == 0 or _draw(counts, 2)) * (1 + _draw(counts, 2))
            if _draw(counts, 2) and metric[other] > step:
                chosen, step = other, -step
            else:
                chosen = arc if unload and _draw(counts, 2) else current
        wanted -= 1
        if not wanted:
            break
    return chosen, step


@inner_kernel
def _set_metric(
    state: Topologies, k: int, arc: int, to: float, load: Floats, work: Scratch
) -> bool:
    graph, cells = state.graph, state.cells
    scenarios, strata, arcs = state.seen.shape
    routers = state.demand.shape[1]
    lower, raised = min(to, state.metrics[k, arc]), to > state.metrics[k, arc]
    state.metrics[k, arc] = to
    near, far = graph.source[arc], graph.target[arc]
    for scenario in range(scenarios):
        metric, part = state.seen[scenario, k], load[scenario * arcs :]
        if metric[arc] == DOWN:
            continue
        metric[arc] = to
        work.counts[STEPS] += routers / 16
        for target in range(routers):
            row = ((scenario * strata + k) * routers + target) * (routers + arcs)
            if cells[row + far] + lower <= cells[row + near] < np.inf:
                if work.counts[JOURNALLED] + routers > len(work.journal_at):
                    return False
                waiting = repair_distances(graph, metric, cells, row, arc, raised, work)
                demand, share = state.demand[scenario, target], state.shares[k]
                if not repair_flows(
                    graph, metric, cells, row, demand, share, part, waiting, state.widest, work
                ):
                    return False
    return True


@inner_kernel
def _focus_arc(load: Floats, run: AnnealingRun, counts: Floats) -> tuple[int, bool]:
    """Picks, of a few arcs, that whose slope is furthest from the optimum's; and if to unload."""
    barrier, chosen, worst = run.barrier, 0, 0.0
    for turn in range(1 + _draw(counts, 1 + _draw(counts, 16))):
        arc = _draw(counts, len(load))
        slope = curve(load[arc] / barrier.capacity[arc], barrier.knee)[1] * barrier.weight[arc]
        excess = slope + (barrier.linear[arc] - run.ideal_slope[arc]) * barrier.capacity[arc]
        if turn == 0 or abs(excess) > abs(worst):
            chosen, worst = arc, excess
    # One time in eight it goes the wrong way, which can make room for a better move.
    return chosen, (worst > 0) == (_draw(counts, 8) > 0)


@inner_kernel
def _compare(barrier: Barrier, load: Floats, trial: Floats) -> tuple[float, int, int]:
    """Returns the change in cost, and the arcs whose cost rose and fell most."""
    total, rise, fall, risen, fallen = 0.0, 0.0, 0.0, -1, -1
    for arc in range(len(load)):
        if trial[arc] != load[arc]:
            after = curve(trial[arc] / barrier.capacity[arc], barrier.knee)[0]
            before = curve(load[arc] / barrier.capacity[arc], barrier.knee)[0]
            change = barrier.weight[arc] * (after - before)
            total += change + barrier.linear[arc] * (trial[arc] - load[arc])
            if change > rise:
                rise, risen = change, arc
            if change < fall:
                fall, fallen = change, arc
    return total, risen, fallen


@inner_kernel
def _trade(state: Topologies, run: AnnealingRun, k: int, counts: Floats) -> None:
    """Balances the shares of stratum k and another, under the metrics as they are now."""
    _, strata, arcs = state.seen.shape
    routers, difference = state.demand.shape[1], run.trading.difference
    other, width = (k + 1 + _draw(counts, strata - 1)) % strata, routers + arcs
    for arc in range(len(difference)):
        first, total = arc // arcs * strata * routers * width + routers + arc % arcs, 0.0
        for at in range(first, first + routers * width, width):
            total += state.cells[at + k * routers * width]
            total -= state.cells[at + other * routers * width]
        difference[arc] = total
    counts[STEPS] += len(difference) * (routers + 16) / 64
    trade_buckets(run.barrier, run.trading, state.shares, k, other, run.trial_load)


@kernel
def anneal_metrics(state: Topologies, run: AnnealingRun, work: Scratch) -> None:
    """Keeps every move that costs less than a random allowance. A worse one gets a few
    follow-ups, each aimed at the damage so far, before all are taken back."""
    graph, load, trial, counts = state.graph, state.load, run.trial_load, work.counts
    scenarios, strata, arcs = state.seen.shape
    routers = state.demand.shape[1]
    metrics, best = state.metrics.reshape(-1), run.best.reshape(-1)
    cost, record, budget = 0.0, np.inf, run.changes.budget
    while True:
        score = cost
        if run.by_peak:
            score = 1e-12 * cost
            for arc in range(len(load)):
                score = max(score, load[arc] / run.barrier.capacity[arc] + 1e-12 * cost)
        if score < record:
            record = score
            for i in range(len(metrics)):
                best[i] = metrics[i]
            for k in range(strata):
                run.trading.best_shares[k] = state.shares[k]
        if counts[STEPS] >= run.steps:
            return
        for arc in range(len(load)):
            trial[arc] = load[arc]
        for k in range(strata):
            run.trading.shares_were[k] = state.shares[k]
        counts[JOURNALLED] = changes = departed = 0
        odds = _draw(counts, 1000) / 1000
        allowed = run.temperature * odds / (1.02 - odds)  # long-tailed, with no logarithm
        focus, unload = _focus_arc(load, run, counts)
        change, valid, k = np.inf, True, _draw(counts, strata)
        for _ in range(1 + _draw(counts, _MOST_FOLLOW_UPS)):
            # Steps stand in for time: a fixed cost for the move, and one for comparing loads.
            counts[STEPS] += 16 + len(load) / 32
            metric = state.metrics[k]
            rows = (focus // arcs * strata + k) * routers * (routers + arcs)
            seen = state.seen[focus // arcs, k]
            arc, step = _propose(graph, seen, state.cells, rows, focus % arcs, unload, counts)
            to = metric[arc] + step
            if arc < 0 or to < 1 or (step > 0 and to > state.ceiling):
                continue
            undo = run.changes.deployed[k, arc] - metric[arc]
            if abs(undo) > 0 and not _draw(counts, 4):
                step = undo
            # Parallel links that are tied mostly move together.
            together, before, near = _draw(counts, 3) > 0, metric[arc], graph.source[arc]
            for i in range(graph.out_start[near], graph.out_start[near + 1]):
                out = graph.out_arcs[i]
                twin = together and graph.target[out] == graph.target[arc] and metric[out] == before
                if (out == arc or twin) and valid and changes < MOST_CHANGES:
                    run.changed[changes], run.changed_from[changes] = k * arcs + out, before
                    changes += 1
                    deployed = run.changes.deployed[k, out]
                    departed += int(before == deployed) - int(before + step == deployed)
                    valid = _set_metric(state, k, out, before + step, trial, work)
            # Other routes often pay only with other shares. On a large network that is rarer.
            if run.trading.buckets and valid and not _draw(counts, 3 + arcs // 16):
                _trade(state, run, k, counts)
            change, risen, fallen = _compare(run.barrier, load, trial)
            change += departed * run.changes.price
            valid &= departed <= budget
            if change <= allowed or not valid:
                break
            unload = fallen < 0 or _draw(counts, 3) > 0
            if max(risen, fallen) >= 0:
                focus, unload = (risen, True) if unload and risen >= 0 else (max(fallen, 0), False)
            if _draw(counts, 2):
                k = _draw(counts, strata)
        if valid and change <= allowed:
            cost += change
            budget -= departed
            for arc in range(len(load)):
                load[arc] = trial[arc]
            continue
        for k in range(strata):
            state.shares[k] = run.trading.shares_were[k]
        for i in range(int(counts[JOURNALLED]) - 1, -1, -1):
            state.cells[work.journal_at[i]] = work.journal_was[i]
        for i in range(changes - 1, -1, -1):
            metrics[run.changed[i]] = run.changed_from[i]
            k, arc = run.changed[i] // arcs, run.changed[i] % arcs
            for scenario in range(scenarios):
                if state.seen[scenario, k, arc] != DOWN:
                    state.seen[scenario, k, arc] = run.changed_from[i]

"""The refined method for metrics: sets that start at the optimum's slopes, then a local search."""

import random
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from tegen.engine.core.graph import Floats, Instance
from tegen.engine.flow.optimum import Optimum
from tegen.engine.metrics.adjust import with_new_arcs
from tegen.engine.metrics.annealer import MetricLimits, Routing, route_metrics
from tegen.engine.metrics.bridges import without_bridges
from tegen.engine.metrics.descent import CLOSE_ENOUGH, Descents, is_within, jittered, rank
from tegen.model.progress import SILENT, Progress

_WORTH_IT = 0.005  # of the objective: what a larger hash must save, unless it makes a plan good
# While the gap is above this, near the 3% target for the worst, the steps are multiplied.
_ACCEPTABLE, _OVERTIME = 0.02, 4
_STEPS_PER_ROUTER_AND_ARC = 2000  # for one descent: routing tables grow as routers times arcs
_MOST_STEPS = 2.5e7  # keeps the search to a few seconds at effort 1
_MOST_DESCENTS = 12  # so that a small network does not spend all of those steps
_PATIENCE = 16  # descents in a row that may find nothing better: one whole cycle of jitter
# Rounds for shares: the part of the search's steps that each takes, unless the gap is this small.
_ROUNDS = ((0.1, CLOSE_ENOUGH),) * 2
_LATE_ROUNDS = (*((0.2, _ACCEPTABLE),) * 4, *((0.4, 0.028),) * 8)
_LEAST_STEPS = 3e6  # for shares, of which a tiny network has as many to choose from


def refine_metrics(
    optimum: Optimum,
    limits: MetricLimits,
    baselines: Sequence[Floats],
    effort: float,
    progress: Progress = SILENT,
    buckets: Sequence[int] = (),
) -> Routing:
    """Searches for metrics that are no worse than any of the `baselines` within the limits.

    If the limits' shares are not good enough, it shares out each number of `buckets` in turn.
    """
    instance, rng = optimum.flow.instance, random.Random(0)
    ranked = partial(rank, optimum, limits)
    starts = [jittered(optimum, limits, jitter, rng) for jitter in (0, 0.01)]
    best = min(
        (route_metrics(instance, limits.shares, m) for m in (*baselines, *starts)), key=ranked
    )
    if is_within(optimum, limits, best, CLOSE_ENOUGH):
        return best
    core, kept = without_bridges(optimum)
    start = route_metrics(core.flow.instance, limits.shares, best.metrics[:, kept].copy())
    descents = Descents(core, limits, start, rng)
    # Fewer than three strata have fewer metrics to set.
    effort *= min(1, len(limits.shares) / 3)
    count, steps = _budget(core.flow.instance, effort)
    _search_metrics(descents, count, steps, effort, bool(buckets), progress)
    found = _search_shares(descents, core, count * steps, effort, buckets, progress)
    if found is start:
        return best
    metrics = np.full_like(best.metrics, np.nan)
    metrics[:, kept] = found.metrics
    metrics = with_new_arcs(optimum, metrics, int(found.metrics.max()))
    if found.shares == start.shares:
        return route_metrics(instance, found.shares, metrics)
    order = np.argsort(-np.array(found.shares), kind="stable")
    return route_metrics(instance, [found.shares[k] for k in order], metrics[order])


def with_more_strata(routed: Routing, strata: int, buckets: Sequence[int]) -> Routing:
    """Returns the same routes and loads for more strata: the largest are cut in two."""
    number = next(n for n in buckets if all((share * n).is_integer() for share in routed.shares))
    counts, rows = [int(share * number) for share in routed.shares], list(routed.metrics)
    while len(counts) < strata:
        largest = counts.index(max(counts))
        counts.append(counts[largest] // 2)
        counts[largest] -= counts[-1]
        rows.append(rows[largest])
    return replace(routed, shares=tuple(n / number for n in counts), metrics=np.array(rows))


def _search_metrics(
    descents: Descents, count: int, steps: float, effort: float, may_yield: bool, progress: Progress
) -> None:
    """Descends with fixed shares. If it `may_yield` to other shares, it gives up early."""
    overtime = 1 if may_yield or len(descents.best.shares) == 1 else _OVERTIME
    for done in range(count * overtime):
        if descents.is_within(CLOSE_ENOUGH if done < count else _ACCEPTABLE):
            return
        # With a quarter of the descents spent, four times the gap aimed at is too much; and so on.
        lagging = done >= 2 and not descents.is_within(descents.good_enough * count / done)
        if done > descents.improved + _PATIENCE * effort or (may_yield and lagging):
            return
        progress("searching for metrics", done % count / count)
        descents.descend(steps, afresh=done % 2 == 0)


def _search_shares(
    descents: Descents,
    optimum: Optimum,
    steps: float,
    effort: float,
    buckets: Sequence[int],
    progress: Progress,
) -> Routing:
    """Descends with free shares of ever more buckets, and keeps to the fewest that will do."""
    chosen, total = descents.best, max(steps, effort * _LEAST_STEPS)
    # Two strata are mostly searched as a rival to three, which is not worth overtime.
    late = _LATE_ROUNDS[: int(effort * len(_LATE_ROUNDS))] if len(chosen.shares) > 2 else ()
    for number in buckets:
        if descents.is_within(descents.good_enough):
            break
        rounds = _ROUNDS + late if number == buckets[-1] else _ROUNDS
        for done, (part, gap) in enumerate(rounds):
            progress("searching for shares", done / len(rounds))
            if not descents.is_within(gap):
                descents.descend(part * total, True, number)
            if not descents.is_within(CLOSE_ENOUGH) and (
                not done or descents.improved == descents.count - 1
            ):
                descents.descend(part * total / 4, False, number)
        if descents.is_within(descents.good_enough) or _is_worth_it(optimum, chosen, descents.best):
            chosen = descents.best
    return chosen


def _is_worth_it(optimum: Optimum, simple: Routing, better: Routing) -> bool:
    if better.shares == simple.shares or better.widest_split < simple.widest_split:
        return True
    value, peak = optimum.cost.rank(better.load)
    return (value * (1 + _WORTH_IT), peak * (1 + _WORTH_IT)) < optimum.cost.rank(simple.load)


def _budget(instance: Instance, effort: float) -> tuple[int, float]:
    """Returns the number of descents, and the steps in one."""
    one = _STEPS_PER_ROUTER_AND_ARC * instance.arcs * instance.routers
    # On a large network steps miss the processor's cache, and fewer are needed.
    smallness = min(1, 160 / instance.routers)
    most = _MOST_STEPS * max(0.1, smallness * smallness)
    # Each matrix makes a step dearer. Beyond three, time counts for more than the search.
    scenarios = min(len(instance.scenarios), 3)
    one, most = one * scenarios, most * scenarios
    total = effort * min(most, _MOST_DESCENTS * one)
    descents = max(1, int(total / one))
    return descents, total / descents

"""The refined method for paths: the optimum rounded to a few for each pair, then improved."""

import math
import random
from dataclasses import dataclass, field

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Instance
from tegen.engine.flow.candidates import add_exact_paths, add_shortest_paths
from tegen.engine.flow.optimum import Optimum
from tegen.engine.flow.path_flow import PathFlow
from tegen.engine.shortest.ruled import ruled_paths
from tegen.engine.shortest.spf import ShortestRouting
from tegen.model.progress import SILENT, Progress

_CLOSE_ENOUGH = 1e-3  # twice the bound's own tolerance: a smaller gap could hardly be shown
_ROUNDS = 150  # ends a search that cannot close the gap; large meshes get fewer, as theirs are slow
# A second LSP is more state on routers, so it must save this fraction of the average arc's cost.
_PATH_PRICE = 1e-3


@dataclass(frozen=True)
class PathLimits:
    """A pair spreads `units` over at most `paths` paths, none longer in `measure` than
    `stretch` times its shortest."""

    paths: int
    units: int
    stretch: float | None = None
    measure: Floats = field(default_factory=lambda: np.zeros(0))


def refine_paths(
    optimum: Optimum, limits: PathLimits, effort: float, progress: Progress = SILENT
) -> PathFlow:
    rng = random.Random(0)
    flow = optimum.flow.copy()
    if limits.stretch is not None:
        flow = PathFlow(flow.instance, np.column_stack(flow.ends))
        start_within(optimum, flow, limits, rng)
    return round_and_improve(optimum, flow, limits, effort, rng, progress)


def round_and_improve(
    optimum: Optimum,
    flow: PathFlow,
    limits: PathLimits,
    effort: float,
    rng: random.Random,
    progress: Progress = SILENT,
) -> PathFlow:
    """Rounds a freely split flow to the limits, and returns the best that local search finds."""
    _drop_surplus_paths(flow, optimum.search_cost(flow.load, 0), limits.paths, rng, noise=0)
    _round(flow, limits.units)
    rounds = max(2, round(effort * _ROUNDS / (1 + len(flow.table.arcs) / 100_000)))
    cost, best = optimum.cost, flow.copy()
    for turn in range(rounds):
        progress("choosing paths", turn / rounds)
        barrier = optimum.search_cost(best.load, turn / rounds)
        # Coarse weights get the first third of the rounds; fine ones only if the gap is open.
        step = _coarse_step(limits.units) if turn < rounds / 3 else 1
        rules = step, limits.paths, path_price(barrier, optimum)
        # Two ways out of a local minimum: other costs for a while, and free splitting.
        if turn % 4 == 2:
            flow = best.copy()
            _descend(flow, _perturbed(barrier, rng), rules, rng)
        elif turn % 4 == 3:
            flow = best.copy()
            _split_freely(flow, barrier, rng, rng.choice((1, 2, 4)))
            _drop_surplus_paths(flow, barrier, limits.paths, rng, noise=rng.choice((1, 4, 30)))
            _round(flow, limits.units)
        _descend(flow, barrier, rules, rng)
        if turn == 0 or cost.rank(flow.load) <= cost.rank(best.load):
            best = flow.copy()
        if turn and optimum.is_reached(best.load, _CLOSE_ENOUGH):
            break
    return best


def path_price(barrier: Barrier, optimum: Optimum) -> float:
    return _PATH_PRICE * barrier.delay(optimum.flow.load) / len(barrier.linear)


def longest_allowed(instance: Instance, measure: Floats, stretch: float | None) -> Floats | None:
    """Returns the greatest `measure` that a path may have, by target and then source."""
    if stretch is None:
        return None
    least = ShortestRouting(instance, measure, ecmp=False).distances
    paths = ruled_paths(instance, measure, instance.rules)
    for (source, target), path in zip(instance.rules, paths, strict=True):
        least[target, source] = measure[list(path)].sum()
    return least * (stretch * (1 + 1e-12))


def limit_stretch(flow: PathFlow, limits: PathLimits) -> None:
    if (longest := longest_allowed(flow.instance, limits.measure, limits.stretch)) is not None:
        flow.measure, flow.longest = limits.measure, longest[flow.target, flow.source]


def start_within(optimum: Optimum, flow: PathFlow, limits: PathLimits, rng: random.Random) -> None:
    """Splits an empty flow freely, over paths that keep to the stretch."""
    limit_stretch(flow, limits)
    idle = optimum.barrier.slopes(np.zeros_like(flow.load))
    lengths = idle if limits.stretch is None else limits.measure
    flow.start_on(flow.trees(lengths))
    # Only the soft first half of the schedule: the search after rounding runs all of it.
    for done in (0, 0.25, 0.5):
        _split_freely(flow, optimum.search_cost(optimum.flow.load, done), rng, 12)


def _split_freely(flow: PathFlow, barrier: Barrier, rng: random.Random, rounds: int) -> None:
    """Lets pairs split freely, over any number of paths."""
    for _ in range(rounds):
        add_shortest_paths(flow, barrier, rng)
        flow.improve(barrier, 8)


def _drop_surplus_paths(
    flow: PathFlow, barrier: Barrier, most: int, rng: random.Random, noise: float
) -> None:
    """Takes a small path from each pair that has too many, rebalances, and so on."""
    while len(crowded := np.flatnonzero(flow.paths_in_use() > most)):
        for pair in crowded.tolist():
            units = flow.units_of(pair)
            sizes = [size * (1 + noise * rng.random()) if size else np.inf for size in units]
            units[np.argmin(sizes)] = 0
            units *= flow.total / math.fsum(units)
        flow.drop_unused()
        flow.recount()
        flow.improve(barrier, 4)


def _round(flow: PathFlow, total: int) -> None:
    """Rounds to `total` units a pair, in whole coarse steps by largest remainder."""
    step = _coarse_step(total)
    split = flow.paths_in_use() > 1
    shares = {pair: flow.units_of(pair) / flow.total for pair in np.flatnonzero(split).tolist()}
    flow.table.units[flow.table.units > 0] = flow.total = total
    for pair, share in shares.items():
        exact = share * (total // step)
        whole = np.floor(exact)
        whole[np.argsort(whole - exact, kind="stable")[: total // step - int(whole.sum())]] += 1
        flow.units_of(pair)[:] = whole * step
    flow.recount()


def _coarse_step(units: int) -> int:
    """Returns the units in a sixteenth, which is tried first since routers round fine weights."""
    return units // 16 if units % 16 == 0 else 1


def _perturbed(barrier: Barrier, rng: random.Random) -> Barrier:
    """Makes a few arcs dearer or cheaper, to leave a local minimum."""
    factors = [
        rng.choice((0.5, 0.8, 1.25, 2, 4)) if rng.random() < 0.1 else 1 for _ in barrier.linear
    ]
    return barrier._replace(weight=barrier.weight * factors)


def _descend(
    flow: PathFlow, barrier: Barrier, rules: tuple[int, int, float], rng: random.Random
) -> None:
    flow.improve(barrier, 4, *rules)
    add_shortest_paths(flow, barrier, rng)
    flow.improve(barrier, 4, *rules)
    add_exact_paths(flow, barrier, rules[0], rng)
    flow.improve(barrier, 4, *rules)

"""A routing as explicit paths, which can be improved in place."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Instance, Ints, Pair, Path
from tegen.engine.flow.kernels import PathTable, add_load, merge_paths, shift_traffic
from tegen.engine.shortest.ruled import as_tree, ruled_paths
from tegen.engine.shortest.spf import ShortestRouting

Routes = dict[Pair, dict[Path, int]]  # each pair's paths and their weights


class Cheapest(NamedTuple):
    """The trees that hold each pair's cheapest allowed path, and the load if all take it."""

    trees: Ints
    load: Floats


class PathFlow:
    """Every pair spreads `total` units over its paths. `load` is kept up to date."""

    def __init__(self, instance: Instance, pairs: Ints) -> None:
        self.instance = instance
        ends = np.array(pairs, dtype=np.int32).reshape(-1, 2)
        self.ends = self.source, self.target = ends[:, 0].copy(), ends[:, 1].copy()
        rates = np.column_stack([s.demand[self.target, self.source] for s in instance.scenarios])
        self.rate: Floats = rates.mean(axis=1)
        # Each pair's rate in each scenario, over its mean.
        self.mix: Floats = rates / np.where(self.rate > 0, self.rate, 1)[:, None]
        self.total = 1
        self.load: Floats = instance.idle_load()
        self.background: Floats = self.load.copy()  # the part of `load` that stays put
        # A new path is taken only if its sum of `measure` is at most the pair's `longest`.
        self.measure: Floats = np.zeros(instance.arcs)
        self.longest: Floats = np.zeros(len(ends))
        none = np.zeros(0, dtype=np.int32)
        self.table = PathTable(_starts([0] * len(ends)), _starts([]), none, np.zeros(0))
        # A pair with a rule has a tree of its own, after those of the targets.
        listed = enumerate(ends.tolist() if instance.rules else ())
        self.ruled: dict[int, Pair] = {
            i: (s, t) for i, (s, t) in listed if (s, t) in instance.rules
        }
        self._tree_of = self.target.copy()
        self._tree_of[list(self.ruled)] = instance.routers + np.arange(len(self.ruled))
        self._unruled = instance
        if self.ruled:
            self._unruled = replace(instance, demand=instance.demand.copy())
            self._unruled.demand[self.target[list(self.ruled)], self.source[list(self.ruled)]] = 0

    def start_on(self, trees: Ints) -> None:
        """Puts each pair that has no path yet on its target's tree."""
        bare = np.diff(self.table.first_path) == 0
        self.add_paths(trees, np.where(bare, self._tree_of, np.int32(-1)))
        self.table.units[self.table.first_path[:-1][bare]] = self.total
        self.recount()

    def add_paths(
        self, trees: Ints, tree_of: Ints | None = None, keep_unused: bool = False
    ) -> None:
        """Drops unused paths, and adds each pair's path in its tree (-1 for none) as a choice.
        By default a pair with traffic gets its target's tree."""
        if tree_of is None:
            tree_of = np.where(self.rate > 0, self._tree_of, np.int32(-1))
        old, room = self.table, len(self.table.units) + len(self.source)
        size, paths = 2 * len(old.arcs) + 4 * room + self.instance.routers, -1
        while paths < 0:
            new = PathTable(
                np.empty_like(old.first_path),
                np.empty(room + 1, dtype=np.int32),
                np.empty(size, dtype=np.int32),
                np.empty(room),
            )
            candidates = self.source, self.instance.graph.target, trees, tree_of
            paths = merge_paths(old, new, *candidates, self.measure, self.longest, keep_unused)
            size *= 2
        arcs = new.arcs[: new.first_arc[paths]]
        self.table = PathTable(new.first_path, new.first_arc[: paths + 1], arcs, new.units[:paths])

    def trees(self, lengths: Floats) -> Ints:
        """Returns the shortest-path trees under lengths given for every scenario."""
        return self.cheapest(self.instance.per_arc(lengths)).trees

    def cheapest(self, lengths: Floats) -> Cheapest:
        instance, free = self.instance, ShortestRouting(self._unruled, lengths, ecmp=False)
        free.load += instance.background_load()
        if not self.ruled:
            return Cheapest(free.trees, free.load)
        paths = list(ruled_paths(instance, lengths, self.ruled.values()))
        for (source, target), path in zip(self.ruled.values(), paths, strict=True):
            free.load[list(path)] += instance.demand[target, source]
        return Cheapest(np.vstack([free.trees, *(as_tree(instance, p) for p in paths)]), free.load)

    def drop_unused(self) -> None:
        no_trees = np.empty((0, 0), dtype=np.int32)
        self.add_paths(no_trees, np.full(len(self.rate), -1, dtype=np.int32))

    def improve(
        self,
        barrier: Barrier,
        sweeps: int,
        step: int = 0,
        most_paths: int = 0,
        price: float = 0,
        only: int | None = None,
    ) -> int:
        """Moves traffic among the paths at hand, freely or in steps. Returns the moves made."""
        sign = np.zeros(self.instance.arcs)
        differing = np.empty(2 * self.instance.routers, dtype=np.int32)
        rules = float(step), most_paths, float(price)
        pairs = self._with_a_choice(np.diff(self.table.first_path)) if only is None else [only]
        moves = 0
        for sweep in range(sweeps):
            chosen, demands = np.asarray(pairs, dtype=np.int32), (self.rate, self.mix, self.total)
            moved = shift_traffic(
                self.table, chosen, *demands, barrier, self.load, *rules, sign, differing
            )
            moves += moved
            if not moved:
                break
            if sweep == 1 and only is None:  # from here on, only the pairs that really split
                pairs = self._with_a_choice(self.paths_in_use())
        return moves

    def _with_a_choice(self, paths: Ints) -> Ints:
        return np.flatnonzero((paths > 1) & (self.rate > 0)).astype(np.int32)

    def paths_in_use(self) -> Ints:
        before = np.concatenate(([0], np.cumsum(self.table.units > 0)))
        return np.diff(before[self.table.first_path])

    def recount(self) -> None:
        self.load = self.background.copy()
        for mix, load in zip(self.mix.T, self.load.reshape(-1, self.instance.arcs), strict=True):
            add_load(self.table, self.rate / self.total * mix, load)

    def copy(self) -> "PathFlow":
        twin = copy.copy(self)
        twin.table = self.table._replace(units=self.table.units.copy())
        twin.load = self.load.copy()
        return twin

    def units_of(self, pair: int) -> Floats:
        """Returns a writable view of the units on each of the pair's paths."""
        return self.table.units[self.table.first_path[pair] : self.table.first_path[pair + 1]]

    def arcs_of(self, path: int) -> Ints:
        return self.table.arcs[self.table.first_arc[path] : self.table.first_arc[path + 1]]

    def set_paths(self, routes: Sequence[dict[Path, float]]) -> None:
        """Replaces all paths by those given for each pair, with their units."""
        paths = [path for weights in routes for path in weights]
        self.table = PathTable(
            _starts([len(weights) for weights in routes]),
            _starts([len(path) for path in paths]),
            np.fromiter(chain.from_iterable(paths), dtype=np.int32),
            np.fromiter(chain.from_iterable(w.values() for w in routes), dtype=np.float64),
        )
        self.recount()

    def routes(self) -> Routes:
        """Returns the paths in use. The flow must be in whole units."""
        arcs, units = self.table.arcs.tolist(), self.table.units.astype(int).tolist()
        paths = [tuple(arcs[start:end]) for start, end in pairwise(self.table.first_arc.tolist())]
        pairs = zip(self.source.tolist(), self.target.tolist(), strict=True)
        return {
            pair: {paths[k]: units[k] for k in range(first, last) if units[k]}
            for pair, (first, last) in zip(
                pairs, pairwise(self.table.first_path.tolist()), strict=True
            )
        }


def _starts(sizes: Sequence[int]) -> Ints:
    return np.cumsum([0, *sizes], dtype=np.int32)

"""A routing as a sparse matrix: the share of each pair's traffic that crosses each arc."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tegen.engine.core.graph import Floats, Graph, Instance, Ints
from tegen.engine.core.jit import kernel
from tegen.engine.shortest.spf import ShortestRouting, split_by_ecmp


class Shares(NamedTuple):
    """Row i counts `share[k]` of `pair[k]`'s traffic, for k from `start[i]` to `start[i + 1]`."""

    start: Ints
    pair: Ints
    share: Floats

    def loads(self, rates: Floats) -> Floats:
        loads = np.empty(len(self.start) - 1)
        _multiply(self, rates, loads)
        return loads

    def dense(self, rows: Sequence[int], pairs: int) -> Floats:
        """Returns the sum of some rows, with an entry for every pair."""
        chosen = self.take(rows)
        return np.bincount(chosen.pair, chosen.share, pairs).astype(np.float64)

    def take(self, rows: Sequence[int]) -> "Shares":
        index = np.array(rows, dtype=np.int32)
        sizes = np.diff(self.start)[index]
        start = np.concatenate(([0], np.cumsum(sizes))).astype(np.int32)
        entries = np.arange(start[-1]) + np.repeat(self.start[index] - start[:-1], sizes)
        return Shares(start, self.pair[entries], self.share[entries])

    def above(self, other: "Shares") -> "Shares":
        """Returns these rows followed by the other's."""
        start = np.concatenate((self.start[:-1], other.start + self.start[-1]))
        return Shares(start, np.append(self.pair, other.pair), np.append(self.share, other.share))


def make_shares(rows: int, pairs: int, row: Ints, pair: Ints, share: Floats) -> Shares:
    """Sorts entries into rows, and adds up those of one pair in one row."""
    keys, slot = np.unique(row.astype(np.int64) * pairs + pair, return_inverse=True)
    start = np.searchsorted(keys, np.arange(rows + 1) * pairs).astype(np.int32)
    summed = np.bincount(slot, share).astype(np.float64)
    return Shares(start, (keys % max(pairs, 1)).astype(np.int32), summed)


def ecmp_shares(instance: Instance, strata: Sequence[tuple[float, Floats]], ends: Ints) -> Shares:
    """Routes by each stratum's share and metrics. `ends` has routers, or -1 for none.

    The pair from `ends[s]` to `ends[t]` has the number t * len(ends) + s.
    """
    routed = [ShortestRouting(instance, metrics, ecmp=True).distances for _, metrics in strata]
    flow, entries = np.empty(instance.routers), [(ends[:0], ends[:0], np.zeros(0))]
    for t in np.flatnonzero(ends >= 0).tolist():
        loads = np.zeros((len(ends), instance.arcs))
        for (share, metrics), distances in zip(strata, routed, strict=True):
            distance = distances[ends[t]]
            order = np.argsort(distance, kind="stable")[: np.isfinite(distance).sum()]
            route = metrics, distance, order.astype(np.int32)
            _spread(instance.graph, *route, ends, float(share), flow, loads)
        s, arc = np.nonzero(loads)
        entries.append((arc.astype(np.int32), (t * len(ends) + s).astype(np.int32), loads[s, arc]))
    row, pair, part = map(np.concatenate, zip(*entries, strict=True))
    return make_shares(instance.arcs, len(ends) ** 2, row, pair, part)


@kernel
def _spread(
    graph: Graph,
    metrics: Floats,
    distance: Floats,
    order: Ints,
    sources: Ints,
    share: float,
    flow: Floats,
    loads: Floats,
) -> None:
    for s in range(len(sources)):
        for router in range(len(flow)):
            flow[router] = share if router == sources[s] else 0.0
        split_by_ecmp(graph, metrics, distance, order, flow, loads[s])


@kernel
def _multiply(shares: Shares, rates: Floats, loads: Floats) -> None:
    for row in range(len(loads)):
        total = 0.0
        for k in range(shares.start[row], shares.start[row + 1]):
            total += shares.share[k] * rates[shares.pair[k]]
        loads[row] = total

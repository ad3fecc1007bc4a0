"""The least upgrade on which freely split traffic fits, found by cutting planes.

For any lengths of the arcs, traffic fits only if the sum of length * capacity is at least what it
fills on its shortest paths. Each search for the least peak that fails gives one such cut. The
cheapest cover of the cuts so far is the next upgrade to try.
"""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from tegen.engine import Floats, find_optimum
from tegen.model.network import Network
from tegen.model.plan import FULL
from tegen.model.traffic import Traffic
from tegen.planning.arrays import MBPS, Indexed
from tegen.planning.upgrades.steps import Limits, Steps, step_bps

_ROUNDS = 40  # past these the upgrade may be too small, which planning on it then shows
_PER_LINK = 0.1  # of the median capacity: what it costs to touch a link, which keeps lists short
_AMOUNTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024)  # steps added in one move


class Cuts:
    """A `margin` above 1 asks for that much more room than freely split traffic needs."""

    def __init__(self, network: Network, traffic: Traffic, limits: Limits) -> None:
        self._indexed, self._limits = (indexed := Indexed(network, traffic)), limits
        number = {link.id: i for i, link in enumerate(network.links)}
        self._link = np.array([number[arc.link.id] for arc in indexed.arcs], dtype=np.int32)
        self._step = indexed.array(step_bps(link) / MBPS for link in network.links)
        capacity, graph = indexed.instance.capacity, indexed.instance.graph
        self._member = capacity * indexed.array(1 - a.link.after_member_loss for a in indexed.arcs)
        self._fixed = _PER_LINK * float(np.median(capacity))
        # A cut is a row of lengths, scaled to need 1. The first are those round one router.
        demand, room = indexed.instance.demand, self._usable(np.zeros(len(self._step)))
        rows = [
            (ends == router) / rate
            for ends, rates in ((graph.source, demand.sum(0)), (graph.target, demand.sum(1)))
            for router, rate in enumerate(rates)
            if rate > room[ends == router].sum() > 0
        ]
        self._cuts = np.array(rows).reshape(-1, len(capacity))

    def added(self, steps: Steps | Floats) -> float:
        return math.fsum(self._step * steps)

    def cost(self, steps: Steps | Floats) -> float:
        return self.added(steps) + self._fixed * int(np.count_nonzero(steps))

    def cheapest(self, margin: float) -> tuple[Steps, float]:
        """Returns an upgrade, and the least peak on it as a multiple of the limit."""
        instance, pairs = self._indexed.instance, self._indexed.pairs_with_traffic()
        for _ in range(_ROUNDS):
            room = self._usable(steps := self._best_cover(margin))
            problem = replace(instance, capacity=room)
            least = find_optimum(problem, "maxutil", pairs).least_peak
            peak = least.bound if least else 1 / margin
            if not least or peak * margin <= FULL:
                break
            self._cuts = np.vstack((self._cuts, least.shadow_price / room / peak))
        return tuple(map(int, steps)), peak

    def fewest(self, steps: Steps | Floats, link: int, margin: float = 1.0) -> int:
        """Returns how far the cuts let one link's steps fall."""
        trial = np.array(steps, dtype=np.float64)

        def covers(count: int) -> bool:
            trial[link] = count
            return not self._deficits(trial, margin).any()

        return bisect_left(range(int(steps[link])), True, key=covers)

    def _usable(self, steps: Floats) -> Floats:
        """Returns what each arc may carry with every link up."""
        capacity = self._indexed.instance.capacity + (steps * self._step)[self._link]
        after_loss = (capacity - self._member) * (self._limits.after_failure or math.inf)
        return np.minimum(capacity * self._limits.intact, after_loss)

    def _deficits(self, steps: Floats, margin: float) -> Floats:
        deficits: Floats = margin - (self._cuts * self._usable(steps)).sum(axis=1)
        return np.where(deficits > 1e-10, deficits, 0.0)

    def _best_cover(self, margin: float) -> Floats:
        """Covers the cuts, and then tries to do without each link that this took."""
        best = self._cover(np.zeros(len(self._step)), margin)
        for link in np.flatnonzero(best).tolist():
            rest = best.copy()
            rest[link] = 0
            best = min(best, self._cover(rest, margin, link), key=self.cost)
        return best

    def _cover(self, steps: Floats, margin: float, shunned: int | None = None) -> Floats:
        """Adds what closes most for its cost, and then takes back what is not needed."""
        while (deficits := self._deficits(steps, margin)).any():
            lengths = self._cuts[deficits > 0] / deficits[deficits > 0, None]
            worth = np.array([self._worth(steps, lengths, amount) for amount in _AMOUNTS])
            if shunned is not None:
                worth[:, shunned] /= 4
            amount, link = np.unravel_index(worth.argmax(), worth.shape)
            steps[link] += _AMOUNTS[amount]
        for each in sorted(np.flatnonzero(steps).tolist(), key=lambda i: steps[i] * self._step[i]):
            steps[each] = self.fewest(steps, each, margin)
        return steps

    def _worth(self, steps: Floats, lengths: Floats, amount: int) -> Floats:
        """Returns, for each link, the share of the deficits that `amount` closes, over its cost."""
        gains = lengths * (self._usable(steps + amount) - self._usable(steps))
        closed = np.minimum([np.bincount(self._link, row, len(steps)) for row in gains], 1)
        worth: Floats = closed.sum(axis=0) / (amount * self._step + self._fixed * (steps == 0))
        return worth

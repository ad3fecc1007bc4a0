"""Mended trees against networkx, on graphs large enough for every way of mending."""

import random

import numpy as np
import pytest

from tegen.engine.core.graph import Instance, make_graph
from tegen.engine.shortest.outage import Outages
from tegen.engine.shortest.repair import MOST_MOVED
from tests.support.failures import shortest_loads


@pytest.mark.parametrize(("chords", "longest"), [(0, 1), (4, 3), (60, 2), (150, 9)])
def test_loads_after_several_links_fail(chords, longest):
    """In the bare ring, a cut beside a destination moves more routers than a repair takes on."""
    rng, size = random.Random(chords), 2 * MOST_MOVED + 10
    links = [(i, (i + 1) % size) for i in range(size)]
    links += [tuple(rng.sample(range(size), 2)) for _ in range(chords)]
    ends = [pair for a, b in links for pair in ((a, b), (b, a))]
    metrics = [rng.randint(1, longest) for _ in ends]
    arcs = [{"id": i, "source": a, "target": b} for i, (a, b) in enumerate(ends)]
    plan = {"arcs": arcs, "routers": [{"name": i} for i in range(size)]}
    demands = {(s, t): rng.random() for t in (0, 1, 33) for s in range(size) if s != t}
    demand = np.zeros((size, size))
    for (source, target), rate in demands.items():
        demand[target, source] = rate
    instance = Instance(make_graph(size, ends), np.ones(len(ends)), demand)
    outages = Outages(instance, np.array(metrics, dtype=float))
    for failed in [[0], *(rng.sample(range(len(links)), count) for count in (1, 2, 3, 8, 30))]:
        down = np.array([2 * i + back for i in failed for back in (0, 1)], dtype=np.int32)
        loads = shortest_loads(plan, set(down.tolist()), demands, dict(enumerate(metrics)))
        expected = pytest.approx([loads[arc] for arc in range(len(ends))])
        assert outages.load_without(down) == expected
        assert (outages.load_without(down) > 0).tolist() == [loads[a] > 0 for a in range(len(ends))]
        assert outages.displaced_load(down, 2 * demand) / 2 == expected

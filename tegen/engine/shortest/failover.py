"""The load on every arc once some are down, for a routing by metrics or by paths."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from tegen.engine.core.graph import Floats, Instance, Ints, Pair
from tegen.engine.core.jit import kernel
from tegen.engine.core.threads import parallel_map
from tegen.engine.shortest.outage import Outages, without_noise

Failover = Callable[[Ints], Floats]  # from the arcs that are down to the load of each arc

_PIECE = 16  # failures that a thread takes at a time, since one is too little work to hand over


def utilisations(instance: Instance, failover: Failover, failures: Sequence[Ints]) -> Floats:
    """Returns a row for each failure, with the utilisation of each arc, background included."""
    pieces = (failures[first : first + _PIECE] for first in range(0, len(failures), _PIECE))
    loads = parallel_map(lambda piece: np.array([failover(down) for down in piece]), pieces)
    if instance.background:
        loads = [np.vstack(loads) + [instance.background_load(down) for down in failures]]
    return np.vstack(loads) / instance.capacity


def metric_failover(instance: Instance, topologies: Iterable[tuple[float, Floats]]) -> Failover:
    """Lets each topology, given as its share of the traffic and its metrics, reconverge."""
    parts = [(share, Outages(instance, metrics)) for share, metrics in topologies]
    nothing = np.zeros(instance.arcs)
    return lambda down: sum((share * each.load_without(down) for share, each in parts), nothing)


def path_failover(
    instance: Instance,
    metrics: Floats,
    pairs: Sequence[Pair],
    shares: Sequence[float],
    paths: Sequence[Sequence[int]],
) -> Failover:
    """Puts each LSP on its primary, else on its secondary, else on the `metrics`' shortest paths.

    An LSP has one entry in `pairs` and `shares`, and two in `paths`.
    """
    source, target = np.array(pairs, dtype=np.int32).reshape(-1, 2).T.copy()
    start = np.cumsum([0, *map(len, paths)]).astype(np.int32)
    tunnels = Tunnels(source, target, start, np.fromiter(chain.from_iterable(paths), np.int32))
    rates, igp = instance.demand[target, source] * shares, Outages(instance, metrics)
    every = np.arange(len(rates), dtype=np.int32)

    def carried(chosen: Ints, down: Ints) -> Floats:
        load, displaced = np.zeros(instance.arcs), np.zeros_like(instance.demand)
        is_down = np.zeros(len(load), dtype=np.int32)
        is_down[down] = 1
        if _place(tunnels, chosen, rates, is_down, load, displaced):
            load += igp.displaced_load(down, displaced)
        return load

    intact, crossing = carried(every, every[:0]), _by_arc(tunnels, instance.arcs)

    def shifted(down: Ints) -> Floats:
        hit = np.unique(np.concatenate([every[:0], *(crossing[arc] for arc in down)]))
        return without_noise(intact - carried(hit, down[:0]), intact) + carried(hit, down)

    return shifted


class Tunnels(NamedTuple):
    """Path p is `arcs[start[p]:start[p + 1]]`. Tunnel i has paths 2i and 2i + 1, maybe empty."""

    source: Ints
    target: Ints
    start: Ints
    arcs: Ints


def _by_arc(tunnels: Tunnels, arcs: int) -> list[Ints]:
    """Lists for each arc the tunnels whose primary crosses it."""
    path = np.repeat(np.arange(len(tunnels.start) - 1, dtype=np.int32), np.diff(tunnels.start))
    arc, tunnel = tunnels.arcs[path % 2 == 0], path[path % 2 == 0] // 2
    ends = np.cumsum(np.bincount(arc, minlength=arcs))
    return np.split(tunnel[np.argsort(arc, kind="stable")].astype(np.int32), ends[:-1])


@kernel
def _place(
    tunnels: Tunnels, chosen: Ints, rates: Floats, is_down: Ints, load: Floats, displaced: Floats
) -> int:
    """Returns how many of the `chosen` have no path left."""
    count = 0
    for tunnel in chosen:
        placed = False
        for path in range(2 * tunnel, 2 * tunnel + 2):
            first, end = tunnels.start[path], tunnels.start[path + 1]
            breaks = 0
            for hop in range(first, end):
                breaks += is_down[tunnels.arcs[hop]]
            if first < end and not breaks:
                for hop in range(first, end):
                    load[tunnels.arcs[hop]] += rates[tunnel]
                placed = True
                break
        if not placed:
            displaced[tunnels.target[tunnel], tunnels.source[tunnel]] += rates[tunnel]
            count += 1
    return count

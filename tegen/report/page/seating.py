"""Where each router sits within its site."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

_MOST_IN_RING = 7
_MOST_UNTANGLED = 120  # links; on a denser map a few crossings make no difference
_GOLDEN_ANGLE = 2.399963
_CROSSING, _GRAZE = 120.0, 300.0  # what they cost, in pixels of link
_CLEARANCE = 20.0


def seats(count: int) -> Points:
    """Returns points about 1 apart round the origin: a ring, or for many a spiral."""
    if count == 1:
        return np.zeros((1, 2))
    if count <= _MOST_IN_RING:
        radius = 0.5 / math.sin(math.pi / count)
        polar = [(radius, 2 * math.pi * seat / count) for seat in range(count)]
    else:
        polar = [(0.6 * math.sqrt(seat + 0.5), seat * _GOLDEN_ANGLE) for seat in range(count)]
    # Rounded, since sines may differ in their last digit between machines.
    return np.array([(r * math.cos(angle), r * math.sin(angle)) for r, angle in polar]).round(4)


def seat_routers(
    graph: "nx.Graph[int]", sites: list[list[int]], centres: Points, offsets: list[Points]
) -> Points:
    """Gives each router one of its site's `offsets`, on the side of its neighbours."""
    points = np.zeros((len(graph), 2))
    for routers, centre in zip(sites, centres, strict=True):
        points[routers] = centre
    for routers, centre, each in zip(sites, centres, offsets, strict=True):
        free = centre + each
        for router in sorted(routers, key=lambda router: -len(graph[router])):
            best = _lengths(free[:, None] - points[list(graph[router])]).sum(axis=1).argmin()
            points[router], free = free[best], np.delete(free, best, axis=0)
    if 0 < len(graph.edges) <= _MOST_UNTANGLED:
        links = np.array(graph.edges)
        for routers, centre in [*zip(sites, centres, strict=True)] * 2:
            if 1 < len(routers) <= _MOST_IN_RING:
                _untangle(points, links, routers, centre)
    return points


def _untangle(points: Points, links: NDArray[np.int_], routers: list[int], centre: Points) -> None:
    """Turns a site's ring and swaps its routers, for as long as that makes the map clearer."""
    own = links[np.isin(links, routers).any(axis=1)]
    turns = [(math.cos(step * math.pi / 6), math.sin(step * math.pi / 6)) for step in range(12)]
    cos, sin = np.array(turns).round(6).T[:, :, None]
    orders = np.tile(np.arange(len(routers)), (1 + math.comb(len(routers), 2), 1))
    for order, (a, b) in zip(orders[1:], combinations(range(len(routers)), 2), strict=True):
        order[[a, b]] = b, a
    for _ in routers:
        x, y = (points[routers] - centre).T
        turned = centre + np.stack([x * cos - y * sin, x * sin + y * cos], axis=-1)
        moves = np.concatenate([turned[0][orders], turned[1:]])
        trials = np.tile(points, (len(moves), 1, 1))
        trials[:, routers] = moves
        best = _clutter(trials, own, links).round(3).argmin()
        if not best:
            return
        points[routers] = moves[best]


def _clutter(trials: Points, own: NDArray[np.int_], links: NDArray[np.int_]) -> Points:
    """Adds up, for each trial, the `own` links' lengths, crossings and grazed routers."""
    start = trials[:, own[:, 0], None]
    run = trials[:, own[:, 1], None] - start
    length = np.maximum(_lengths(run), 1e-9)
    x, y = np.moveaxis(trials[:, None] - start, -1, 0)
    ahead = (x * run[..., 0] + y * run[..., 1]) / length
    aside = (y * run[..., 0] - x * run[..., 1]) / length
    grazes = (ahead > 1) & (ahead < length - 1) & (abs(aside) < _CLEARANCE)
    (ahead_a, ahead_b), (a, b) = ([each[..., end] for end in links.T] for each in (ahead, aside))
    straddles = a * b < -1
    meets = ahead_a + (ahead_b - ahead_a) * a / np.where(straddles, a - b, 1)
    crossings = straddles & (meets > 0) & (meets < length)
    costs = [length, _CROSSING * crossings, _GRAZE * grazes]
    return np.asarray(sum(cost.sum(axis=(1, 2)) for cost in costs))


def _lengths(vectors: Points) -> Points:
    return np.asarray(np.sqrt(np.square(vectors).sum(axis=-1)))

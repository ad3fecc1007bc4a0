"""Where routers go on the map.

Only element-wise arithmetic and sums in a fixed order, so every processor draws the same map.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np

from tegen.model.network import Router
from tegen.report.page.seating import Points, seat_routers, seats
from tegen.report.page.sites import Place, Site, find_sites

WIDTH = 1000
_MARGIN = np.array([64.0, 34.0])
_LEAST_HEIGHT = 260
_MOST_ROOM = 104.0  # between neighbours, enough for a link with its two figures
_MOST_STRETCH = 6  # a country that is narrower than this is turned on its side
_MOST_STEPS = 250
_PAIR_STEPS = 10_000_000  # bounds the work on the largest networks


@dataclass(frozen=True, slots=True)
class Disc:
    """The ground of a site with several routers."""

    name: str
    x: float
    y: float
    radius: float


@dataclass(frozen=True, slots=True)
class Layout:
    """The routers' positions, and a sentence on how they came about."""

    points: Points
    height: int
    discs: list[Disc]
    placement: str


def lay_out(routers: Sequence[Router], links: Iterable[tuple[int, int]]) -> Layout:
    """Spreads the sites over the map, and then seats the routers of each round its middle."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(len(routers)))
    graph.add_edges_from(links)
    sites = find_sites(routers, graph)
    centres, placement = _centres(sites, graph)
    tallest = 380 if len(routers) <= 5 else 700 if len(routers) <= 30 else 820
    across, down = np.maximum(np.ptp(centres, axis=0), 1e-9)
    height = min(tallest, max(_LEAST_HEIGHT, 25 * len(routers), round(1.3 * WIDTH * down / across)))
    room = min(_MOST_ROOM, 0.5 * math.sqrt(WIDTH * height / len(routers)))
    offsets = [seats(len(site.routers)) * room for site in sites]
    radii = np.array([np.sqrt(np.square(each).sum(axis=1)).max() for each in offsets])
    centres = _spread(centres, radii, 0.9 * room, np.array([WIDTH, height]))
    points = seat_routers(graph, [site.routers for site in sites], centres, offsets)
    discs = [
        Disc(site.name, x, y, round(radius + 0.2 * room, 1))
        for site, (x, y), radius in zip(
            sites, centres.round(1).tolist(), radii.tolist(), strict=True
        )
        if site.name
    ]
    return Layout(points.round(1), height, discs, placement)


def _centres(sites: list[Site], routers: "nx.Graph[int]") -> tuple[Points, str]:
    """Places the sites at any scale, and says how."""
    home = {router: place for place, site in enumerate(sites) for router in site.routers}
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(len(sites)))
    graph.add_edges_from((home[a], home[b]) for a, b in routers.edges if home[a] != home[b])
    places = {index: site.place for index, site in enumerate(sites) if site.place}
    without = sum(len(site.routers) for site in sites if not site.place)
    if len(places) < 2 or 2 * without > len(routers):
        placement = "Routers are placed by their links, not by geography."
        return _evened(_by_graph_distance(graph), 1.0 * (len(graph) < len(routers))), placement
    points = _geographic(graph, places)
    across, down = np.ptp(points[list(places)], axis=0)
    turned = down > _MOST_STRETCH * across
    north = "to the left" if turned else "up"
    rest = f" Routers without coordinates ({without}) are near their neighbours." * (without > 0)
    return (
        _evened(points[:, ::-1] * [1, -1] if turned else points, min(1.5, len(sites) / 12)),
        f"The map follows the coordinates, with north {north}, but is not to scale.{rest}",
    )


def _geographic(graph: "nx.Graph[int]", places: dict[int, Place]) -> Points:
    """Places sites by their coordinates, and one without any among its neighbours."""
    known = list(places)
    longitude, latitude = np.array(list(places.values())).T
    # The map is cut at the widest empty stretch, so a Pacific network stays in one piece.
    ring = np.sort(longitude)
    west = ring[np.diff(ring, prepend=ring[-1] - 360).argmax()]
    squeeze = round(math.cos(math.radians((latitude.min() + latitude.max()) / 2)), 3)
    points = np.zeros((len(graph), 2))
    points[known] = np.column_stack([(longitude - west) % 360 * max(squeeze, 0.2), -latitude])
    loose = [node for node in graph if node not in places]
    points[loose] = points[known].mean(axis=0)
    for node in [node for node in loose if graph[node]] * 30:
        points[node] = points[list(graph[node])].mean(axis=0)
    # Off the straight line between two neighbours, which may be a link itself.
    points[loose] += _scatter(len(graph))[loose] * np.ptp(points, axis=0).max() * 0.06
    return points


def _evened(points: Points, strength: float) -> Points:
    """Gives crowded regions more room. What lies west or north of a site stays so."""
    ranks = (points[:, None] > points).sum(axis=1) / len(points)
    return np.asarray(points + ranks * np.ptp(points, axis=0) * strength)


def _by_graph_distance(graph: "nx.Graph[int]") -> Points:
    """Places sites by stress majorisation, so that page distances approach the graph's."""
    wanted = _distances(graph)
    weight = np.divide(1, wanted * wanted, out=np.zeros_like(wanted), where=wanted > 0)
    total, reach = np.maximum(weight.sum(axis=0), 1e-9), weight * wanted
    points = _first_guess(wanted)
    for _ in range(_steps(len(graph))):
        across, down, apart = _offsets(points)
        push = reach / apart
        pulls = [(push - weight) * offset for offset in (across, down)]
        # A full step can swing between two states for ever.
        points += 0.9 * np.column_stack([pull.sum(axis=0) / total for pull in pulls])
    width, height = np.ptp(points, axis=0)
    return points if width >= height else points[:, ::-1]


def _distances(graph: "nx.Graph[int]") -> Points:
    """Returns the distances to aim for. Links with few common neighbours count as long."""
    distance = np.full((len(graph), len(graph)), np.inf)
    np.fill_diagonal(distance, 0)
    for a, b in graph.edges:
        distance[a, b] = distance[b, a] = math.sqrt(len(set(graph[a]) ^ set(graph[b])))
    for via in graph:
        np.minimum(distance, distance[:, via, None] + distance[via], out=distance)
    connected = np.isfinite(distance)
    return np.where(connected, distance, distance[connected].max() + 1)


def _first_guess(distance: Points) -> Points:
    """Projects sites on two axes, each between the pair that is farthest apart in the rest."""
    left, axes = distance * distance, []
    for _ in range(2):
        start, end = np.unravel_index(left.argmax(), left.shape)
        axis = (left[start] - left[end]) / (2 * math.sqrt(max(left[start, end], 1.0)))
        left = left - np.square(axis[:, None] - axis)
        axes.append(axis)
    return np.asarray(np.column_stack(axes) + _scatter(len(distance)) * 0.3)


def _spread(points: Points, radii: Points, gap: float, frame: Points) -> Points:
    """Stretches the sites to the frame's edges, and pushes apart those closer than `gap`."""
    low = _MARGIN + radii[:, None]
    high, extent = frame - low, np.ptp(points, axis=0)
    # A straight line of sites keeps to the middle.
    part = (points - points.min(axis=0) - extent / 2) / np.maximum(extent, extent.max() / 8 + 1e-9)
    points = frame / 2 + part * (high - low) + _scatter(len(points)) * 0.04
    wanted = 1.2 * (radii + radii[:, None]) + gap
    for _ in range(_steps(len(points)) // 2):
        across, down, apart = _offsets(points)
        push = np.maximum(wanted - apart, 0) / apart * 0.3
        points += np.column_stack([(push * offset).sum(axis=0) for offset in (across, down)])
        points = points.clip(low, high)
    return np.asarray(points)


def _offsets(points: Points) -> tuple[Points, Points, Points]:
    """Returns the two components and the length of the vector between each pair of points."""
    across, down = (axis - axis[:, None] for axis in points.T)
    return across, down, np.maximum(np.sqrt(across * across + down * down), 1e-9)


def _scatter(count: int) -> Points:
    """Returns distinct points spread evenly over a square round the origin, to break ties."""
    steps: Points = np.outer(np.arange(1, count + 1), [0.7548776662, 0.5698402910])
    return steps % 1 * 2 - 1


def _steps(count: int) -> int:
    return max(15, min(_MOST_STEPS, _PAIR_STEPS // count**2))

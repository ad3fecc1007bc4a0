from itertools import combinations
from math import dist

import networkx as nx
import pytest

from tegen.model.network import Router
from tegen.report.page.layout import WIDTH, lay_out


def placed(places, links):
    routers = [
        Router(f"r{n}", "junos", "", "", "", latitude=latitude, longitude=longitude)
        for n, (latitude, longitude) in enumerate(places)
    ]
    layout = lay_out(routers, links)
    points = layout.points.tolist()
    assert all(0 < x < WIDTH and 0 < y < layout.height for x, y in points)
    return points


def test_north_is_up_and_the_pacific_stays_in_one_piece():
    tokyo, honolulu, seattle = placed([(36, 140), (21, -158), (48, -122)], [(0, 1), (1, 2)])
    assert tokyo[0] < honolulu[0] < seattle[0]
    assert seattle[1] < tokyo[1] < honolulu[1]


@pytest.mark.parametrize(
    "places",
    [
        [(50, 8), (50, 8), (50, 8), (52, 4), (None, None), (None, None)],
        [(50, 8)] * 6,
        [(None, None)] * 6,
    ],
)
def test_routers_with_the_same_coordinates_or_none_stand_apart(places):
    points = placed(places, [(0, 1), (1, 2), (2, 3), (3, 4)])
    assert min(dist(a, b) for a, b in combinations(points, 2)) > 40


def test_a_grid_is_drawn_with_no_crossing():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 9))
    points = [complex(*point) for point in placed([(None, None)] * len(graph), graph.edges)]

    def straddles(line, other):
        a, b = (points[end] for end in line)
        left, right = (((points[end] - a) / (b - a)).imag for end in other)
        return left * right < 0

    apart = (pair for pair in combinations(graph.edges, 2) if not set(pair[0]) & set(pair[1]))
    assert not [(a, b) for a, b in apart if straddles(a, b) and straddles(b, a)]


def backbone(spelling, places):
    """A ring of sites, each with two core routers and a PE on both."""
    towns = ["lon", "man", "lds", "ncl", "bhm"]
    routers = [
        Router(spelling.format(role, town), "junos", "", "", "", latitude=north, longitude=east)
        for town, (north, east) in zip(towns, places, strict=True)
        for role in ("cr1", "cr2", "pe1")
    ]
    inside = [(n + a, n + b) for n in range(0, 15, 3) for a, b in combinations(range(3), 2)]
    between = [(n + core, (n + 3) % 15 + core) for n in range(0, 15, 3) for core in (0, 1)]
    return towns, lay_out(routers, inside + between)


@pytest.mark.parametrize("spelling", ["{}.{}", "{1}-{0}", "{}.{}.uk.example.net", "{1}{0}"])
@pytest.mark.parametrize(
    "places",
    [
        [(51.5, 0), (53.5, -2.2), (53.8, -1.6), (55, -1.6), (52.5, -1.9)],
        [(-18, -70.3), (-24, -70.4), (-33, -70.7), (-41, -72.9), (-53, -70.9)],
        [(north, 10) for north in range(40, 45)],
        [(None, None)] * 5,
    ],
)
def test_sites_keep_together_are_named_and_use_the_width(spelling, places):
    towns, layout = backbone(spelling, places)
    points = layout.points.tolist()
    assert max(x for x, _ in points) - min(x for x, _ in points) > 0.75 * WIDTH
    assert min(dist(a, b) for a, b in combinations(points, 2)) > 40
    for disc in layout.discs:
        inside = [
            n for n, point in enumerate(points) if dist(point, (disc.x, disc.y)) < disc.radius
        ]
        assert [towns[n // 3] for n in inside] == [disc.name] * 3
    assert len(layout.discs) == 5


@pytest.mark.parametrize(
    "names", ["r1 r2 r3 r4", "core1 core2 edge1 edge2", "a.net b.net c.net d.net"]
)
def test_a_role_or_a_domain_is_no_site(names):
    routers = [Router(name, "junos", "", "", "") for name in names.split()]
    assert not lay_out(routers, combinations(range(4), 2)).discs

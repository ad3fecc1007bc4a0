"""The map's shapes. A link is two halves: each is the direction that leaves its router."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from tegen.model.network import Router
from tegen.model.wording import printable
from tegen.report.page.labels import Label, LabelPlacer, beside, shortened, text_width
from tegen.report.page.layout import WIDTH, Disc, Layout, lay_out
from tegen.report.page.seating import Points
from tegen.report.page.subject import Subject

_MOST_SPARSE_LINKS = 120
_MOST_IN_LARGE_TYPE = 30
_MOST_ALL_NAMED = 70
_NAMES_AT_FIRST = 20  # with more routers than that; zooming in shows more
_LONGEST_NAME, _LONGEST_TAG = 24, 14
_PARALLEL_GAP = 22.0
_DETOURS = np.array([0, 12, -12, 24, -24, 36, -36, 50, -50])
_CLEARANCE = 15.0
_ARROW_ROOM = 9.0
_RADIUS = {False: 7.0, True: 3.0}  # of a router, by whether the map is dense
_SIDES = ((0, -1), (0, 1), (1, 0), (-1, 0), (0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7))


@dataclass(frozen=True, slots=True)
class Node:
    title: str
    classes: str
    label: Label


@dataclass(frozen=True, slots=True)
class Curve:
    start: Points
    control: Points
    end: Points
    length: float

    def at(self, part: float | Points) -> Points:
        near = self.start + (self.control - self.start) * part
        return near + (self.control + (self.end - self.control) * part - near) * part

    def outline(self) -> Points:
        return self.at(np.arange(41)[:, None] / 40)

    def path(self, part: float = 1.0) -> str:
        points = (self.start, self.start + (self.control - self.start) * part, self.at(part))
        return "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*np.concatenate(points).tolist())


@dataclass(frozen=True, slots=True)
class HalfLink:
    """One direction of a link. `path` runs to its middle. `tag` is its circuit id, cut short."""

    curve: Curve
    path: str
    tag: str


@dataclass(frozen=True, slots=True)
class Drawing:
    """The map's shapes. A dense map has thinner lines, and no arrowheads.

    `placer` knows the room that routers and names take.
    """

    width: int
    height: int
    dense: bool
    placement: str
    sites: list[tuple[Disc, Label]]
    nodes: list[Node]
    halves: list[HalfLink]
    placer: LabelPlacer

    @property
    def classes(self) -> str:
        many = len(self.nodes) > _MOST_IN_LARGE_TYPE
        return ("dense" if self.dense else "sparse") + " many" * many


def draw(subject: Subject) -> Drawing:
    index = {router.name: place for place, router in enumerate(subject.routers)}
    ends = [(index[arc.source], index[arc.target]) for arc in subject.arcs.values()]
    layout = lay_out(subject.routers, ends)
    dense = len(ends) > 2 * _MOST_SPARSE_LINKS
    dots = np.hstack([layout.points, np.full_like(layout.points, 2 * _RADIUS[dense])])
    placer = LabelPlacer(np.array([WIDTH, layout.height]), dots)
    curves = _curves(layout.points, ends[::2], dense)
    halves = []
    for arc, curve in zip(subject.arcs.values(), curves, strict=True):
        gap = 0.0 if dense else min(0.25, _ARROW_ROOM / curve.length)
        tag = shortened(printable(arc.link.description), _LONGEST_TAG)
        halves.append(HalfLink(curve, curve.path(0.5 - gap), tag))
    sides = (subject.today, subject.planned)
    busy = [max(round(s[name].utilisation, 9) for s in sides if name in s) for name in subject.arcs]
    # Where not every router can be named, the sites' names come first.
    sites = _sites(layout, curves, dense, placer) if len(index) > _MOST_ALL_NAMED else []
    nodes = _nodes(subject.routers, layout.points, ends, busy, placer, dense)
    sites = sites or _sites(layout, curves, dense, placer)
    return Drawing(WIDTH, layout.height, dense, layout.placement, sites, nodes, halves, placer)


def _length(vector: Points) -> float:
    return max(math.sqrt(vector[0] * vector[0] + vector[1] * vector[1]), 1e-9)


def _curves(points: Points, links: list[tuple[int, int]], dense: bool) -> list[Curve]:
    """Draws each arc. Parallel links fan out, and a link bends round a router in its way."""
    parallel: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place, link in enumerate(links):
        parallel[link].append(place)
    curves = []
    for place, link in enumerate(links):
        start, end = points[link[0]], points[link[1]]
        length = _length(end - start)
        along = (end - start) / length
        normal = np.array([-along[1], along[0]])
        count = len(parallel[link])
        gap = min(_PARALLEL_GAP, 120 / count) / (4 if dense else 1)
        fan = (np.arange(count) - (count - 1) / 2) * gap
        bow = fan[parallel[link].index(place)]
        bow += 0.0 if dense else _detour(points - start, along, normal, length, fan)
        control = (start + end) / 2 + 2 * bow * normal
        curves += [Curve(start, control, end, length), Curve(end, control, start, length)]
    return curves


def _detour(offsets: Points, along: Points, normal: Points, length: float, fan: Points) -> float:
    """Returns the least bend that keeps a fan of parallel links clear of other routers."""
    ahead, aside = (offsets * along).sum(axis=1), (offsets * normal).sum(axis=1)
    passed = (ahead > 5) & (ahead < length - 5)
    part = ahead[passed] / length
    gaps = abs((_DETOURS[:, None] + fan)[..., None] * 4 * part * (1 - part) - aside[passed])
    return float(_DETOURS[gaps.min(axis=(1, 2), initial=_CLEARANCE).round(3).argmax()])


def _sites(
    layout: Layout, curves: list[Curve], dense: bool, placer: LabelPlacer
) -> list[tuple[Disc, Label]]:
    """Names each site on its rim, largest first, where the name hides least of the links."""
    lines = np.vstack([np.zeros((0, 2)), *(() if dense else (c.outline() for c in curves[::2]))])
    found = []
    for disc in sorted(layout.discs, key=lambda disc: -disc.radius):
        text = shortened(disc.name, _LONGEST_NAME)
        size = (text_width(text.upper(), 12), 13.0)
        spots = np.vstack([beside(disc.x, disc.y, _SIDES, gap, size) for gap in (1, 7)])
        spots[:, :2] += np.array(_SIDES * 2) * disc.radius
        hidden = (abs((spots[:, :2] + spots[:, 2:])[:, None] - lines) < size).all(axis=2)
        spots = spots[np.argsort(hidden.sum(axis=1), kind="stable")]
        found.append((disc, placer.place(text, spots, size)))
    return found


def _nodes(
    routers: list[Router],
    points: Points,
    ends: list[tuple[int, int]],
    busy: list[float],
    placer: LabelPlacer,
    dense: bool,
) -> list[Node]:
    font = 13.0 if len(points) <= _MOST_IN_LARGE_TYPE else 11.0
    crowding, load, degree = _surroundings(points, ends, busy)
    # In turn, a router on the busiest links and one with most links.
    turns = np.column_stack([np.argsort(-each, kind="stable") for each in (load, degree)])
    nodes = {}
    for rank, place in enumerate(dict.fromkeys(turns.ravel().tolist())):
        router, (x, y) = routers[place], points[place].tolist()
        state = "drained" if router.drained else "stub" if router.stub else ""
        # Names, not labels: tables and configs know a router by its name.
        text = shortened(router.name, _LONGEST_NAME) + f" ({state})" * bool(state)
        size = (text_width(text, font), font)
        sides = [_SIDES[side] for side in np.argsort(crowding[place], kind="stable")]
        spots = np.vstack([beside(x, y, sides, _RADIUS[dense] + gap, size) for gap in (4, 9)])
        due = len(points) <= _MOST_ALL_NAMED or rank < _NAMES_AT_FIRST or state
        zoom = 1 if due else round(math.sqrt((rank + 1) / _NAMES_AT_FIRST) + 0.2, 1)
        role = "edge" if router.edge else "transit"
        facts = ", ".join(filter(None, (router.platform, router.loopback, role, state)))
        title = f"{router.name} ({facts})\n{printable(router.label)}".strip()
        classes = role + f" {state}-router" * bool(state)
        nodes[place] = Node(title, classes, placer.place(text, spots, size, zoom))
    return [nodes[place] for place in range(len(points))]


def _surroundings(
    points: Points, ends: list[tuple[int, int]], busy: list[float]
) -> tuple[Points, Points, Points]:
    """Returns for each router how much a name hides on each side, its peak, and its links."""
    near, far = np.array(ends).T
    run, sides = points[far] - points[near], np.array(_SIDES)
    run /= np.maximum(np.sqrt(np.square(run).sum(axis=1)), 1e-9)[:, None]
    either = np.array(busy).reshape(-1, 2).max(axis=1).repeat(2)
    # Text is wide: above or below a router it covers links that leave at a slant.
    facing = (run[:, None] * sides).sum(axis=2) + np.where(sides[:, 0], 0.25, 0.5)
    crowding, load = np.zeros((len(points), len(sides))), np.zeros(len(points))
    np.maximum.at(crowding, near, facing * (0.3 + either[:, None]))
    np.maximum.at(load, near, either)
    return crowding.round(6), load, np.bincount(near, minlength=len(points)).astype(float)

"""The percentages on a view's links. The busiest always get room, if need be at a line's end."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from tegen.report.page.drawing import Drawing
from tegen.report.page.labels import Label, beside, text_width
from tegen.report.page.seating import Points
from tegen.report.page.views import SCALE, View, percent

_HOTTEST = 5
_MOST_HOT = 12  # if that many are overloaded
_MOST_ALL_SHOWN = 90  # link directions; with more, all but the busiest wait for a zoom
_SHOWN_AT_FIRST = {False: 30, True: 12}  # by whether the map is dense
_MOST_FIGURES = 240
_QUIET, _SHORT = 0.1, 160  # a quiet figure on a short link waits too, unless the map is small
_PARTS = (0.28, 0.34, 0.22, 0.39, 0.17, 0.12)  # of the way along a link
_AROUND = [
    (x, y) for x in (1, -1, 0.5, -0.5, 0) for y in (-0.5, 0.5, 0, -1, 1) if x * x + y * y > 0.9
]
_REACHES = (14, 26, 40, 60, 85, 120, 170, 240, 330)


class LinkFigure(NamedTuple):
    """The label of the arc at this place. One that is `hot` is larger, and names its circuit."""

    arc: int
    hot: bool
    label: Label


def place_figures(drawing: Drawing, views: list[View]) -> list[list[LinkFigure]]:
    """Returns the figures of each view, busiest first."""
    lines = np.array([] if drawing.dense else [h.curve.outline() for h in drawing.halves[::2]])

    @cache
    def spots(arc: int, size: tuple[float, float]) -> Points:
        return _near(drawing, arc, size, lines)

    def figures(view: View) -> list[LinkFigure]:
        placer, found = replace(drawing.placer), []
        busy = [arc for arc in reversed(view.order) if view.bands[arc] in SCALE]
        hot = min(_MOST_HOT, max(_HOTTEST, view.bands.count("over")))
        most = _MOST_HOT if view.failure else _MOST_FIGURES // (4 if drawing.dense else 1)
        shown = most if len(drawing.halves) <= _MOST_ALL_SHOWN else _SHOWN_AT_FIRST[drawing.dense]
        for rank, arc in enumerate(busy[:most]):
            text, half = percent(view.parts[arc], 0), drawing.halves[arc]
            if is_hot := rank < hot and (not rank or text != "0%"):
                text = f"{text} {half.tag}".strip()
                size = (text_width(text, 11.5) + 8, 18.0)
                choices = spots(arc, size)
                if placer.first_free(choices, size) is None:
                    x, y = half.curve.at(_PARTS[0]).tolist()
                    choices = np.vstack([beside(x, y, _AROUND, gap, size) for gap in _REACHES])
                label = placer.place(text, choices, size)
                # On a map with no room at all, it covers something.
                label = label._replace(zoom=1)
            else:
                size = (max(30.0, text_width(text, 10) + 4), 14.0)
                minor = len(busy) > 30 and view.parts[arc] < _QUIET and half.curve.length < _SHORT
                zoom = 1 if rank < shown and not minor else 1.5
                label = placer.place(text, spots(arc, size), size, zoom)
            found.append(LinkFigure(arc, is_hot, label))
        return found

    return [figures(view) for view in views]


def _near(drawing: Drawing, arc: int, size: tuple[float, float], lines: Points) -> Points:
    """Returns spots on a link's half and beside it, first those that hide fewest other links."""
    curve = drawing.halves[arc].curve
    across, down = ((curve.end - curve.start) / curve.length).tolist()
    reach = (size[0] * abs(down) + size[1] * abs(across)) / 2 + 6
    on = curve.at(np.array(_PARTS)[:, None])
    # On a short link, a label would hide the arrow.
    fits = curve.length * 0.4 > size[0] * abs(across) + size[1] * abs(down) + 6
    sides = np.array([0, 1, -1] if fits else [1, -1, 0])
    offsets = np.outer(sides * reach, [-down, across])
    spots = np.hstack([np.tile(on, (3, 1)), np.repeat(offsets, len(on), axis=0)])
    if drawing.dense:
        return spots
    middles, others = spots[:, :2] + spots[:, 2:], np.delete(lines, arc // 2, axis=0)
    others = others[(abs(others - on[2]) < curve.length / 5 + 2 * size[0]).all(axis=2).any(axis=1)]
    wide, high = (abs(middles[:, i, None, None] - others[..., i]) for i in (0, 1))
    hides = ((wide < size[0] / 2 + 2) & (high < size[1] / 2 + 2)).any(axis=2).sum(axis=1)
    return spots[np.argsort(hides, kind="stable")]

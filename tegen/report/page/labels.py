"""Places text on the map so that none collides. Text keeps its size as the map is zoomed."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tegen.report.page.seating import Points

_PADDING = 2.0
_LATER = 1.2  # a text with no room waits for this zoom; the script then shows it where it fits


class Label(NamedTuple):
    """A text whose middle is `dx`, `dy` pixels from a point of the map, from `zoom` on."""

    text: str
    x: float
    y: float
    dx: float
    dy: float
    width: float
    zoom: float


def text_width(text: str, size: float) -> float:
    """Guesses a text's width generously, since the reader's font is unknown."""
    return round(size * sum(map(_advance, text)), 1)


def _advance(letter: str) -> float:
    if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.74 if letter.isupper() else 0.36 if letter in "iljtfr .,-()" else 0.62


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def beside(
    x: float, y: float, sides: Sequence[tuple[float, float]], gap: float, size: tuple[float, float]
) -> Points:
    """Returns the spots that leave `gap` between a point and a text, on each of these sides."""
    ways = np.array(sides)
    offsets = ways * gap + np.clip(ways * 1.5, -1, 1) * size / 2
    return np.column_stack([np.tile([x, y], (len(ways), 1)), offsets])


@dataclass(slots=True)
class LabelPlacer:
    """Finds room for texts. `boxes` are those taken, as middle and size."""

    frame: Points
    boxes: Points

    def place(self, text: str, spots: Points, size: tuple[float, float], zoom: float = 1) -> Label:
        """Takes the first free spot, of rows x, y, dx, dy. Without one, the text waits."""
        best = self.first_free(spots, size) if zoom == 1 else None
        x, y, dx, dy = spots[best or 0].round(1).tolist()
        if best is None:
            return Label(text, x, y, dx, dy, size[0], max(zoom, _LATER))
        self.boxes = np.vstack([self.boxes, [x + dx, y + dy, *size]])
        return Label(text, x, y, dx, dy, size[0], 1)

    def first_free(self, spots: Points, size: tuple[float, float]) -> int | None:
        middles, half = spots[:, :2] + spots[:, 2:], np.array(size) / 2
        x, y, width, height = self.boxes.T
        across = abs(middles[:, :1] - x) < width / 2 + (half[0] + _PADDING)
        down = abs(middles[:, 1:] - y) < height / 2 + (half[1] + _PADDING)
        inside = ((middles >= half) & (middles <= self.frame - half)).all(axis=1)
        free = inside & ~(across & down).any(axis=1)
        return int(free.argmax()) if free.any() else None

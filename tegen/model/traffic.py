"""A traffic matrix, and how far its rates can be trusted."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, get_args

# From the most trustworthy to the least.
Origin = Literal["given", "estimated", "synthetic"]


@dataclass(frozen=True, slots=True)
class Traffic:
    """Bit/s for each (source, target) pair of distinct edge routers. Absent pairs send nothing.

    Two matrices with the same rates are equal, whatever their origin.
    """

    demands: dict[tuple[str, str], float]
    origin: Origin = field(default="given", compare=False)


def least_trusted(origins: Iterable[Origin]) -> Origin:
    """Returns the origin that a figure has when it rests on traffic of all these."""
    return max(origins, key=get_args(Origin).index, default="given")

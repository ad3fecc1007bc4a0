"""The traffic that a question about a plan is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TypedDict

from tegen.model.errors import InputError, Problem
from tegen.model.traffic import Origin
from tegen.model.wording import listed

MIN_SCALE, MAX_SCALE = 0.01, 100
PLANNED = "the planned traffic"


class WhatIfOptions(TypedDict, total=False):
    """Files in place of the plan's traffic, how to read them, and a factor for every demand."""

    traffic: str | PathLike[str] | Sequence[str | PathLike[str]]
    scale: float | str
    unit: str | None
    decimal: str | None
    sheet: str | None


@dataclass(frozen=True, slots=True)
class WhatIf:
    """`matrices` are those that were read from files. Without any, the traffic is the plan's."""

    scale: float = 1.0
    matrices: tuple[str, ...] = ()
    origin: Origin = "given"
    warnings: tuple[str, ...] = ()

    @property
    def is_planned(self) -> bool:
        return self.scale == 1 and not self.matrices

    @property
    def text(self) -> str:
        return (listed(self.matrices, 2) or PLANNED) + self.factor

    @property
    def factor(self) -> str:
        return f" x {self.scale:g}" * (self.scale != 1)


AS_PLANNED = WhatIf()


def parse_scale(scale: float | str) -> float:
    """Refuses a percentage, since 30% could mean 0.3 or 1.3."""
    try:
        if MIN_SCALE <= float(scale) <= MAX_SCALE:
            return float(scale)
    except ValueError:
        pass
    message = f"{scale!r:.40} is not a factor from {MIN_SCALE} to {MAX_SCALE}"
    raise InputError(Problem(message, "for 30% more traffic, write 1.3", key="--scale"))

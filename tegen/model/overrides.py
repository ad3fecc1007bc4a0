"""Choices that a caller makes in place of the inventory's."""

from dataclasses import dataclass
from pathlib import Path

from tegen.model.mode import Mode
from tegen.model.settings import Method, ObjectiveName


@dataclass(frozen=True, slots=True, kw_only=True)
class Overrides:
    """None, or no files, leaves the inventory's choice. `platform` applies to every router."""

    mode: Mode | None = None
    strata: int | None = None
    objective: ObjectiveName | None = None
    method: Method | None = None
    effort: float | None = None
    platform: str | None = None
    traffic: tuple[Path, ...] = ()
    counters: tuple[Path, ...] = ()


NO_OVERRIDES = Overrides()

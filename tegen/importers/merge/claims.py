"""The sources of an import, in their order of trust, and the choice among what they say."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from operator import eq
from typing import TypeVar

from tegen.importers.draft import DraftNetwork

T = TypeVar("T")


class Kind(IntEnum):
    """What the routers run outranks how they are configured, which outranks the records."""

    DATABASE = 0
    CONFIGS = 1
    LINKS = 2
    DEVICES = 3


@dataclass(frozen=True, slots=True, eq=False)
class Part:
    """One source. `name` is how messages call it, and `title` its format."""

    kind: Kind
    name: str
    title: str
    network: DraftNetwork


@dataclass(slots=True)
class Report:
    disagreements: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def choose(
        self,
        subject: str,
        claims: Iterable[tuple[Part, T | None]],
        same: Callable[[T, T], bool] = eq,
        show: Callable[[T], str] = str,
    ) -> T | None:
        """Takes the first value that is given, and reports each later one that differs."""
        given = [(part, value) for part, value in claims if value is not None and value != ""]
        if not given:
            return None
        (source, taken), *others = given
        self.disagreements += [
            f"{subject} is {show(taken)} in {source.name} and {show(value)} in {part.name}; "
            f"took {show(taken)}"
            for part, value in others
            if not same(taken, value)
        ]
        return taken

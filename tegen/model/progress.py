"""How long work reports where it stands."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

# Called with the name of a stage and the fraction of it that is done.
Progress = Callable[[str, float], None]


def _ignore(stage: str, done: float) -> None:
    """Reports nothing."""


SILENT: Progress = _ignore


def tracked(items: Collection[T], stage: str, progress: Progress) -> Iterator[T]:
    """Yields the items, and reports what part of them is done."""
    for done, item in enumerate(items):
        progress(stage, done / len(items))
        yield item

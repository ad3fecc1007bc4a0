"""Lists and figures as messages give them."""

import math
from collections.abc import Sequence

from tegen.model.plan import FULL
from tegen.model.settings import Settings
from tegen.model.traffic import Origin

# What each objective minimises.
OBJECTIVES = {
    "wmeandelay": "queueing delay",
    "meandelay": "delay per link",
    "nonlinearfortz": "congestion cost",
    "invcap": "mean utilisation",
    "minhop": "hop count",
    "maxutil": "peak",
}


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def percent_at_most(fraction: float, digits: int = 2) -> str:
    """Rounded up, so that "at most" stays true, and a breach never reads as the limit itself."""
    return f"{math.ceil(fraction / FULL * 10 ** (digits + 2) - 1e-8) / 10**digits:.{digits}f}%"


def bound_on(objective: str) -> str:
    """Names what the lower bound is for, since beside a peak it would be taken for the peak's."""
    return (
        "peak" if objective == "maxutil" else f"{OBJECTIVES[objective]} (not a bound on the peak)"
    )


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def strata_in_words(settings: Settings) -> str:
    """Says what te.strata means on the routers, as in "3 topologies"."""
    if settings.by_paths:
        return f"{'up to ' * (settings.strata > 1)}{counted(settings.strata, 'LSP')} per pair"
    return counted(settings.strata, "topology", "topologies")


def mode_in_words(settings: Settings) -> str:
    return f"{settings.mode} mode with {strata_in_words(settings)}"


def traffic_of(origin: Origin) -> str:
    return "traffic" if origin == "given" else f"{origin} traffic"


def on_traffic(origin: Origin, before: str = ", ") -> str:
    """The words that go with every figure from traffic that was not measured."""
    return "" if origin == "given" else f"{before}on {traffic_of(origin)}"


def printable(text: str) -> str:
    """Escapes line breaks and whatever else a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)

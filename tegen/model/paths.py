"""Where some traffic goes. The fields are the keys of `tegen paths --json`."""

from dataclasses import dataclass

from tegen.model.what_if import WhatIf


@dataclass(frozen=True, slots=True)
class Route:
    """One path of a pair: `name` is its LSP's, `stratum N` or `IGP`.

    `share` is of the pair's traffic. `delay_ms` is None if a link on the way states none.
    `circuits` has each link's description.
    """

    name: str
    share: float
    rate_bps: float
    delay_ms: float | None
    routers: tuple[str, ...]
    arcs: tuple[str, ...]
    circuits: tuple[str, ...]
    reserved_bps: int | None = None
    secondary: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class PairRoutes:
    """`share` of the pair's `rate_bps` takes the paths asked for.

    The `paths` add up to less than that share where a stratum has too many to list.
    """

    source: str
    target: str
    rate_bps: float
    share: float
    paths: tuple[Route, ...]


@dataclass(frozen=True, slots=True)
class CircuitLoad:
    arc: str
    circuit: str
    interface: str
    capacity_bps: int
    load_bps: float


@dataclass(frozen=True, slots=True)
class Paths:
    """`arcs` are those of the link asked for. `pairs` has the most traffic on such paths first.

    With several matrices, `matrix` is the plan's worst, which the rates are from.
    """

    name: str
    traffic: WhatIf
    matrix: str | None
    arcs: tuple[CircuitLoad, ...]
    pairs: tuple[PairRoutes, ...]

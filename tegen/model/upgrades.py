"""What must grow to carry some traffic. The fields are the keys of `tegen upgrade --json`."""

from dataclasses import dataclass

from tegen.model.what_if import WhatIf


@dataclass(frozen=True, slots=True)
class LinkUpgrade:
    """`add_bps` goes to both directions. On a bundle it is `add_members` of the fastest kind.

    `utilisation` is what the link would reach without it: in `failure`, or with every link up.
    """

    link: str
    circuit: str
    capacity_bps: int
    add_bps: int
    add_members: int
    utilisation: float
    failure: str | None


@dataclass(frozen=True, slots=True)
class UpgradeList:
    """The peaks are those after the upgrade. The second is None if failures do not count."""

    links: tuple[LinkUpgrade, ...]
    add_bps: int
    max_utilisation: float
    max_failure_utilisation: float | None


@dataclass(frozen=True, slots=True)
class Upgrades:
    """`replanned` is None if it was not asked for, or if no fresh plan needs less."""

    name: str
    traffic: WhatIf
    limit: float
    failure_limit: float | None
    deployed: UpgradeList
    replanned: UpgradeList | None
    caveats: tuple[str, ...]

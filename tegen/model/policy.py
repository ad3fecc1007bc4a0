"""What a plan must satisfy to be written: the inventory's `policy:` section."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

# Each limit, and whether it is a fraction and not a count.
LIMITS = {
    "max_utilisation": True,
    "max_failure_utilisation": True,
    "max_gap": True,
    "max_lsps_per_router": False,
    "max_routers_touched": False,
}
WAIVABLE = ("overload", *LIMITS)


@dataclass(frozen=True, slots=True)
class Policy:
    """None sets no limit. Utilisation and gap are fractions."""

    max_utilisation: float | None = None
    max_gap: float | None = None
    max_lsps_per_router: int | None = None
    max_routers_touched: int | None = None
    max_failure_utilisation: float | None = None
    # The reason for which a gate, one of WAIVABLE, lets a breach through.
    waivers: dict[str, str] = field(default_factory=dict)

    def aim(self, key: Literal["max_utilisation", "max_failure_utilisation"]) -> float | None:
        """The limit for the search to aim at. A waived one must not move routes."""
        return None if key in self.waivers else getattr(self, key)

    def in_force(self) -> "Policy":
        """A copy without the limits that are waived."""
        waived: dict[str, Any] = {key: None for key in LIMITS if key in self.waivers}
        return replace(self, **waived, waivers={})


NO_POLICY = Policy()

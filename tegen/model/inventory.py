"""Everything that planning needs, read and checked."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from tegen.model.counters import Counters
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.policy import NO_POLICY, Policy
from tegen.model.settings import Settings
from tegen.model.traffic import Traffic


@dataclass(frozen=True, slots=True)
class Inventory:
    network: Network
    traffic: Traffic
    settings: Settings
    warnings: tuple[str, ...] = ()
    # The deployed plan, if planning is to change as little of it as it can.
    previous: Plan | None = None
    policy: Policy = NO_POLICY
    # Every matrix by name, if there are several; `traffic` is then the first.
    matrices: dict[str, Traffic] = field(default_factory=dict)
    # The user's own templates and platforms, from the caller or else from the inventory.
    templates: Path | None = None
    # The new name of each router that `previous` has under another.
    renames: dict[str, str] = field(default_factory=dict)
    # With counters `traffic` is empty, since planning estimates it.
    counters: Counters | None = None
    # Set by planning: whether the routes of `previous` are adjusted, kept, or given up.
    routes: Literal["adjusted", "kept", "fresh"] = "adjusted"
    # Set by planning: a bundle is to carry no more than it can without a member.
    spare_member: bool = False

"""What a mode is given to route, and what it returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from tegen.engine import Floats, Optimum, Replan
from tegen.model.inventory import Inventory
from tegen.model.plan import Lsp, Plan, Stratum
from tegen.model.platform import Platform
from tegen.model.progress import Progress
from tegen.planning.arrays import Indexed
from tegen.planning.replan import capacities, only_lost_links

Routing = tuple[tuple[Stratum, ...], tuple[Lsp, ...], Floats]  # the last is the load


@dataclass(frozen=True)
class RoutingTask:
    inventory: Inventory
    indexed: Indexed
    optimum: Optimum
    platform_of: Mapping[str, Platform]  # by router
    max_changes: int | None
    progress: Progress
    deployed_lsps: tuple[Lsp, ...] = ()  # whose names stay, whatever routes the search starts from
    capacity: Floats | None = None  # the true one, where `indexed` has smaller links

    def replan(self, previous: Plan) -> Replan:
        now = self.inventory
        lost_none = capacities(now.network) == capacities(previous.network)
        lost_none &= now.network.pair_rules == previous.network.pair_rules
        return Replan(
            self.optimum,
            now.settings.tolerance,
            now.policy.in_force(),
            changes=math.inf if self.max_changes is None else self.max_changes,
            only_lost_links=only_lost_links(previous, now),
            deployed_peak=math.inf if lost_none else previous.max_utilisation,
        )

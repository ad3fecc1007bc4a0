"""A plan together with the configs that stand for it on the routers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from tegen.model.plan import Plan
from tegen.model.platform import config_names
from tegen.platforms import Platforms
from tegen.render.configs import config_files


@dataclass(frozen=True)
class Build:
    """`platforms` are those that it was built with. `stored` has the configs of its folder."""

    plan: Plan
    platforms: Platforms
    stored: Mapping[str, str] = field(default_factory=dict)
    name: str = ""  # its folder or file, as the user gave it

    @cached_property
    def rendered(self) -> dict[str, str]:
        """The text that the plan gives, by file name."""
        return dict(config_files(self.plan, self.platforms))

    def rendered_as(self, plan: Plan, platforms: Platforms) -> dict[str, str]:
        """The text of a variant of the plan. If it is the same one, it is not rendered again."""
        same = plan == self.plan and platforms.are_like(self.platforms, plan.network)
        return self.rendered if same else Build(plan, platforms).rendered

    @cached_property
    def files(self) -> dict[str, str]:
        """The text that is deployed, by file name: the folder's, or else the plan's."""
        names = config_names(self.plan.network, self.plan.settings.mode, self.platforms)
        return {n: self.stored[n] if n in self.stored else self.rendered[n] for n in names}

"""A plan together with the configs that stand for it on the routers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from tegen.model.plan import Plan
from tegen.model.platform import config_names
from tegen.platforms import Platforms
from tegen.render.configs import Contexts, config_files


@dataclass(frozen=True)
class Build:
    """`platforms` are those that it was built with. `stored` has the configs of its folder."""

    plan: Plan
    platforms: Platforms
    stored: Mapping[str, str] = field(default_factory=dict)
    name: str = ""  # its folder or file, as the user gave it
    digest: str = ""  # the SHA-256 of its plan.json, if the plan need not be written out for that

    @cached_property
    def contexts(self) -> Contexts:
        """The routers' views, which its configs and the scripts of a change share."""
        return Contexts(self.plan, keep=True)

    @cached_property
    def rendered(self) -> dict[str, str]:
        """The text that the plan gives, by file name."""
        return dict(config_files(self.plan, self.platforms, contexts=self.contexts))

    def variant(self, plan: Plan, platforms: Platforms) -> "Build":
        """A build of another form of the plan. If that is the same, nothing is rendered again."""
        same = plan == self.plan and platforms.are_like(self.platforms, plan.network)
        return self if same else Build(plan, platforms)

    @cached_property
    def files(self) -> dict[str, str]:
        """The text that is deployed, by file name: the folder's, or else the plan's."""
        names = config_names(self.plan.network, self.plan.settings.mode, self.platforms)
        return {n: self.stored[n] if n in self.stored else self.rendered[n] for n in names}

"""What to look for in a saved config, as the `preflight` block of a `platform.yaml` states it.

Each pattern is a regular expression for one whole line. An indented line follows its parents and
" > ". A flat command has neither its first word nor needless quotes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

Service = Literal["ldp", "multicast"]


@dataclass(frozen=True, slots=True, kw_only=True)
class ServiceLines:
    """Lines that run a service, and that stop it. The group `port` ties either to one port."""

    runs: tuple[str, ...]
    stops: tuple[str, ...] = ()
    # The build's lines for the service would start it where it does not run.
    started: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Hazard:
    """A `saved` line that does harm beside a line of the `build`, `unless` another is saved too.

    Without `saved`, the line of the build needs the one in `unless`.
    Groups of one name must match the same text, and `$name` in `text` and `fix` stands for it.
    The group `width` in `unless` must be at least `$width`, the most tunnels to one tail.
    """

    kind: Literal["hidden", "weight", "not-understood", "reference", "replaced", "clash", "in-use"]
    build: str
    saved: str = ""
    unless: str = "(?!)"
    text: str
    fix: str


@dataclass(frozen=True, slots=True, kw_only=True)
class PreflightRules:
    process: str = "(?!)"  # a line that starts an IS-IS process, which its one group names
    router_id: str = "(?!)"  # the build's lines that name the loopback as the router's ID
    own_values: str = "(?!)"  # shared lines that are tegen's once it is deployed, at any value
    unused_port: str = "(?!)"  # what a router prints of its own accord for a port not yet in use
    service_port: str = "(?!)"  # an interface, the group `port`, inside the group `service`
    services: dict[Service, ServiceLines] = field(default_factory=dict)
    no_shortcut: str = ""  # what keeps one LSP from becoming a shortcut, if anything does
    hazards: tuple[Hazard, ...] = ()

    @property
    def patterns(self) -> Iterator[str]:
        yield from (self.process, self.router_id, self.own_values, self.unused_port)
        yield self.service_port
        for service in self.services.values():
            yield from (*service.runs, *service.stops)
        for hazard in self.hazards:
            yield from (hazard.build, hazard.saved, hazard.unless)

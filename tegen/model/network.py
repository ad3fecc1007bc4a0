"""A network with every name and address resolved."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from tegen.model.foreign import ForeignLoad
from tegen.model.pair_rules import PairLimits, PairRule, limits_by_pair

# The largest usable wide metric: one more takes a link out of IS-IS altogether.
MAX_ISIS_METRIC = 16_777_214
# More than any IS-IS path can cost.
OVERLOAD_COST = 2**32


@dataclass(frozen=True, slots=True)
class EdgeInterface:
    """A port where customer traffic enters. `address` has its prefix length."""

    name: str
    address: str | None = None


@dataclass(frozen=True, slots=True)
class CustomerPrefix:
    """A destination behind an edge interface: on its subnet, or beyond the next hop `via`."""

    prefix: str
    interface: str
    via: str | None = None


@dataclass(frozen=True, slots=True)
class Router:
    """`edge` routers send and receive traffic; the others only carry it.

    A `stub` router is planned to carry no other router's traffic. Nor is a `drained` one,
    which also sets the IS-IS overload bit, so that the IGP avoids it too.
    """

    name: str
    platform: str
    loopback: str
    loopback_interface: str
    net: str
    edge: bool = True
    edge_interfaces: tuple[EdgeInterface, ...] = ()
    prefixes: tuple[CustomerPrefix, ...] = ()
    isis_process: str | None = None  # None for the platform's usual one
    label: str = ""
    latitude: float | None = None
    longitude: float | None = None
    # Where packets are wrapped to their BGP exit: a spare next hop that stands for this router.
    exit_address: str | None = None
    bgp_groups: tuple[str, ...] = ()  # its iBGP groups, if they are not the settings'
    stub: bool = False
    drained: bool = False

    @property
    def carries_transit(self) -> bool:
        return not (self.stub or self.drained)


@dataclass(frozen=True, slots=True)
class LinkEnd:
    """One side of a link. Capacity and base metric are those of the direction leaving it."""

    router: str
    interface: str
    address: str
    capacity_bps: int
    metric: int


@dataclass(frozen=True, slots=True)
class Link:
    """A point-to-point link; `a` is the router that sorts first.

    `number` tells parallel links apart. A drained link stays up, at the highest metric,
    and is planned to carry nothing.
    """

    a: LinkEnd
    b: LinkEnd
    prefix_length: int = 31
    number: int = 1
    bundle: bool = False
    drained: bool = False
    description: str = ""
    delay_ms: float | None = None
    srlgs: tuple[str, ...] = ()  # the shared-risk groups that it fails with
    # A bundle's speeds, fastest first. They are left out of ==, since format 1 lacks them.
    members: tuple[int, ...] = field(default=(), compare=False)

    @property
    def after_member_loss(self) -> float:
        """The share of its capacity that a bundle keeps without its fastest member, or else 1."""
        return 1 - max(self.members) / sum(self.members) if len(self.members) > 1 else 1.0

    def label(self, source: str, joint: str, target: str) -> str:
        return f"{source}{joint}{target}" + (f"#{self.number}" if self.number > 1 else "")

    @property
    def id(self) -> str:
        return self.label(self.a.router, "~", self.b.router)


@dataclass(frozen=True, slots=True)
class Arc:
    """One direction of a link, from `near` to `far`. It is `overloaded` if its source is."""

    id: str
    link: Link
    near: LinkEnd
    far: LinkEnd
    overloaded: bool = False

    @property
    def source(self) -> str:
        return self.near.router

    @property
    def target(self) -> str:
        return self.far.router

    @property
    def capacity_bps(self) -> int:
        return self.near.capacity_bps

    @property
    def base_metric(self) -> int:
        return MAX_ISIS_METRIC if self.link.drained else self.near.metric

    @property
    def igp_cost(self) -> int:
        """The length under which shortest paths are the IGP's, which cross no overloaded router."""
        return self.base_metric + OVERLOAD_COST * self.overloaded


@dataclass(frozen=True)
class Network:
    """Routers and links, each in natural order whatever order the inventory had.

    With `underlay`, configs also carry addresses and base IS-IS.
    """

    name: str
    routers: tuple[Router, ...]
    links: tuple[Link, ...]
    underlay: bool = True
    isis_level: int = 2
    pair_rules: tuple[PairRule, ...] = ()
    foreign: tuple[ForeignLoad, ...] = ()

    @cached_property
    def foreign_loads(self) -> dict[str, float]:
        """The bit/s on each arc that are not tegen's to route."""
        loads = dict.fromkeys(self.arc_by_id, 0.0)
        for each in self.foreign:
            loads |= {arc: loads[arc] + each.load_bps for arc in each.arcs if arc in loads}
        return loads

    @cached_property
    def foreign_reservations(self) -> Counter[str]:
        booked: Counter[str] = Counter()
        for each in self.foreign:
            booked.update(dict.fromkeys(each.arcs, each.reserved_bps))
        return booked

    @cached_property
    def untunnelled(self) -> frozenset[tuple[str, str]]:
        """The pairs that rsvp mode leaves out of its mesh."""
        return frozenset(pair for r in self.pair_rules if not r.tunnels for pair in r.pairs)

    @property
    def mesh_size(self) -> int:
        """How many pairs have tunnels in rsvp mode."""
        return len(self.edge_routers) * (len(self.edge_routers) - 1) - len(self.untunnelled)

    def tails_of(self, head_end: Router) -> list[Router]:
        """Lists the routers that it has tunnels to in rsvp mode."""
        others = (r for r in self.edge_routers if head_end.edge and r.name != head_end.name)
        return [r for r in others if (head_end.name, r.name) not in self.untunnelled]

    def mesh_peers(self, router: Router) -> list[Router]:
        """Lists the routers that it has tunnels to or from."""
        name, loose = router.name, self.untunnelled
        others = (r for r in self.edge_routers if router.edge and r.name != name)
        return [r for r in others if (name, r.name) not in loose or (r.name, name) not in loose]

    @cached_property
    def pair_limits(self) -> dict[tuple[str, str], PairLimits]:
        return limits_by_pair(self.pair_rules)

    def keeps_to(self, limits: PairLimits, arcs: Sequence[str]) -> bool:
        delay = sum(self.arc_by_id[arc].link.delay_ms or 0 for arc in arcs)
        return delay <= limits.longest_ms and all(map(limits.may_use, arcs))

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        """Both directions of every link: arc 2i is link i from a to b, and 2i + 1 is back."""
        drained = {router.name for router in self.routers if router.drained}
        return tuple(
            Arc(link.label(near.router, ">", far.router), link, near, far, near.router in drained)
            for link in self.links
            for near, far in ((link.a, link.b), (link.b, link.a))
        )

    @cached_property
    def arc_by_id(self) -> dict[str, Arc]:
        return {arc.id: arc for arc in self.arcs}

    @cached_property
    def router_by_name(self) -> dict[str, Router]:
        return {router.name: router for router in self.routers}

    @cached_property
    def router_names(self) -> dict[str, str]:
        """The name of each router, by what a table may call it: that name, or its loopback."""
        names = {r.loopback + length: r.name for r in self.routers for length in ("", "/32")}
        return names | {router.name: router.name for router in self.routers}

    @cached_property
    def arcs_from(self) -> dict[str, list[Arc]]:
        leaving: dict[str, list[Arc]] = {router.name: [] for router in self.routers}
        for arc in self.arcs:
            leaving[arc.source].append(arc)
        return leaving

    @cached_property
    def stubs(self) -> tuple[str, ...]:
        """The routers that carry no transit traffic: those that are `stub` or `drained`."""
        return tuple(router.name for router in self.routers if not router.carries_transit)

    @property
    def within_rules(self) -> str:
        """Qualifies a claim about every routing, where the operator has ruled some out."""
        keys = {
            "`pairs`": self.pair_rules,
            "`stub`": any(router.stub for router in self.routers),
            "`drained`": any(r.drained for r in self.routers) or any(x.drained for x in self.links),
        }
        used = " and ".join(key for key, value in keys.items() if value)
        return used and f" that keeps to {used}"

    @cached_property
    def edge_routers(self) -> tuple[Router, ...]:
        return tuple(router for router in self.routers if router.edge)

    @cached_property
    def multihomed(self) -> frozenset[str]:
        """The prefixes that several routers list. A stratum would pick its own exit for them."""
        homes = Counter(each.prefix for router in self.routers for each in router.prefixes)
        return frozenset(prefix for prefix, count in homes.items() if count > 1)

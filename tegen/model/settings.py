"""What to compute: the inventory's `te:` section."""

from dataclasses import dataclass, replace
from typing import Literal

from tegen.model.mode import MODES, Mode

Method = Literal["refined", "paper"]
ObjectiveName = Literal["minhop", "invcap", "wmeandelay", "meandelay", "nonlinearfortz", "maxutil"]
Steer = Literal["prefixes", "bgp"]
StretchMeasure = Literal["hops", "delay"]

MIN_EFFORT = 0.01
MAX_EFFORT = 1000
MAX_STRATA = 1000
MAX_HASH_BITS = 6
MAX_TUNNEL_ID = 32768
MAX_ASN = 2**32 - 2
ETHERNET_MTU = 1500
MAX_MTU = 65535
WEAKEST_PRIORITY = 7
_ONE_EXIT = 3000
# These change the lines of a config, and never a path, a weight or a reservation.
LINES_ONLY = ("ldp", "multicast", "priority", "soft_preemption", "overloaded_ends")


@dataclass(frozen=True, slots=True)
class Settings:
    mode: Mode = "rsvp"
    strata: int = 3
    objective: ObjectiveName = "wmeandelay"
    method: Method = "refined"
    effort: float = 1.0  # multiplies the steps that the refined method takes
    plan_for_failures: bool = False
    for_failure_limit: bool = False  # set by planning, where it turned `plan_for_failures` on
    # mt mode. Without `hash_bits`, planning picks the fewest that suit the strata.
    hash_bits: int | None = None
    hash_offset: int = 0
    hash_plain: bool = False  # keep to mod N, even where other shares would do better
    # Set by planning, where mod N is not good enough: see `FlowHash`.
    hash_remainders: tuple[int, ...] = ()
    rewrite_dscp: bool = False
    keychain: str = ""  # the operator's, which authenticates the topologies' own IGP
    steer: Steer = "prefixes"
    # The inventory's `bgp:` section, kept only where BGP routes are steered.
    asn: int | None = None
    core_mtu: int | None = None
    bgp_community: str = ""  # the operator's mark on routes that have one exit
    bgp_groups: tuple[str, ...] = ("IBGP",)  # their iBGP groups, on routers that name none
    # rsvp mode
    merge_lsps: bool = True
    fast_reroute: bool = False
    # Whether the network runs these services. None is unsaid, which writes no lines for them.
    ldp: bool | None = None
    multicast: bool | None = None
    priority: int = WEAKEST_PRIORITY  # for setup and hold alike
    soft_preemption: bool = False
    overloaded_ends: bool = False  # set by planning: some tunnels start or end on a drained router
    reservable: float = 1.0  # the share of each link that LSPs may reserve, in whole percent
    first_tunnel_id: int = 1000
    last_tunnel_id: int = MAX_TUNNEL_ID
    # No path is longer than this many times the pair's shortest, in hops or in delay.
    max_stretch: float | None = None
    stretch_by: StretchMeasure = "hops"
    # Re-planning: routes stay while the objective is within this fraction of a fresh plan's,
    # and a reservation while it is within this fraction of what it should be.
    tolerance: float = 0.008
    reservation_threshold: float = 0.1

    @property
    def by_paths(self) -> bool:
        """Whether the mode routes by explicit paths, and not by metrics."""
        return MODES[self.mode].by_paths

    @property
    def steers_bgp(self) -> bool:
        return self.steer == "bgp"

    @property
    def one_exit_community(self) -> str:
        """Junos writes an L after an AS number of four bytes."""
        asn = self.asn or 0
        return self.bgp_community or f"target:{asn}{'L' * (asn > 0xFFFF)}:{_ONE_EXIT}"

    @property
    def reservable_percent(self) -> int:
        return round(self.reservable * 100)

    def for_routing(self) -> "Settings":
        """A copy that is equal for all settings that differ only in `LINES_ONLY`."""
        default = Settings()
        return replace(self, **{name: getattr(default, name) for name in LINES_ONLY})

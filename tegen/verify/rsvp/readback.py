"""What a router's text says about RSVP-TE, in no vendor's words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from tegen.reading.configs.statement import Statement, Words
from tegen.verify.readback import At, RouterConfig, is_number

# Lines that switch something on, by the platform's own spelling.
Flags = dict[str, At[bool]]
# What a tunnel needs in order to live beside the rest of a network.
Job = Literal["colours", "return", "repair", "ldp", "multicast", "soft_preemption", "overload"]


@dataclass(slots=True)
class Hop:
    address: str
    line: int
    strict: bool = True


@dataclass(slots=True)
class ExplicitPath:
    line: int
    hops: dict[int, Hop] = field(default_factory=dict)  # followed in the order of the keys
    up: At[bool] | None = None
    unknown: list[Statement] = field(default_factory=list)

    def append(self, hop: Hop) -> None:
        self.hops[max(self.hops, default=0) + 1] = hop


@dataclass(slots=True)
class Tunnel:
    """A tunnel's settings. Numbers stay text, as only tegen's own tunnels are held to ranges."""

    name: str
    line: int
    label: str = ""
    up: At[bool] | None = None
    source: At[str] | None = None  # the interface whose address it borrows
    destination: At[str] | None = None
    number: At[str] | None = None  # the signalled id, where that is a line of its own
    bandwidth: At[str] | None = None
    weight: At[str] | None = None
    metric: At[str] | None = None
    priority: At[Words] | None = None
    protected: At[bool] | None = None
    autoroute: At[bool] | None = None
    other_way_in: bool = False  # such as a forwarding adjacency, with a split of its own
    # Path names by preference, lowest first; "" is a path that the router computes.
    options: dict[float, At[str]] = field(default_factory=dict)
    flags: Flags = field(default_factory=dict)
    unknown: list[Statement] = field(default_factory=list)

    def add_secondary(self, name: str, line: int) -> None:
        """Adds a path after the primary, whose preference is 0, and those named before."""
        if all(option.value != name for order, option in self.options.items() if order):
            self.options[max(self.options, default=0) + 1] = At(name, line)


@dataclass(slots=True)
class TeLink:
    line: int
    flags: Flags = field(default_factory=dict)
    # In the platform's unit. Without it, the port's speed counts.
    bandwidth: At[int] | None = None
    percent: At[int] | None = None
    # Where the platform has several limits; `bandwidth` is then the lowest.
    pools: dict[str, At[int]] = field(default_factory=dict)


@dataclass(slots=True)
class TeConfig:
    config: RouterConfig
    dialect: "RsvpDialect"
    # The text may lack what came with plan format 2: the plan or the user's templates are older.
    first_format: bool = False
    flags: Flags = field(default_factory=dict)
    ecmp: At[int] | None = None
    links: dict[str, TeLink] = field(default_factory=dict)
    paths: dict[str, ExplicitPath] = field(default_factory=dict)
    tunnels: dict[str, Tunnel] = field(default_factory=dict)

    def link(self, name: str, line: int) -> TeLink:
        return self.links.setdefault(self.config.key(name), TeLink(line))

    def path(self, name: str, line: int) -> ExplicitPath:
        return self.paths.setdefault(name, ExplicitPath(line))

    def tunnel(self, key: str, name: str, line: int) -> Tunnel:
        return self.tunnels.setdefault(key, Tunnel(name, line))

    def can_number_bypasses(self, low: int, high: int) -> bool:
        """Returns whether this range of tunnel ids is valid, and holds no configured tunnel."""
        taken = any(is_number(key) and low <= int(key) <= high for key in self.tunnels)
        return low <= high <= (self.dialect.max_tunnel_id or 0) and not taken

    def draws_traffic(self, tunnel: Tunnel) -> bool:
        """Returns whether the router's routes use the tunnel, as a shortcut or otherwise."""
        shortcut = tunnel.autoroute.value if tunnel.autoroute else self.dialect.autoroute_by_default
        return shortcut or tunnel.other_way_in

    def is_loopback(self, name: str) -> bool:
        router, key = self.config.router, self.config.key
        return name == router.loopback or key(name) == key(router.loopback_interface)


@dataclass(frozen=True, slots=True, kw_only=True)
class Lines:
    """The flags that one job needs. In those for each tail, `{}` stands for its address."""

    router: Words = ()
    head_end: Words = ()
    tail: Words = ()
    tunnel: Words = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class MetricRule:
    """For a platform on which a pair's tunnels differ in metric unless each states one."""

    highest: int
    in_igp: bool  # the IGP adds it to link metrics
    in_format_1: str | None  # what plans of that format wrote


@dataclass(frozen=True, slots=True, kw_only=True)
class RsvpDialect:
    """A platform's reader, units and ranges, and the flags that each job needs."""

    read: Callable[[TeConfig, list[Statement]], None]
    unit_bps: int
    max_bandwidth: int
    max_weight: int | None  # None where the bandwidth is the weight
    max_tunnel_id: int | None  # None where tunnels go by name
    max_name: int
    default_ecmp: int
    default_priority: Words = ("7", "7")
    priority_in_format_1: Words = ("7", "7")
    metric: MetricRule | None = None
    # Whether a tunnel is up, and draws traffic, unless its text says otherwise.
    up_by_default: bool = True
    autoroute_by_default: bool = False
    states_reservable: bool = True
    max_link_bandwidth: int | None = None  # above it, only a percentage can be stated
    bundles: Words = ()  # how the keys of their names start
    router: Words
    shortcuts: Words = ()
    sharing: Words = ()
    router_protection: Words = ()
    link: Words
    link_protection: Words = ()
    tunnel: Words
    # On a tunnel, these make its explicit secondary count, and count before the fallback.
    secondary: Words = ()
    jobs: Mapping[Job, Lines]


def read_targeted_hellos(te: TeConfig, flag: str, words: Words, line: int) -> bool:
    """Records the line if it is `flag`, with or without `from LIST`, and returns whether it is."""
    limited = words[-2:-1] == ("from",) and len(words) > 2
    known = set_flag(te.flags, (flag,), words[:-2] if limited else words, line)
    if known:
        te.config.hello_list = words[-1] if limited and te.flags[flag].value else None
    return known


def set_flag(flags: Flags, known: Words, words: Words, line: int) -> bool:
    """Records the line if it is one of the `known` or its negation, and returns whether it is."""
    negated = words[0] in ("no", "undo")
    text = " ".join(words[negated:])
    if text in known:
        flags[text] = At(not negated, line)
    return text in known

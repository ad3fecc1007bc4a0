"""The inventory document, key by key."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, TypeAdapter, model_validator

from tegen.inventory import fields as kind
from tegen.model.limits import MAX_DELAY_MS
from tegen.model.mode import Mode
from tegen.model.settings import (
    ETHERNET_MTU,
    MAX_EFFORT,
    MAX_HASH_BITS,
    MAX_MTU,
    MAX_STRATA,
    MAX_TUNNEL_ID,
    MIN_EFFORT,
    WEAKEST_PRIORITY,
    Method,
    ObjectiveName,
    Settings,
    Steer,
)
from tegen.model.traffic import Origin

T = TypeVar("T")

_DEFAULT = Settings()
# How YAML spells "nothing here", where a mapping or a list belongs.
_NOTHING = ("", "~", "null")

Entries = Annotated[list[T], BeforeValidator(lambda value: [] if value in _NOTHING else value)]


def _one_or_more(value: object) -> object:
    if value in _NOTHING:
        return []
    return [value] if isinstance(value, str) else value


BgpGroups = Annotated[
    list[kind.BgpGroup], BeforeValidator(_one_or_more, json_schema_input_type=str | list[str])
]
RiskGroups = Annotated[
    list[kind.RiskGroup], BeforeValidator(_one_or_more, json_schema_input_type=str | list[str])
]
Names = Annotated[
    list[kind.Name], BeforeValidator(_one_or_more, json_schema_input_type=str | list[str])
]


def _key(default: Any, description: str, **limits: Any) -> Any:
    return Field(default, description=description, **limits)


def _section(description: str) -> Any:
    return Field({}, description=description, validate_default=True)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
    # The key that a single value stands for, where one may replace the whole mapping.
    shorthand: ClassVar[str | None] = None

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, value: object) -> object:
        if cls.shorthand and value and isinstance(value, str):
            return {cls.shorthand: value}
        return {} if value in _NOTHING else value


class Hash(Section):
    bits: int | None = _key(
        _DEFAULT.hash_bits, "Bits taken from each address.", ge=1, le=MAX_HASH_BITS
    )
    offset: int = _key(_DEFAULT.hash_offset, "Low address bits to pass over.", ge=0, le=31)
    plain: bool = _key(_DEFAULT.hash_plain, "Keep to mod N, even if other shares would do better.")


class TunnelIds(Section):
    first: int = _key(_DEFAULT.first_tunnel_id, "Lowest id to use.", ge=1, le=MAX_TUNNEL_ID)
    last: int = _key(_DEFAULT.last_tunnel_id, "Highest id to use.", ge=1, le=MAX_TUNNEL_ID)


class MaxStretch(Section):
    hops: float | None = _key(None, "Times the pair's fewest hops.", ge=1)
    delay: float | None = _key(None, "Times the pair's lowest delay.", ge=1)


class Replan(Section):
    tolerance: kind.Fraction = _key(
        _DEFAULT.tolerance, "How far the objective may exceed a fresh plan's."
    )
    reservation_threshold: kind.Fraction = _key(
        _DEFAULT.reservation_threshold, "How far a reservation may drift before it changes."
    )


class Te(Section):
    mode: Mode = _key(_DEFAULT.mode, "Multi-topology metrics, or RSVP-TE tunnels.")
    strata: int = _key(_DEFAULT.strata, "LSPs per pair, or topologies.", ge=1, le=MAX_STRATA)
    objective: ObjectiveName = _key(_DEFAULT.objective, "What the plan minimises.")
    method: Method = _key(_DEFAULT.method, "How the plan is found.")
    effort: float = _key(
        _DEFAULT.effort, "Multiplies the refined method's steps.", ge=MIN_EFFORT, le=MAX_EFFORT
    )
    plan_for_failures: bool = _key(
        _DEFAULT.plan_for_failures, "Refined method: also plan for every single failure."
    )
    hash: Hash = _section("mt mode: the address bits that choose a packet's topology.")
    steer: Steer = _key(_DEFAULT.steer, "mt mode: the listed prefixes only, or BGP routes too.")
    rewrite_dscp: bool = _key(_DEFAULT.rewrite_dscp, "mt mode: let routers overwrite DSCP.")
    keychain: kind.Keychain | None = _key(None, "mt mode: your keychain for the topologies' OSPF.")
    merge_lsps: bool = _key(
        _DEFAULT.merge_lsps, "rsvp mode: merge a pair's LSPs that share a path."
    )
    fast_reroute: bool = _key(_DEFAULT.fast_reroute, "rsvp mode: ask for local protection.")
    ldp: bool | None = _key(None, "rsvp mode: keep LDP, and VPNs over it, working across tunnels.")
    multicast: bool | None = _key(None, "rsvp mode: keep multicast RPF on the IGP's paths.")
    priority: int = _key(
        _DEFAULT.priority, "rsvp mode: setup and hold; 0 is strongest.", ge=0, le=WEAKEST_PRIORITY
    )
    soft_preemption: bool = _key(
        _DEFAULT.soft_preemption, "rsvp mode: a preempted LSP gets time to move."
    )
    reservable: kind.Reservable = _key(
        _DEFAULT.reservable, "rsvp mode: the share of each link that LSPs may reserve."
    )
    tunnel_ids: TunnelIds = _section("rsvp mode: the tunnel numbers that tegen may use.")
    max_stretch: MaxStretch = _section("rsvp mode: the longest path allowed, by one measure.")
    replan: Replan = _section("With --from: what is worth a change.")


class Waivers(Section):
    overload: kind.Reason | None = _key(None, "Why a link may be overloaded.")
    max_utilisation: kind.Reason | None = _key(None, "Why this limit may be passed.")
    max_failure_utilisation: kind.Reason | None = _key(None, "Why this limit may be passed.")
    max_gap: kind.Reason | None = _key(None, "Why this limit may be passed.")
    max_lsps_per_router: kind.Reason | None = _key(None, "Why this limit may be passed.")
    max_routers_touched: kind.Reason | None = _key(None, "Why this limit may be passed.")


class PolicyEntry(Section):
    max_utilisation: kind.Utilisation | None = _key(None, "The limit for the busiest link.")
    max_failure_utilisation: kind.Utilisation | None = _key(
        None, "The limit for the busiest link after any single failure."
    )
    max_gap: kind.Fraction | None = _key(None, "How far the objective may exceed the optimum.")
    max_lsps_per_router: int | None = _key(None, "The most LSPs that one router may head.", ge=0)
    max_routers_touched: int | None = _key(None, "With --from: the most that may change.", ge=0)
    waive: Waivers = _section("Gates that let a breach through, each with a reason for the review.")


class Defaults(Section):
    platform: kind.Name = _key("junos", "For routers that name no platform.")
    metric: kind.Metric = _key(10, "For links that give no metric.")
    capacity: kind.Capacity | None = _key(None, "For links that give no capacity.")


class Isis(Section):
    area: kind.Area = _key("49.0001", "The area of every NET that tegen derives.")
    process: kind.Name | None = _key(None, "The IS-IS process; by default each platform's own.")
    level: int = _key(2, "The level that the backbone runs.", ge=1, le=2)


class Bgp(Section):
    asn: kind.Asn | None = _key(None, "The AS number of your routers' BGP.")
    core_mtu: int | None = _key(
        None, "The smallest MTU of any link's ports.", ge=ETHERNET_MTU, le=MAX_MTU
    )
    community: kind.RouteTarget | None = _key(None, "Junos: your mark on routes with one exit.")
    groups: BgpGroups = _key([], "Junos: the names of your iBGP groups.")


class Pools(Section):
    model_config = ConfigDict(validate_default=True)

    loopbacks: kind.Prefix = _key("10.255.0.0/16", "One address for each router without one.")
    links: kind.Prefix = _key("10.254.0.0/16", "A /31 for each link without addresses.")
    customers: kind.Prefix = _key("10.128.0.0/12", "mt mode: a /24 for each bare edge router.")
    exits: kind.Prefix = _key("169.254.64.0/18", "steer: bgp: an unused address for each exit.")


class EdgeInterfaceEntry(Section):
    shorthand = "name"

    name: kind.Name = _key(..., "The interface's name on the router.")
    address: kind.InterfaceAddress | None = _key(None, "Its address, with the prefix length.")


class PrefixEntry(Section):
    shorthand = "prefix"

    prefix: kind.Prefix = _key(..., "A customer destination.")
    via: kind.Address | None = _key(None, "The next hop, unless the prefix is connected.")
    interface: kind.Name | None = _key(None, "The edge interface that leads to it.")


class RouterEntry(Section):
    loopback: kind.Loopback | None = _key(None, "The router id and tunnel end point.")
    loopback_interface: kind.Name | None = _key(None, "The interface that holds the loopback.")
    platform: kind.Name | None = _key(None, "The router's operating system.")
    net: kind.Net | None = _key(None, "The IS-IS NET; by default derived from the loopback.")
    isis_process: kind.Name | None = _key(None, "Its IS-IS process, in place of isis.process.")
    role: Literal["edge", "transit"] = _key("edge", "A transit router only carries traffic.")
    bgp_groups: BgpGroups = _key([], "Junos: its iBGP groups, in place of bgp.groups.")
    stub: bool = _key(False, "Plan no other router's traffic through it.")
    drained: bool = _key(False, "As stub, and set its overload bit: for maintenance.")
    label: kind.Label = _key("", "A name for reports; it never reaches a config.")
    latitude: float | None = _key(None, "Degrees north.", ge=-90, le=90)
    longitude: float | None = _key(None, "Degrees east.", ge=-180, le=180)
    edge_interfaces: Entries[EdgeInterfaceEntry] = _key([], "Where customer traffic enters.")
    prefixes: Entries[PrefixEntry] = _key([], "Customer destinations behind this router.")


class LinkEntry(Section):
    a: kind.Name = _key(..., "The router at one end.")
    b: kind.Name = _key(..., "The router at the other end.")
    capacity: kind.Capacity | None = _key(None, "The speed in each direction, such as 100G.")
    capacity_ba: kind.Capacity | None = _key(None, "The speed from b to a, if it differs.")
    metric: kind.Metric | None = _key(None, "Today's IGP metric in each direction.")
    metric_ba: kind.Metric | None = _key(None, "The metric from b to a, if it differs.")
    delay_ms: float | None = _key(None, "The one-way delay in milliseconds.", ge=0, le=MAX_DELAY_MS)
    subnet: kind.Subnet | None = _key(None, "a has its first usable address, b the next.")
    a_address: kind.InterfaceAddress | None = _key(None, "a's address, with the prefix length.")
    b_address: kind.InterfaceAddress | None = _key(None, "b's address, with the prefix length.")
    a_interface: kind.Name | None = _key(None, "The interface on a.")
    b_interface: kind.Name | None = _key(None, "The interface on b.")
    members: Entries[kind.Capacity] = _key([], "A bundle's member speeds, which add up.")
    srlg: RiskGroups = _key([], "The shared-risk groups that the link fails with.")
    drained: bool = _key(False, "Keep the link up but plan no traffic on it.")
    description: kind.ConfigText = _key("", "Text for the interfaces at both ends.")


class PairEntry(Section):
    a: Names = _key([], "The edge routers at one end, by name or by a pattern such as pe*.")
    b: Names = _key([], "The edge routers at the other end.")
    one_way: bool = _key(False, "The rule holds from a to b only.")
    max_delay_ms: float | None = _key(None, "The most that a path's link delays add up to.", ge=0)
    avoid: Names = _key([], "Links, shared-risk groups and routers to keep off.")
    path: Names = _key([], "The routers or links to follow, from a to b.")
    tunnels: bool = _key(True, "False gives these pairs no tunnels: they follow the IGP.")


class ForeignEntry(Section):
    name: kind.Label = _key("", "What it is, for reviews.")
    link: kind.Name | None = _key(None, "The link that it is on; write a>b for one direction.")
    a: kind.Name | None = _key(None, "In place of link: the router where it starts.")
    b: kind.Name | None = _key(None, "The router where it ends.")
    path: Names = _key([], "The routers or links that it follows, from a to b.")
    one_way: bool = _key(False, "It flows from a to b only.")
    load: kind.Rate | None = _key(None, "Its traffic in each direction; by default, reserved.")
    reserved: kind.Rate = _key(0, "The bandwidth that it reserves with RSVP.")


class TableEntry(Section):
    shorthand = "file"

    file: kind.Name | None = _key(None, "A CSV, TSV or xlsx file, relative to the inventory.")
    unit: kind.Unit | None = _key(None, "The unit of bare numbers, such as Mbps.")
    decimal: kind.DecimalMark | None = _key(None, "The decimal mark: point or comma.")
    sheet: kind.Name | None = _key(None, "The workbook's sheet to read.")
    encoding: kind.Encoding | None = _key(None, "A text file's encoding, such as cp1250.")


class TrafficEntry(TableEntry):
    interval: kind.Interval | None = _key(None, "The time that a count of bytes covers: 5min.")
    origin: Origin | None = _key(None, "Whether its rates are given, estimated or synthetic.")


def _one_or_several(entry: type[Section], entries: type[Sequence[Section]]) -> BeforeValidator:
    """Validates the form that is written: a union would report the faults of both."""

    def validate(value: object) -> object:
        if isinstance(value, list):
            return TypeAdapter(entries).validate_python(value)
        return entry.model_validate(value)

    return BeforeValidator(validate)


TrafficEntries = Annotated[
    TrafficEntry | list[TrafficEntry], _one_or_several(TrafficEntry, list[TrafficEntry])
]
CounterEntries = Annotated[
    TableEntry | list[TableEntry], _one_or_several(TableEntry, list[TableEntry])
]


class Document(Section):
    """A tegen inventory."""

    # Checked after the schema, so that their absence hides no other error.
    model_config = ConfigDict(json_schema_extra={"required": ["routers", "links"]})

    version: Literal["1"] = _key("1", "The inventory format.")
    name: kind.ConfigText = _key("network", "The network's name.")
    underlay: bool = _key(True, "Also configure addresses and base IS-IS; false if they are live.")
    templates: kind.Name | None = _key(None, "Your own templates, relative to the inventory.")
    te: Te = _section("What to compute.")
    policy: PolicyEntry = _section("Limits that a plan must keep to be written.")
    defaults: Defaults = _section("Values for routers and links that leave them out.")
    isis: Isis = _section("The base IGP.")
    bgp: Bgp = _section("Your BGP, for te.steer: bgp.")
    pools: Pools = _section("Where addresses that are left out come from.")
    routers: dict[str, RouterEntry] = _key({}, "Routers by name.")
    links: Entries[LinkEntry] = _key([], "Point-to-point links.")
    pairs: Entries[PairEntry] = _key([], "rsvp mode: rules for the paths between chosen routers.")
    foreign: Entries[ForeignEntry] = _key([], "Load and reservations that are not tegen's.")
    traffic: TrafficEntries = _section("The traffic file and how to read it, or a list of them.")
    counters: CounterEntries = _section("Interface rates to plan from, in place of traffic.")

"""The adjacencies that the text forms in each topology, and shortest paths over them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from ipaddress import IPv4Network
from typing import NamedTuple

from tegen.model.network import Arc
from tegen.model.plan import Plan
from tegen.verify.mt.readback import BASE, Member, MtRouter, Route, Table, topology_name
from tegen.verify.mt.shortest import Adjacency, Hop, Node, ShortestPaths
from tegen.verify.readback import parse_prefix


class Lookup(NamedTuple):
    """What `table` does with a destination: a route of its own, next hops, or neither."""

    table: str
    route: Route | None
    hops: Sequence[Hop]


# For one prefix: the tables that pass it on, their own routes, and one table's next hops.
_Source = tuple[Collection[Node], Mapping[Node, Route], Mapping[str, Sequence[Hop]]]


def _same_subnet(near: Member, far: Member) -> bool:
    a, b = near.address, far.address
    return a is not None and b is not None and a.network == b.network and a.ip != b.ip


def _is_overloaded(plan: Plan, router: MtRouter) -> bool:
    """Where the text is not the whole config, the underlay is taken to be as planned."""
    config = router.config
    if config.isis.overload:
        return config.isis.overload.value
    return config.router.drained and not (plan.network.underlay or config.whole)


class Routing:
    """Computes shortest paths in every topology.

    A link's ends join by tag and not by name, so one wrong id can join two topologies.
    """

    def __init__(self, plan: Plan, routers: Mapping[str, MtRouter], up: Collection[str]) -> None:
        self._routers = routers
        self._overloaded = {(name, BASE) for name, r in routers.items() if _is_overloaded(plan, r)}
        self._adjacencies: list[Adjacency] = []
        for arc in plan.network.arcs:
            far = {m.tag.value: (node, m) for node, m in self._ends(arc, "far", up)}
            for node, member in self._ends(arc, "near", up):
                target, other = far.get(member.tag.value, (None, None))
                if target and other and _same_subnet(member, other):
                    hop, metric = Hop(arc.id, arc.target, other.device), max(member.metric.value, 1)
                    self._adjacencies.append(Adjacency(node, target, metric, hop))
        # The tables that have an adjacency with one of another name are routed together.
        self._joined = frozenset(t for a in self._adjacencies for t in {a.near[1]} ^ {a.far[1]})
        self._origins: defaultdict[IPv4Network, list[Node]] = defaultdict(list)
        self.own_routes: defaultdict[IPv4Network, dict[Node, Route]] = defaultdict(dict)
        self.holes: defaultdict[IPv4Network, set[Node]] = defaultdict(set)
        for name, router in routers.items():
            for table_name, table in router.tables.items():
                for prefix in table.holes:
                    self.holes[prefix].add((name, table_name))
                for prefix, route in table.routes.items():
                    self.own_routes[prefix][name, table_name] = route
                    if route.advertised:
                        self._origins[prefix].append((name, table_name))
        self._paths: dict[frozenset[str], ShortestPaths] = {}
        self._hops: dict[tuple[tuple[Node, ...], str], dict[str, list[Hop]]] = {}

    def _ends(self, arc: Arc, side: str, up: Collection[str]) -> list[tuple[Node, Member]]:
        end = arc.near if side == "near" else arc.far
        router = self._routers[end.router]
        key = router.config.key(end.interface)
        return [
            ((end.router, name), member)
            for name, table in router.tables.items()
            if (member := table.members.get(key)) and not member.fault
            if arc.id in up or not table.on_base_adjacencies
        ]

    def next_hops(self, prefix: IPv4Network, table: str) -> Mapping[str, Sequence[Hop]]:
        """Returns each router's next hops in a table, to the nearest that advertise the prefix."""
        tables = self._joined if table in self._joined else frozenset([table])
        origins = tuple(node for node in self._origins.get(prefix, ()) if node[1] in tables)
        if origins and (origins, table) not in self._hops:
            if tables not in self._paths:
                adjacencies = [each for each in self._adjacencies if each.near[1] in tables]
                self._paths[tables] = ShortestPaths(adjacencies, self._overloaded)
            self._hops[origins, table] = self._paths[tables].towards(origins, table)
        return self._hops.get((origins, table), {})

    def forwarding(self, prefixes: Sequence[IPv4Network]) -> "Forwarding":
        return Forwarding(self, self._routers, prefixes)


class Forwarding:
    """Every table's answer for the addresses that lie in just these prefixes, longest first."""

    def __init__(
        self, routing: Routing, routers: Mapping[str, MtRouter], prefixes: Sequence[IPv4Network]
    ) -> None:
        self._routing, self._routers, self._prefixes = routing, routers, prefixes
        self._sources: dict[str, list[_Source]] = {}

    def _in_table(self, name: str) -> list[_Source]:
        if name not in self._sources:
            holes, own = self._routing.holes, self._routing.own_routes
            self._sources[name] = [
                (holes.get(p, ()), own.get(p, {}), self._routing.next_hops(p, name))
                for p in self._prefixes
            ]
        return self._sources[name]

    def learnt(self, name: str) -> dict[str, Sequence[Hop]]:
        """Returns the next hops of the routers for which the longest prefix's IGP route decides."""
        found: dict[str, Sequence[Hop]] = {}
        for holes, own, learnt in self._in_table(name)[:1]:
            found |= learnt
            for router, table in (*holes, *own):
                if table == name:
                    found.pop(router, None)
        return found

    def lookup(self, router: str, name: str) -> Lookup:
        node = router, name
        for holes, own, learnt in self._in_table(name):
            if node in holes:
                break
            if route := own.get(node):
                return Lookup(name, route, ())
            if hops := learnt.get(router):
                return Lookup(name, None, hops)
        table = self._routers[router].tables.get(name)
        if table and table.fallback:
            return self.lookup(router, table.fallback)
        return Lookup(name, None, ())


def check_topologies(plan: Plan, routers: Mapping[str, MtRouter]) -> None:
    """Checks that each stratum is a topology on every link, with its metrics and prefixes."""
    for router in routers.values():
        _check_prefixes(router, BASE)
        for template, fault in router.lacks.items():
            if plan.format > 1 and not any(name.endswith(template) for name in plan.templates):
                router.config.report("missing", fault)
        if plan.settings.keychain:
            _check_keychain(router, plan.settings.keychain)
    for index, stratum in enumerate(plan.strata):
        name = topology_name(index)
        tables = {key: r.tables[name] for key, r in routers.items() if name in r.tables}
        tags = Counter(m.tag.value for table in tables.values() for m in table.members.values())
        for key, router in routers.items():
            if key not in tables:
                if router.config.file:
                    router.config.report("topology", f"{key} has no topology {name}")
                continue
            _check_prefixes(router, name)
            for port, arc in router.arcs.items():
                far_port = routers[arc.target].config.key(arc.far.interface)
                far = tables[arc.target].members.get(far_port) if arc.target in tables else None
                if member := _member(router, name, tables[key], port):
                    _check_metric(router, name, arc, member, stratum.metrics[arc.id])
                    if far and not far.fault:
                        _check_ends(router, f"{arc.id} is down in {name}", member, far, tags)


def _check_keychain(router: MtRouter, planned: str) -> None:
    for port, (found, line) in router.keychains.items():
        if port in router.arcs and found != planned:
            has = f"keychain {found}" if found else "no keychain"
            message = f"{router.name_of(port)} has {has}; the plan has {planned}"
            router.config.report("topology", message, line)


def _check_prefixes(router: MtRouter, name: str) -> None:
    """Reports customer prefixes that the router does not advertise in this table.

    The walk would miss them where a topology falls back to base, as the packet still arrives.
    """
    table = router.tables[name]
    # On Junos, base is the routes of two protocols.
    second = router.tables[table.fallback].routes if name == BASE and table.fallback else {}
    for prefix in router.planned.prefixes:
        block = parse_prefix(prefix.prefix)
        route, other = table.routes.get(block), second.get(block)
        meant = name == BASE or router.steers(prefix.prefix)
        # Where the base table picks what is steered, a topology's other routes are never used.
        matters = meant or not router.dialect.marked_only
        if matters and any(each and each.advertised for each in (route, other)) != meant:
            does = "does not advertise" if meant else "must not advertise"
            message = f"{router.planned.name} {does} {prefix.prefix} in {name}"
            router.config.report("topology", message, (route and route.line) or table.line)


def _member(router: MtRouter, name: str, table: Table, port: str) -> Member | None:
    member = table.members.get(port)
    if member is None:
        message = f"{router.name_of(port)} is not in topology {name}"
        router.config.report("topology", message, router.line_of(port) or table.line)
    elif member.fault:
        router.config.report("topology", *member.fault)
        return None
    return member


def _check_metric(router: MtRouter, name: str, arc: Arc, member: Member, planned: int) -> None:
    found, line = member.metric
    if found != planned:
        message = f"{arc.id} has metric {found} in {name}; the plan has {planned}"
        router.config.report("metric", message, line)


def _check_ends(router: MtRouter, down: str, near: Member, far: Member, tags: Counter[str]) -> None:
    ours, theirs = near.tag.value, far.tag.value
    # The end that agrees with the rest of the network is not the one to mend.
    if ours != theirs and tags[ours] <= tags[theirs]:
        message = f"{down}: this end has {ours}, and the other {theirs}"
        router.config.report("topology", message, near.tag.line)
    elif near.address and far.address and not _same_subnet(near, far):
        message = f"{down}: {near.address} and {far.address} are not neighbours on a subnet"
        router.config.report("topology", message, near.metric.line)

"""Follows every class of packet to every destination, classifying it again at each hop.

Nothing here asks what the plan's hash is, so loops and black holes are judged truly even
where the routers disagree with it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from ipaddress import IPv4Network
from itertools import pairwise
from typing import NamedTuple

from tegen.model.plan import Plan
from tegen.model.progress import SILENT, Progress, tracked
from tegen.verify.findings import Kind
from tegen.verify.mt.classifiers import Classifiers
from tegen.verify.mt.packets import Packet, PacketSet
from tegen.verify.mt.readback import BASE, DISCARD, Ingress, MtRouter, Route
from tegen.verify.mt.routing import Forwarding, Routing
from tegen.verify.mt.shortest import Hop
from tegen.verify.readback import parse_prefix


class _Egress(NamedTuple):
    """Where the plan has a destination leave the network."""

    router: str
    port: str
    via: str | None


class _State(NamedTuple):
    """A packet that a router has classified."""

    router: str
    table: str
    dscp: int


class _PacketClass:
    """A set of packets that no classifier tells apart."""

    def __init__(self, classifiers: Classifiers, packets: PacketSet) -> None:
        self.packets, self._classifiers = packets, classifiers
        self._sample = classifiers.packets.example(packets)
        self.arrive = cache(self._arrive)

    def _arrive(self, router: str, device: str, dscp: int) -> _State:
        kind = self._classifiers.kind(router, device)
        return _State(router, *self._classifiers.choose(kind, dscp, self._sample))


def walk_all(
    plan: Plan,
    routers: Mapping[str, MtRouter],
    routing: Routing,
    classifiers: Classifiers,
    undeclared: PacketSet,
    progress: Progress = SILENT,
) -> None:
    """Walks from every edge port to every prefix, and from every router to every loopback.

    Where BGP routes are steered, any `undeclared` packet may also be on its way to any exit.
    """
    packets, reported = classifiers.packets, set[object]()
    egresses = _egresses(plan, routers)
    ports = [(name, p) for name, router in routers.items() for p in router.edges if router.is_up(p)]
    entries = {
        each: {
            each.arrive(*port, dscp): (port[1], dscp)
            for port in ports
            for dscp in classifiers.dscps
        }
        for each in (_PacketClass(classifiers, atom) for atom in classifiers.atoms())
    }
    from_routers = {_State(name, BASE, 0): ("", 0) for name in routers}
    edges = plan.network.edge_routers if plan.settings.steers_bgp else ()
    exits = {parse_prefix(router.loopback) for router in edges}
    regions = list(_regions({*egresses, *routing.own_routes, *routing.holes}))
    for prefixes, inner in tracked(regions, "following packets", progress):
        homes = next((egresses[prefix] for prefix in prefixes if prefix in egresses), None)
        if homes is None:
            continue
        region = packets.subtract(packets.towards(prefixes[:1]), packets.towards(inner))
        forwarding = routing.forwarding(prefixes)
        own = from_routers if homes[0].port == routers[homes[0].router].loopback else {}
        for part, more in ((region, own), *([(undeclared, {})] if prefixes[0] in exits else [])):
            for each, starts in entries.items():
                if common := packets.intersect(each.packets, part):
                    packet = packets.example(common)
                    walk = _Walk(routers, classifiers, each, forwarding, homes, packet)
                    walk.run(more | starts, reported)


def _egresses(plan: Plan, routers: Mapping[str, MtRouter]) -> dict[IPv4Network, list[_Egress]]:
    egresses = {}
    for router in plan.network.routers:
        name, key = router.name, routers[router.name].config.key
        egresses[parse_prefix(router.loopback)] = [_Egress(name, routers[name].loopback, None)]
        for each in router.prefixes:
            homes = egresses.setdefault(parse_prefix(each.prefix), [])
            homes.append(_Egress(name, key(each.interface), each.via))
    return egresses


def _regions(prefixes: set[IPv4Network]) -> Iterator[tuple[list[IPv4Network], list[IPv4Network]]]:
    """Yields each prefix with those around it, longest first, and then those inside it."""
    chains: list[list[IPv4Network]] = []
    inner = defaultdict(list)
    around: list[IPv4Network] = []
    for prefix in sorted(prefixes):
        around = [prefix, *(other for other in around if prefix.subnet_of(other))]
        chains.append(around)
        if around[1:]:
            inner[around[1]].append(prefix)
    return ((chain, inner[chain[0]]) for chain in chains)


class _Walk:
    """A depth-first search along every equal-cost next hop."""

    def __init__(
        self,
        routers: Mapping[str, MtRouter],
        classifiers: Classifiers,
        packet_class: _PacketClass,
        forwarding: Forwarding,
        homes: Sequence[_Egress],
        packet: Packet,
    ) -> None:
        self._routers, self._classifiers, self._class = routers, classifiers, packet_class
        self._forwarding, self._learnt, self._packet = forwarding, cache(forwarding.learnt), packet
        self._homes, self._egress = homes, homes[0]
        # The walk so far: each state with the device and DSCP that the packet came in with.
        self._path: dict[_State, tuple[str, int]] = {}
        self._reported: set[object] = set()

    def run(self, starts: Mapping[_State, tuple[str, int]], reported: set[object]) -> None:
        self._reported, path, arrive = reported, self._path, self._class.arrive
        seen: set[_State] = set()
        for start, entry in starts.items():
            if start in seen:
                continue
            seen.add(start)
            path[start] = entry
            stack = [(start.dscp, iter(self._next_hops(start)))]
            while stack:
                dscp, hops = stack[-1]
                for hop in hops:
                    state = arrive(hop.router, device := hop.device, dscp)
                    if state not in seen:
                        seen.add(state)
                        path[state] = device, dscp
                        stack.append((state.dscp, iter(self._next_hops(state))))
                        break
                    if state in path:
                        self._report_loop(state, device, dscp)
                else:
                    stack.pop()
                    path.popitem()

    def _next_hops(self, state: _State) -> Sequence[Hop]:
        name = state.router
        router, egress = self._routers[name], self._egress
        hops = self._learnt(state.table).get(name)
        if hops and (router.forwards is None or router.forwards.value):
            return hops
        _, route, hops = self._forwarding.lookup(name, state.table)
        to_itself = route is not None and route.port == router.loopback
        if router.forwards and not router.forwards.value and not to_itself:
            self._report_drop(state, "does not forward IPv4", router.forwards.line)
        elif hops:
            return hops
        elif route:
            return self._follow(state, route)
        elif state.table in router.tables:
            # A prefix that is not advertised is missed everywhere: blame its own router, once.
            _, at_egress, _ = self._forwarding.lookup(egress.router, state.table)
            if at_egress and at_egress.advertised:
                self._report_drop(state, "has no route", router.tables[state.table].line)
            else:
                self._report_unadvertised(state, at_egress)
        else:
            fate = "discards it" if state.table == DISCARD else f"has no topology {state.table}"
            self._report_drop(state, fate, self._rule_line(name, *self._path[state]))
        return ()

    def _follow(self, state: _State, route: Route) -> Sequence[Hop]:
        router = self._routers[state.router]
        if arc := router.arcs.get(route.port):
            device = self._routers[arc.target].config.key(arc.far.interface)
            return [Hop(arc.id, arc.target, device)]
        if (state.router, route.port, route.via) not in self._homes:
            way = " via ".join(filter(None, (router.name_of(route.port), route.via)))
            fate = f"sends it to {way}, which is not the planned way out" if way else "discards it"
            self._report_drop(state, fate, route.line)
        return ()

    def _report_unadvertised(self, state: _State, route: Route | None) -> None:
        egress = self._routers[self._egress.router]
        table = egress.tables.get(state.table)
        line = table.line if table else None
        fault = "does not advertise its route" if route else "has none of its own"
        ending = f"{state.router} has no route, as {self._egress.router} {fault} in {state.table}"
        key = self._egress, state.table
        self._report("black-hole", key, egress, ending, (route and route.line) or line)

    def _report_drop(self, state: _State, fate: str, line: int | None) -> None:
        key = state.router, state.table, fate
        self._report("black-hole", key, self._routers[state.router], f"{state.router} {fate}", line)

    def _report_loop(self, again: _State, device: str, dscp: int) -> None:
        states = list(self._path)
        cycle = states[states.index(again) :]
        # Point at a router that changes the table: without one there is seldom a loop.
        changes = (b for a, b in pairwise(cycle) if a.table != b.table)
        switching = next(changes, again)
        entry = (device, dscp) if switching == again else self._path[switching]
        line = self._rule_line(switching.router, *entry)
        key = frozenset(state.router for state in cycle)
        ending = f"it is back at {again.router} ({again.table})"
        self._report("loop", key, self._routers[switching.router], ending, line)

    def _rule_line(self, name: str, device: str, dscp: int) -> int | None:
        router = self._routers[name]
        ingress = router.ingress.get(device, Ingress())
        return self._classifiers.deciding_line(ingress, dscp, self._packet) or router.line_of(
            device
        )

    def _report(
        self, kind: Kind, key: object, router: MtRouter, ending: str, line: int | None
    ) -> None:
        if key not in self._reported:
            self._reported.add(key)
            _, dscp = next(iter(self._path.values()))
            steps = " > ".join(f"{state.router} ({state.table})" for state in self._path)
            marked = f" with DSCP {dscp}" if dscp else ""
            message = f"a packet from {self._packet}{marked} goes {steps}, and then {ending}"
            router.config.report(kind, message, line)

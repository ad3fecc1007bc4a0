"""A running lab: routers to configure, links to fail, and packets to count."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Self

from tegen.lab.bgp.checks import run_checks
from tegen.lab.bgp.sessions import Sessions
from tegen.lab.convergence import (
    base_next_hops,
    bgp_next_hops,
    planned_next_hops,
    wait_for_convergence,
)
from tegen.lab.counters import hash_afresh, read_counts, start_counting
from tegen.lab.customers import Customers
from tegen.lab.flows import Forecast, choose_probes, forecasts
from tegen.lab.hosts import Hosts, Parcel
from tegen.lab.kernel import needs_stand_in
from tegen.lab.limits import DEFAULT_FLOWS, DEFAULT_TIMEOUT
from tegen.lab.node import Node
from tegen.lab.results import LinkCount, Measurement
from tegen.lab.routing import Routing
from tegen.lab.stand_in.cables import Cables
from tegen.lab.stand_in.node import StandInNode
from tegen.lab.sysctls import load_sysctls
from tegen.lab.underlay import live_ports
from tegen.model.errors import InputError, Problem, suggest
from tegen.model.flowhash import FlowHash
from tegen.model.network import Link, Network
from tegen.model.plan import Plan
from tegen.model.progress import SILENT, Progress

# In the order of loading.
EXTENSIONS = ("interfaces", "sysctl.conf", "frr.conf", "nft")
_BGP_ORDER = ("interfaces", "sysctl.conf", "nft", "frr.conf")


def find_link(network: Network, name: str) -> Link:
    """Finds a link by its id, with either end first, or by the id of one of its directions."""
    if arc := network.arc_by_id.get(name.replace("~", ">")):
        return arc.link
    raise InputError(Problem(f"no link '{name}'", suggest(name, (k.id for k in network.links))))


class Lab:
    """A context that cables the network of `plan`, with no config, and removes it on leaving.

    `converge` and `measure` take any plan for the same ports. Its strata are the VRFs s1, s2
    and so on, unless `vrfs` names them. `stand_in` replaces VRFs and VLANs even where the kernel
    has them.
    """

    def __init__(self, plan: Plan, progress: Progress = SILENT, *, stand_in: bool = False) -> None:
        self.stand_in = stand_in or needs_stand_in(plan)
        self.plan = plan
        self.nodes: dict[str, Node] = {}
        self.sessions = Sessions(plan) if plan.settings.steers_bgp else None
        self._progress = progress
        self._started: set[str] = set()
        self._failed: set[str] = set()
        self._restored: set[str] = set()

    def __enter__(self) -> Self:
        network = self.plan.network
        with ExitStack() as stack:
            cables = stack.enter_context(closing(Cables(network))) if self.stand_in else None
            self._hosts = stack.enter_context(closing(Hosts()))
            for router in network.routers:
                self._progress("wiring", len(self.nodes) / len(network.routers))
                node = StandInNode(router.name, cables) if cables else Node(router.name)
                self.nodes[router.name] = stack.enter_context(closing(node))
                for port in router.edge_interfaces:
                    self._hosts.attach(node, port.name)
            for link in network.links:
                self._connect(link)
            for router in () if network.underlay else network.routers:
                ports = live_ports(network, router, self.plan.settings.core_mtu)
                if problems := self.load(router.name, "interfaces", ports):
                    raise InputError(problems)
            if self.sessions:
                stack.callback(self.sessions.close)
                for node in self.nodes.values():
                    node.daemons.names += ("bgpd",)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def boot(self, configs: dict[str, str], timeout: float = DEFAULT_TIMEOUT) -> list[Problem]:
        """Loads every router's four files, given by file name, and the BGP that they add to."""
        order = _BGP_ORDER if self.sessions else EXTENSIONS
        steps = [(r, extension) for extension in order for r in self.plan.network.routers]
        problems = []
        for done, (router, extension) in enumerate(steps):
            self._progress("loading configs", done / len(steps))
            if self.sessions and extension == "frr.conf":
                problems += self.load(router.name, "interfaces", self.sessions.interfaces(router))
                problems += self.load(router.name, extension, self.sessions.frr_conf(router))
            problems += self.load(router.name, extension, configs[f"{router.name}.{extension}"])
        if self.sessions:
            self._hosts.take_addresses(self._customers(self.plan))
            problems += self.sessions.connect(self._hosts, timeout)
        return problems

    def load(self, router: str, extension: str, text: str) -> list[Problem]:
        """Applies a file, or a fragment in its syntax, and returns what was refused."""
        node, file = self.nodes[router], f"{router}.{extension}"
        match extension:
            case "interfaces":
                problems = node.load_interfaces(text, file)
                for arc in self.plan.network.arcs_from[router]:
                    if arc.link.id in self._failed:  # the file may have set it up
                        node.set_port(arc.near.interface, up=False)
                return problems
            case "sysctl.conf":
                return load_sysctls(node, text, file)
            case "frr.conf":
                self._start(node)
                errors = node.daemons.configure(text)
            case "nft":
                done = node.global_ns.run("nft", "-f", "-", text=text)
                said = done.stdout.replace("/dev/stdin:", "line ").splitlines()
                errors = (said or ["nft failed"]) if done.returncode else []
            case _:
                raise ValueError(f"the lab cannot load .{extension} files")
        return [Problem("\n  ".join(errors), file=file)] if errors else []

    def fail_link(self, name: str) -> None:
        link = find_link(self.plan.network, name)
        self._failed.add(link.id)
        self._set_link(link, up=False)

    def restore_link(self, name: str) -> None:
        link = find_link(self.plan.network, name)
        self._failed.discard(link.id)
        self._restored.add(link.id)
        self._set_link(link, up=True)

    def converge(
        self,
        plan: Plan | None = None,
        *,
        timeout: float = DEFAULT_TIMEOUT,
        vrfs: Sequence[str] = (),
    ) -> list[Problem]:
        """Waits until LSPs and routes stop changing; longer if they are not those of `plan`.

        Returns a failure to settle, or the base topology's wrong routes: no flow tries those.
        """
        plan = plan or self.plan
        self._progress("waiting for IS-IS", 0)
        for node in self.nodes.values():
            self._start(node)
        customers, routing = self._customers(plan), Routing(plan, self._failed)
        strata = planned_next_hops(plan, customers, routing, _strata(plan, vrfs))
        base = base_next_hops(plan, routing) if plan.network.underlay or self.sessions else {}
        base |= bgp_next_hops(plan, customers, routing)
        return wait_for_convergence(self.nodes.values(), strata, base, timeout)

    def measure(
        self, plan: Plan | None = None, *, flows: int = DEFAULT_FLOWS, vrfs: Sequence[str] = ()
    ) -> Measurement:
        """Sends flows between all edge routers, and holds the counts against `plan`."""
        plan = plan or self.plan
        network, sessions = plan.network, self.sessions
        customers, routing = self._customers(plan), Routing(plan, self._failed)
        topologies = _strata(plan, vrfs) | ({"": routing.base} if customers.unsteered else {})
        probes = choose_probes(plan, customers, routing, flows)
        self._hosts.take_addresses(customers)
        for name, node in self.nodes.items():
            ports = [arc.near.interface for arc in self.plan.network.arcs_from[name]]
            start_counting(node, ports, topologies)
            if sessions:
                hash_afresh(node.global_ns)
        arrived = self._hosts.exchange(list(map(Parcel.of, probes)), self._progress)
        measurement = Measurement(
            failed=tuple(sorted(self._failed)),
            sent=sum(probe.flows for probe in probes),
            delivered=arrived["delivered"],
            unroutable=sum(probe.flows for probe in probes if not probe.origins),
            buckets=len(network.edge_routers) * len(FlowHash.of(plan.settings).buckets),
            buckets_tested=len({(p.router, p.source.bits, p.target.bits) for p in probes}),
            counts=tuple(self._compare(network, topologies, forecasts(probes, routing))),
            restored=tuple(sorted(self._restored - self._failed)),
            misrouted=arrived["misrouted"],
        )
        if not sessions:
            return measurement
        checks = run_checks(plan, self._hosts, probes, customers, sessions.announcements)
        return replace(measurement, withdrawn=tuple(sessions.withdrawn), checks=tuple(checks))

    def _customers(self, plan: Plan) -> Customers:
        return Customers(plan, self.sessions.announcements.current() if self.sessions else ())

    def _compare(
        self, network: Network, topologies: dict[str, int], planned: dict[tuple[str, int], Forecast]
    ) -> Iterator[LinkCount]:
        counts = {name: read_counts(node) for name, node in self.nodes.items()}
        for arc in network.arcs:
            here = counts.get(arc.source, {})
            seen = {vrf: each for (port, vrf), each in here.items() if port == arc.near.interface}
            for vrf, topology in topologies.items():
                forecast = planned.get((arc.id, topology), Forecast())
                yield LinkCount.judge(arc.id, vrf or "base", forecast, seen.pop(vrf, Counter()))
            for vrf, unplanned in seen.items():
                if unplanned.total():
                    yield LinkCount.judge(arc.id, vrf or "base", Forecast(), unplanned)

    def _start(self, node: Node) -> None:
        """Starts FRR once. Call it late, so that FRR finds its VRFs and interfaces in place."""
        if node.name not in self._started:
            self._started.add(node.name)
            node.start()

    def _connect(self, link: Link) -> None:
        near, far = (self.nodes[end.router].global_ns for end in (link.a, link.b))
        peer = f"name {link.b.interface} netns {far.path}"
        near.ip(f"link add name {link.a.interface} type veth peer {peer}")

    def _set_link(self, link: Link, *, up: bool) -> None:
        for end in (link.a, link.b):
            self.nodes[end.router].set_port(end.interface, up=up)


def _strata(plan: Plan, vrfs: Sequence[str]) -> dict[str, int]:
    names = vrfs or [f"s{number}" for number in range(1, len(plan.strata) + 1)]
    return {name: stratum for stratum, name in enumerate(names)}

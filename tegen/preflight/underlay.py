"""Where the inventory disagrees with the routers' ports, addresses and base IS-IS."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from ipaddress import IPv4Interface, IPv4Network

from tegen.model.network import Arc
from tegen.preflight.findings import Kind
from tegen.preflight.lines import Listing
from tegen.preflight.saved import SavedRouter
from tegen.verify.readback import Interface, is_on, parent_port

_OTHER_UNDERLAY = (
    "the build would change the underlay that is in place: set `underlay: false` in the "
    "inventory, and state what the routers have"
)


class Underlay:
    """A build that has the underlay supplies what is absent, and ports whose state it replaces."""

    def __init__(self, router: SavedRouter, listing: Listing, replaced: Collection[int]) -> None:
        self._router, self._config, self._listing = router, router.config, listing
        self._replaced, self._rules = replaced, router.platform.preflight
        self._live = not router.config.network.underlay
        self._in_service = {
            groups.get("port"): (f"in the service {groups.get('service')}", line)
            for groups, line in listing.matching(self._rules.service_port)
        }

    def _report(self, message: str, line: int | None, fix: str, kind: Kind = "underlay") -> None:
        self._router.report(kind, message, line, fix if self._live else _OTHER_UNDERLAY)

    def check(self, *, metrics: bool) -> None:
        router, runs = self._config.router, self._process()
        self._port(router.loopback_interface, f"{router.loopback}/32", "the loopback")
        for edge in router.edge_interfaces:
            port = self._config.find(edge.name)
            # Tunnels need no edge port, but a classifier does.
            if not self._router.te or (edge.address and port and port.addresses):
                self._port(edge.name, edge.address, "an edge port")
        for arc in self._config.network.arcs_from[router.name]:
            address = f"{arc.near.address}/{arc.link.prefix_length}"
            port = self._port(arc.near.interface, address, f"the link {arc.link.id}")
            if port and runs and self._is_adjacent(arc, port) and metrics:
                self._metric(arc, port)

    def _process(self) -> bool:
        """Returns whether the planned process runs the planned level."""
        config, isis, router = self._config, self._config.isis, self._config.router
        if isis.router_id and isis.router_id.value != router.loopback:
            message = f"the router ID is {isis.router_id.value}, not the loopback {router.loopback}"
            self._report(message, isis.router_id.line, "make the router ID its `loopback`")
        if isis.line is None:
            self._no_process()
            return False
        if not is_on(isis.wide):
            line, fix = (isis.wide or isis).line, "move IS-IS to wide metrics first"
            self._report("IS-IS does not use wide metrics only", line, fix)
        overloaded = isis.overload if isis.overload and isis.overload.value else None
        if overloaded and not router.drained:
            fix = "clear the overload bit, or give the router `drained: true`"
            message = "IS-IS is overloaded, so nothing transits this router"
            self._router.report("underlay", message, overloaded.line, fix)
        elif router.drained and self._live and not overloaded:
            fix = "set the bit, as the runbook of a drain does, or take back `drained`"
            message = "the inventory calls the router drained, but its overload bit is not set"
            self._router.report("underlay", message, isis.line, fix)
        if not self._live and isis.net and isis.net.value.lower() != router.net.lower():
            self._report(f"the NET is {isis.net.value}, not {router.net}", isis.net.line, "")
        if isis.up and not isis.up.value:
            self._report("IS-IS is not enabled", isis.up.line, "enable it")
            return False
        level = isis.level_1 if config.network.isis_level == 1 else isis.level_2
        if level and not level.value:
            fix = "set `isis.level` in the inventory to the backbone's level"
            self._report(f"IS-IS does not run level {config.level}", level.line, fix)
            return False
        return True

    def _no_process(self) -> None:
        wanted = f"IS-IS process {self._config.isis_process}".rstrip()
        if others := self._listing.first_groups(self._rules.process):
            names = ", ".join(name or "one without a name" for name, _ in others)
            fix = "set the router's `isis_process` in the inventory"
            self._report(f"there is no {wanted}, only {names}", others[0][1], fix)
        elif self._live:
            fix = "tegen needs IS-IS on the backbone; if it runs there, save the whole config"
            self._report(f"there is no {wanted}", None, fix)

    def _port(self, name: str, address: str | None, role: str) -> Interface | None:
        """Returns the port if it is there, up and has that address."""
        port, subject = self._config.find(name), f"{name} ({role})"
        wanted = IPv4Interface(address) if address else None
        has_addresses = self._config.sets_addresses
        if unfit := self._unfit(name):
            fix = "name the routed interface or the bundle in the inventory"
            self._router.report("underlay", f"{subject} is {unfit[0]}", unfit[1], fix)
        elif port and port.up and not port.up.value and port.up.line not in self._replaced:
            message = f"{subject} is shut down or outside the global table"
            fix = "put the port in service, or take it out of the inventory"
            self._router.report("underlay", message, port.up.line, fix)
        elif wanted and port and port.addresses and wanted not in port.addresses:
            found, line = next(iter(port.addresses.items()))
            message = f"{subject} has the address {found}, not {wanted}{self._holder(wanted)}"
            self._report(message, line, "correct the address or the interface in the inventory")
        elif not port or (wanted and has_addresses and not port.addresses):
            holder = self._holder(wanted) if wanted else ""
            if holder or (self._live and has_addresses):
                fault = f"lacks its address {wanted}" if port else "is not in the config"
                fix = "correct the interface in the inventory"
                self._report(f"{subject} {fault}{holder}", port.line if port else None, fix)
            elif self._live and self._config.is_link(name):
                self._report(f"{subject} is not in the config", None, "correct the inventory")
        else:
            return port
        return None

    def _unfit(self, name: str) -> tuple[str, int] | None:
        """What the port is instead of a routed interface, and the line that shows it."""
        key = self._config.key(name)
        for member in filter(None, map(self._config.interfaces.get, (key, parent_port(key)))):
            if member.bundle:
                return f"a member of the bundle {member.bundle}", member.line
        port = self._config.find(name)
        return None if port and port.addresses else self._in_service.get(name)

    def _holder(self, address: IPv4Interface) -> str:
        for port in self._config.interfaces.values():
            if address in port.addresses:
                return f"; {port.name} has {address}"
        return ""

    def _is_adjacent(self, arc: Arc, port: Interface) -> bool:
        subject = f"{arc.near.interface} (the link {arc.link.id})"
        fix = "bring the adjacency up, or take the link out of the inventory"
        if port.passive and port.passive.value:
            self._report(f"{subject} is passive", port.passive.line, fix)
        elif not is_on(port.isis):
            if self._live or port.isis:
                message = f"{subject} is not in {self._config.level_name} of this IS-IS process"
                self._report(message, (port.isis or port).line, fix)
        elif port.missing_lines and self._live:
            self._report(f"{subject} lacks `{port.missing_lines[0]}`", port.line, fix)
        else:
            return True
        return False

    def _metric(self, arc: Arc, port: Interface) -> None:
        found, line = port.metric or (self._config.isis.default_metric, port.line)
        if found is None:
            self._router.warnings.append(f"the metric of {arc.id} follows its speed: not checked")
        elif found != arc.base_metric:
            message = f"{arc.id} has the metric {found}; the plan has {arc.base_metric}"
            fix = "correct the link's `metric` in the inventory"
            if arc.link.drained:
                fix = "the inventory calls the link drained: raise its metric, or remove `drained`"
            self._report(message, line, fix, "metric")


def check_adjacencies(routers: Iterable[SavedRouter]) -> None:
    """Reports ports that join two planned routers in IS-IS, and are in no planned link."""
    subnets: defaultdict[IPv4Network, list[tuple[SavedRouter, Interface, int]]] = defaultdict(list)
    for router in routers:
        for port in router.config.interfaces.values():
            up = port.up is None or port.up.value
            if up and is_on(port.isis) and not is_on(port.passive):
                for address, line in port.addresses.items():
                    subnets[address.network].append((router, port, line))
    for subnet, ends in subnets.items():
        unplanned = [end for end in ends if not end[0].config.is_link(end[1].name)]
        if not unplanned or subnet.prefixlen == subnet.max_prefixlen:
            continue
        router, port, line = unplanned[-1]
        others = [
            f"{other.router.name} {far.name}" for other, far, _ in ends if other is not router
        ]
        arcs = router.config.network.arcs_from[router.router.name]
        # A planned subnet on another port is a wrong name, which is reported as such.
        if others and not any(IPv4Interface(arc.near.address).ip in subnet for arc in arcs):
            message = f"{port.name} is adjacent to {', '.join(others)}, in no link of the inventory"
            fix = "add the link to the inventory, with `drained: true` if it is to stay idle"
            router.report("underlay", message, line, fix)

"""Which adjacencies the text forms, and whether they are the plan's.

Without an underlay in the build, a whole config must hold a working one of the operator's. For
any other text, the plan supplies what it leaves out.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from ipaddress import IPv4Interface, IPv4Network

from tegen.model.network import Arc, Network
from tegen.verify.readback import At, Interface, RouterConfig, is_on, parent_port

_SYSTEM_ID = re.compile(r"(\.\w{4}){3}\.00$")
_EXPORTS = {"redistribute", "export", "export-policy", "import-route"}


def check_underlay(network: Network, configs: Mapping[str, RouterConfig]) -> set[str]:
    """Reports to each config, and returns the ids of the arcs that are up at both ends.

    A router without a config is taken to be as planned.
    """
    broken = set()
    for name, config in configs.items():
        _take_down_dependants(config)
        checks = _Checks(config)
        running = checks.process()
        checks.own_addresses()
        broken |= {arc.link.id for arc in network.arcs_from[name] if not checks.link(arc)}
        if not running:
            broken |= {arc.link.id for arc in network.arcs_from[name]}
    if not network.underlay:
        broken |= _check_both_ends(network, configs)
    _check_duplicate_addresses(network, configs)
    _check_unplanned_adjacencies(configs)
    return {arc.id for arc in network.arcs if arc.link.id not in broken}


def _take_down_dependants(config: RouterConfig) -> None:
    """A bundle is down with all its members, and a subinterface with its port."""
    members: defaultdict[str, list[Interface]] = defaultdict(list)
    for port in config.interfaces.values():
        members[port.bundle].append(port)
    down = {key: port.up for key, port in config.interfaces.items() if _is_off(port.up)}
    for bundle, ports in members.items():
        if bundle and all(_is_off(port.up) for port in ports):
            down.setdefault(bundle, ports[0].up)
    for name in config.planned_ports if down else ():
        key = config.key(name)
        if state := down.get(key) or down.get(parent_port(key)):
            config.interface(name, state.line).up = state


def _is_off(flag: At[bool] | None) -> bool:
    return flag is not None and not flag.value


def _check_both_ends(network: Network, configs: Mapping[str, RouterConfig]) -> set[str]:
    """Checks what the two ends of the operator's links must agree on, and returns those down."""
    broken, whole = set(), {name: config for name, config in configs.items() if config.whole}
    for arc in network.arcs:
        here, there = whole.get(arc.source), whole.get(arc.target)
        near, far = here and here.find(arc.near.interface), there and there.find(arc.far.interface)
        if not (here and there and near and far and is_on(near.isis) and is_on(far.isis)):
            continue
        if is_on(far.point_to_point) and not is_on(near.point_to_point):
            message = f"{near.name} is not point-to-point, unlike its far end on {arc.target}"
            here.report("underlay", message, near.line)
            broken.add(arc.link.id)
        area = _level_1_area(here, near)
        if area and area == _level_1_area(there, far) and arc.source < arc.target:
            message = f"{near.name} also forms a level-1 adjacency, whose routes win over level 2"
            here.report("underlay", message, near.line)
    return broken


def _level_1_area(config: RouterConfig, port: Interface) -> str:
    """Returns the area in which the port runs level 1 beside a level-2 backbone, or else ""."""
    isis = config.isis
    if config.level == "1" or port.one_level or _is_off(isis.level_1) or not isis.net:
        return ""
    return _SYSTEM_ID.sub("", isis.net.value.lower())


class _Checks:
    def __init__(self, config: RouterConfig) -> None:
        self._config, self._has_underlay = config, config.network.underlay
        self._whole = self._has_underlay or config.whole

    def _expect(self, flag: At[bool] | None, on: bool, fault: str, line: int | None) -> bool:
        """Checks a setting that the text must state, and returns whether it is as wanted."""
        if flag is None and self._whole:
            self._config.report("missing", fault, line)
            return False
        return self._forbid(flag, not on, fault)

    def _forbid(self, flag: At[bool] | None, value: bool, fault: str) -> bool:
        if flag is None or flag.value != value:
            return True
        self._config.report("underlay", fault, flag.line)
        return False

    def process(self) -> bool:
        config, isis, router = self._config, self._config.isis, self._config.router
        if self._has_underlay and isis.line is None and config.isis_process:
            hint = "" if router.isis_process else "; if your templates rename it, pass --templates"
            config.report("missing", f"there is no IS-IS process {config.isis_process}{hint}")
        if self._whole and not self._has_underlay and isis.net is None:
            process = f"IS-IS process {config.isis_process}".strip()
            config.report("missing", f"{process} has no NET, so it does not run", isis.line)
            self._whole = False  # or each port would be reported too
            return False
        self._expect(isis.wide, True, "IS-IS does not use wide metrics only", isis.line)
        if router.drained:
            fault = "the router is drained, but its overload bit is not set"
            self._expect(isis.overload, True, fault, isis.line)
        else:
            self._forbid(
                isis.overload, True, "IS-IS is overloaded, so nothing transits this router"
            )
        if isis.router_id and isis.router_id.value != router.loopback:
            message = f"the router ID is {isis.router_id.value}, not {router.loopback}"
            config.report("underlay", message, isis.router_id.line)
        levels = {"1": isis.level_1, "2": isis.level_2}
        if self._has_underlay:
            fault = "level 1, whose routes win" if config.level == "2" else "level 2"
            self._expect(levels[config.other_level], False, f"IS-IS also runs {fault}", isis.line)
            if isis.net is None:
                config.report("missing", f"IS-IS lacks its NET {router.net}", isis.line)
                return False
            if isis.net.value.lower() != router.net.lower():
                message = f"the NET is {isis.net.value}, not {router.net}"
                config.report("underlay", message, isis.net.line)
        up = self._forbid(isis.up, False, "IS-IS is not enabled")
        fault = f"IS-IS does not run level {config.level}"
        return self._forbid(levels[config.level], False, fault) and up

    def own_addresses(self) -> None:
        router = self._config.router
        self._port(router.loopback_interface, f"{router.loopback}/32")
        for edge in router.edge_interfaces:
            if edge.address and self._port(edge.name, edge.address) and self._has_underlay:
                port = self._config.interface(edge.name, 0)
                self._expect(port.passive, True, f"edge port {edge.name} is not passive", port.line)

    def _port(self, name: str, address: str) -> bool:
        """Checks a port, and returns whether it is up with that address."""
        config, port = self._config, self._config.find(name)
        if port and not self._forbid(
            port.up, False, f"{name} is shut down or outside the global table"
        ):
            return False
        if port is None or not port.addresses:
            needed = config.is_link(name) or name == config.router.loopback_interface
            if self._has_underlay or (self._whole and needed and config.sets_addresses):
                line = port.line if port else None
                config.report("missing", f"{name} lacks its address {address}", line)
                return False
        elif IPv4Interface(address) not in port.addresses:
            found, line = next(iter(port.addresses.items()))
            config.report("underlay", f"{name} has address {found}, not {address}", line)
            return False
        if not (self._has_underlay or config.is_link(name) or self._must_announce(name)):
            return True
        fault = f"{name} is not in {config.level_name} IS-IS"
        isis, line = (port.isis, port.line) if port else (None, None)
        return self._expect(isis, True, fault, line)

    def _must_announce(self, name: str) -> bool:
        """Returns whether this is the loopback, and IS-IS can learn of it in no other way."""
        config = self._config
        if not (self._whole and name == config.router.loopback_interface):
            return False
        exports = (each for each in config.unread if _EXPORTS.intersection(each.words))
        return not any("isis" in each.path.split() for each in exports)

    def link(self, arc: Arc) -> bool:
        name = arc.near.interface
        up = self._port(name, f"{arc.near.address}/{arc.link.prefix_length}")
        port = self._config.find(name)
        if port is None:
            return up
        up &= self._forbid(port.passive, True, f"{name} is passive, so {arc.id} is down")
        if self._has_underlay:
            up &= self._expect(
                port.point_to_point, True, f"{name} is not point-to-point", port.line
            )
        for line in port.missing_lines if self._whole and not _is_off(port.up) else ():
            self._config.report("missing", f"{name} lacks `{line}`", port.line)
            up = False
        self._metric(arc, port)
        return up

    def _metric(self, arc: Arc, port: Interface) -> None:
        if not (
            port.metric
            or self._has_underlay
            or ((self._whole or port.addresses) and is_on(port.isis))
        ):
            return
        found, line = port.metric or (self._config.isis.default_metric, port.line)
        if found != arc.base_metric and (found is not None or self._has_underlay):
            shown = "its speed's" if found is None else found
            message = f"{arc.id} has base metric {shown}; the plan has {arc.base_metric}"
            self._config.report("metric", message, line)


def _other_addresses(config: RouterConfig) -> Iterator[tuple[Interface, IPv4Interface, int]]:
    """Yields each address, with its line, of the ports that are up and in no planned link."""
    for key, port in config.interfaces.items():
        if key not in config.links and (port.up is None or port.up.value):
            yield from ((port, address, line) for address, line in port.addresses.items())


def _check_duplicate_addresses(network: Network, configs: Mapping[str, RouterConfig]) -> None:
    """Reports ports outside the plan that take another router's planned address."""
    owners = {router.loopback: router.name for router in network.routers}
    owners |= {arc.near.address: arc.source for arc in network.arcs}
    for name, config in configs.items():
        for _, address, line in _other_addresses(config):
            if (owner := owners.get(str(address.ip), name)) != name:
                config.report("underlay", f"{address.ip} belongs to {owner}", line)


def _check_unplanned_adjacencies(configs: Mapping[str, RouterConfig]) -> None:
    """Reports ports outside the plan that join two of its routers in IS-IS."""
    subnets: defaultdict[IPv4Network, set[str]] = defaultdict(set)
    for name, config in configs.items():
        for port, address, line in _other_addresses(config):
            if is_on(port.isis) and not is_on(port.passive) and address.network.prefixlen < 32:
                for other in sorted(subnets[address.network] - {name}):
                    message = f"{port.name} forms an adjacency with {other} that is not planned"
                    config.report("underlay", message, line)
                subnets[address.network].add(name)

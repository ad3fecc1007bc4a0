"""FRR: joins a router's four files, from mark to rule, table, VRF and IS-IS instance."""

from collections.abc import Callable, Mapping

from tegen.model.errors import InputError, Problem
from tegen.reading.configs.hierarchy import read_hierarchy
from tegen.reading.configs.indented import read_indented
from tegen.reading.configs.statement import Statement
from tegen.verify.mt.lines import from_file, line_in
from tegen.verify.mt.packets import EVERYTHING
from tegen.verify.mt.readback import BASE, DISCARD, Ingress, Member, MtRouter, Route, Rule, Table
from tegen.verify.readback import At, is_on
from tegen.verify.readers.frr.bgp import check_bgp
from tegen.verify.readers.frr.linux import Kernel
from tegen.verify.readers.frr.nft import Ruleset, braces_match
from tegen.verify.readers.frr.sysctls import check_sysctls
from tegen.verify.readers.frr.underlay import FrrConf, Instance
from tegen.verify.readers.frr.wrapping import DEVICE, check_guards, check_wrapping

_ECMP = 16
_NO_GROUPS = "no zebra nexthop kernel enable"


def read_mt(router: MtRouter, files: Mapping[str, str]) -> None:
    def statements(extension: str, syntax: Callable[[str], list[Statement]]) -> list[Statement]:
        name = _file_name(router, files, extension)
        if name not in files:
            router.config.report("missing", "the file is not there", line_in(name, 0))
        return from_file(name, syntax(files.get(name, "")))

    router.config.file = _file_name(router, files, "frr.conf")
    router.config.sets_addresses = False
    router.config.unread += statements("frr.conf", router.config.load)
    conf = FrrConf(router.config, router.config.unread)
    if not any(each.text == _NO_GROUPS for each in router.config.statements):
        fault = f"without `{_NO_GROUPS}`, an equal-cost next hop that comes back stays unused"
        router.lacks["/topologies.j2"] = fault
    kernel = Kernel(router, statements("interfaces", read_indented))
    vrfs = _Vrfs(router, conf, kernel)
    vrfs.build()
    nft_file = _file_name(router, files, "nft")
    if not braces_match(files.get(nft_file, "")):
        message = "its braces do not match, so nft refuses the file"
        router.config.report("not-understood", message, line_in(nft_file, 0))
    ruleset = Ruleset(router, statements("nft", read_hierarchy), kernel.table_for)
    for port in router.ports:
        router.ingress[port] = ingress = ruleset.chain(port).ingress
        for rule in ingress.selection:
            if rule.outcome != DISCARD:
                router.tables.setdefault(rule.outcome, Table(rule.line, 1, BASE))
    check_guards(router, ruleset)
    check_bgp(router, conf, kernel)
    devices = list(vrfs.devices)
    if router.settings.steers_bgp:
        check_wrapping(router, kernel, ruleset, line_in(_file_name(router, files, "interfaces"), 0))
        devices += [DEVICE] if router.planned.edge else []
    sysctl_file = line_in(_file_name(router, files, "sysctl.conf"), 0)
    check_sysctls(router, statements("sysctl.conf", read_indented), devices, sysctl_file)


def _file_name(router: MtRouter, files: Mapping[str, str], extension: str) -> str:
    usual = f"{router.planned.name}.{extension}"
    names = [name for name in files if name.endswith(usual)]
    if names[1:]:
        message = f"several files could be {usual}: {', '.join(names)}"
        raise InputError(Problem(message, "keep one of them in the folder"))
    return names[0] if names else usual


class _Vrfs:
    def __init__(self, router: MtRouter, conf: FrrConf, kernel: Kernel) -> None:
        self._router, self._config, self._conf, self._kernel = router, router.config, conf, kernel
        # The VRFs on links, and their sub-interfaces.
        self.devices: dict[str, None] = {}

    def build(self) -> None:
        router, kernel = self._router, self._kernel
        self._base()
        for name, device in kernel.devices.items():
            if device.table is not None:
                # With no default route in its table, a VRF's miss goes on to the main table.
                router.tables[name] = Table(device.line, _ECMP, fallback=BASE)
        for name, device in kernel.devices.items():
            if device.master and device.master.value in router.tables.keys() - {BASE}:
                self._join(name, device.master.value)
        for route in kernel.routes:
            if route.table != BASE:
                name = kernel.table_name(route.table)
                table = router.tables.setdefault(name, Table(route.line, 1, BASE))
                here = (each for each in self._conf.instances.values() if each.vrf == name)
                router.add_static(table, route, any("kernel" in i.redistributes for i in here))
        for hole in kernel.holes:
            if found := router.tables.get(kernel.table_name(hole.table)):
                found.holes[hole.prefix] = hole.line
        for name in router.tables.keys() & kernel.devices.keys():
            self._loopbacks(name)
        for name in (*router.arcs, *self.devices):
            self._config.read_each(self._conf.unread.get(name, ()), lambda _: False)

    def _base(self) -> None:
        router, conf = self._router, self._conf
        table = router.tables[BASE] = router.base_table(_ECMP)
        backbone = conf.instances.get((self._config.isis_process, None))
        for source, routes in (("kernel", self._kernel.routes), ("static", conf.statics)):
            advertised = backbone is not None and source in backbone.redistributes
            for route in routes:
                if route.table == BASE:
                    router.add_static(table, route, advertised)

    def _loopbacks(self, vrf: str) -> None:
        """An address on a VRF's own device is the router's, in that VRF."""
        port = self._config.interfaces[vrf]
        stated = self._conf.stated_vrfs.get(vrf)
        in_isis = port.isis_process and (port.isis_process.value, vrf) in self._conf.instances
        advertised = bool(in_isis and is_on(port.passive) and (not stated or stated.value == vrf))
        for address, line in port.addresses.items():
            route = Route(self._router.loopback, None, advertised, line)
            self._router.tables[vrf].routes[address.network] = route

    def _join(self, name: str, vrf: str) -> None:
        router, devices = self._router, self._kernel.devices
        *vlans, port = self._kernel.stack(name)
        if port not in router.arcs or not vlans:
            return
        self.devices |= {vrf: None, name: None}
        line = devices[name].line
        interface = self._config.interface(name, line)
        ids = ".".join(str(devices[vlan].vlan) for vlan in reversed(vlans))
        p2p = is_on(interface.point_to_point)
        kind = "point-to-point" if p2p else "broadcast"
        tag = At(f"VLAN {ids} ({kind})", line if p2p else interface.line)
        metric = interface.metric or At(10, interface.line)
        address = next(iter(interface.addresses), None)
        fault = self._device_fault(name, vrf) or self._isis_fault(name, vrf)
        router.tables[vrf].members[port] = Member(name, tag, metric, address, fault)
        router.ingress[name] = Ingress((Rule(EVERYTHING, vrf, line),))

    def _device_fault(self, name: str, vrf: str) -> At[str] | None:
        interfaces = self._config.interfaces
        for each in (vrf, *self._kernel.stack(name)):
            if not self._router.is_up(each):
                state = interfaces[each].up
                return At(f"{each} is not up", state.line if state else 0)
        if not interfaces[name].addresses:
            return At(f"{name} has no address", self._kernel.devices[name].line)
        stated = self._conf.stated_vrfs.get(name)
        if stated and stated.value != vrf:
            return At(f"{name} is in VRF {vrf}, not {stated.value}", stated.line)
        return None

    def _isis_fault(self, name: str, vrf: str) -> At[str] | None:
        port = self._config.interfaces[name]
        if port.isis_process is None:
            return At(f"{name} is not in level-2 IS-IS", port.line)
        tag, line = port.isis_process
        instance = self._conf.instances.get((tag, vrf))
        if instance is None:
            self._config.report("reference", f"VRF {vrf} has no IS-IS instance {tag}", line)
            return At(f"{name} is not in IS-IS", line)
        if port.passive and port.passive.value:
            return At(f"{name} is passive", port.passive.line)
        return self._instance_fault(tag, instance)

    def _instance_fault(self, tag: str, instance: Instance) -> At[str] | None:
        """Reports what differs from the plan, and returns what stops adjacencies."""
        isis, planned = instance.isis, self._router.planned.net
        if isis.net is None:
            return At(f"instance {tag} lacks its NET {planned}", isis.line or 0)
        if isis.level_2 and not isis.level_2.value:
            return At(f"instance {tag} does not run level 2", isis.level_2.line)
        if isis.net.value.lower() != planned.lower():
            self._config.report("topology", f"the NET of {tag} is not {planned}", isis.net.line)
        for flag, bad, fault in (
            (isis.level_1 or At(True, isis.line or 0), True, "also runs level 1"),
            (isis.wide, False, "does not use wide metrics only"),
            (isis.overload, True, "is overloaded, so nothing transits this router"),
        ):
            if flag and flag.value == bad:
                self._config.report("topology", f"instance {tag} {fault}", flag.line)
        return None

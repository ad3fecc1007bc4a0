"""What wrapped packets need of an FRR router and its host."""

import re
from collections.abc import Sequence
from ipaddress import IPv4Address

from tegen.preflight.saved import SavedRouter
from tegen.reading.configs.statement import numbered_lines
from tegen.render.build import Build
from tegen.verify.readback import OWNED_PREFIX

# As `ip -batch` sets it, as `ip link` prints it, and as ifupdown does.
_MTU = (
    r"^(?:ip )?link set (?:dev )?{port} (?:.* )?mtu (\d{{1,6}})|^\d+: {port}[:@].* mtu (\d{{1,6}})"
    r"|^iface {port}\b(?!\.).*(?:\n[ \t].*)*?\n[ \t]+mtu (\d{{1,6}})"
)


def check(build: Build, routers: Sequence[SavedRouter]) -> None:
    spare = {each.exit_address for each in build.plan.network.routers if each.exit_address}
    for router in routers:
        if router.router.edge:
            _check_spare_addresses(router, spare)
            _check_udp_port(router, build)
        if not build.plan.network.underlay:
            _check_mtu(router, build)


def _check_spare_addresses(router: SavedRouter, spare: set[str]) -> None:
    support, taken = router.platform.mt, dict[int, str]()
    device = support and support.bgp and support.bgp.device
    for statement in router.config.statements:
        if OWNED_PREFIX not in statement.path and device not in statement.words:
            for address in spare.intersection(word.removesuffix("/32") for word in statement.words):
                taken[statement.line] = address
    for port in router.config.interfaces.values():
        for own, line in port.addresses.items():
            if inside := [address for address in spare if IPv4Address(address) in own.network]:
                taken[line] = min(inside)
    for line, address in taken.items():
        message = f"{address} is in use, and the build needs it as a spare next hop"
        router.report("in-use", message, line, "move the spare next hops with pools.exits")


def _check_udp_port(router: SavedRouter, build: Build) -> None:
    support, name = router.platform.mt, router.router.name
    built = "\n".join(
        build.files[f"{name}.{ending}"] for ending in (support.files if support else ())
    )
    ours = {tuple(line.split()) for line in built.split("\n")}
    for port in re.findall(r"^fou add port (\d+)", built, re.MULTILINE):
        # What `ip fou show` prints of tegen's own.
        ours.add(("port", port, "ipproto", "4", "local", router.router.loopback))
        use = re.compile(rf"(?i)(?:^|fou add |dst|listen-?|udp d)port[ =]+{port}\b")
        for file, text in router.other_files.items():
            for number, line in numbered_lines(text):
                if use.search(line) and tuple(line.split()) not in ours:
                    message = f"UDP port {port} is in use, and the build unwraps packets on it"
                    router.report("in-use", message, number, "move your service", file)


def _check_mtu(router: SavedRouter, build: Build) -> None:
    support = router.platform.mt
    assert support and support.bgp
    needed, unseen = support.bgp.core_mtu(build.plan.settings.core_mtu, False), False
    for port in sorted(router.config.links):
        pattern = re.compile(_MTU.format(port=re.escape(port)), re.MULTILINE)
        seen = [(f, t, m) for f, t in router.other_files.items() for m in pattern.finditer(t)]
        unseen |= not seen
        for file, text, found in seen[-1:]:
            if (mtu := int(found[found.lastindex or 0])) < needed:
                message = f"{port} has MTU {mtu}, and wrapped packets need {needed}"
                fix = "raise it at both ends of the link, or lower bgp.core_mtu"
                router.report("underlay", message, text.count("\n", 0, found.end()) + 1, fix, file)
    if unseen and build.plan.settings.core_mtu:
        router.warnings.append(
            f"no file shows that its links have MTU {needed}: save `ip link` beside its config"
        )

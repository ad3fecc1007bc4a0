"""What the lab asks of the build and of the machine."""

import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path

from tegen.model.errors import Problem
from tegen.model.plan import Plan
from tegen.model.platform import Platform

# The lab boots this platform and those that derive from it.
PLATFORM = "frr"
DAEMONS = ("zebra", "isisd", "staticd")
DAEMON_FOLDERS = ("/usr/lib/frr", "/usr/libexec/frr")
SYSTEM_FOLDERS = ("/usr/sbin", "/sbin")

MAX_ROUTERS = 50
# Each takes an open file, of which a process usually gets 1024.
MAX_NAMESPACES = 400
# Each needs an ARP entry, and all namespaces share a table that usually holds 1024.
MAX_SUBINTERFACES = 600

_PACKAGES = {
    "FRR": (*DAEMONS, "vtysh"),
    "nftables": ("nft",),
    "iproute2": ("ip",),
    "util-linux": ("nsenter", "unshare"),
    "mount": ("mount",),
}


def tool_environment() -> dict[str, str]:
    folders = [*os.get_exec_path(), *SYSTEM_FOLDERS, *DAEMON_FOLDERS]
    return {"PATH": os.pathsep.join(folders), "LC_ALL": "C"}


def machine_problems() -> list[Problem]:
    if not sys.platform.startswith("linux"):
        return [Problem("the lab needs Linux network namespaces", "run it on Linux, as root")]
    problems = []
    if os.geteuid() != 0:
        problems.append(Problem("the lab needs root to make namespaces", "run it with sudo"))
    path = tool_environment()["PATH"]
    for package, tools in _PACKAGES.items():
        if missing := [tool for tool in tools if not shutil.which(tool, path=path)]:
            message = f"the lab needs {package}: {', '.join(missing)} not found"
            problems.append(Problem(message, f"install the package {package.lower()}"))
    return problems


def build_problems(plan: Plan, platforms: Mapping[str, Platform], folder: Path) -> list[Problem]:
    network, strata = plan.network, len(plan.strata)
    names = sorted({router.platform for router in network.routers})
    known = [platforms[name] for name in names if name in platforms]
    bootable = [platform.name for platform in known if PLATFORM in platform.lineage]
    if bootable != names or plan.settings.by_paths:
        found = f"{', '.join(names)} in {plan.settings.mode} mode"
        message = f"the lab boots frr in mt mode, and this build is {found}"
        fix = "build it with --platform frr --mode mt"
        if len(known) < len(names):
            fix += ", or pass --templates for a platform of your own that extends frr"
        return [Problem(message, fix, str(folder))]
    hosts = sum(len(router.edge_interfaces) for router in network.routers)
    sizes = [
        ("routers", len(network.routers), MAX_ROUTERS),
        ("namespaces", len(network.routers) * (strata + 1) + hosts, MAX_NAMESPACES),
        ("sub-interfaces", len(network.arcs) * strata, MAX_SUBINTERFACES),
    ]
    return [
        Problem(
            f"too large to boot: {size} {what}, and the lab takes {most}",
            "try a part of the network, or fewer topologies",
            str(folder),
        )
        for what, size, most in sizes
        if size > most
    ]

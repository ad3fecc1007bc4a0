"""Finds out which kinds of device this kernel has, by making one of each."""

from collections.abc import Mapping
from contextlib import closing

from tegen.lab.namespace import Namespace
from tegen.model.errors import InputError, Problem
from tegen.model.plan import Plan

# By module: an `ip` command that needs it.
_STRATA = {
    "vrf": "link add name try1 type vrf table 1",
    "8021q": "link add name try2 link try0 type vlan id 1",
}
_TUNNELS = {
    "ipip": "link add name try3 type ipip local 192.0.2.1",
    "fou": "fou add port 1 ipproto 4",
}


def needs_stand_in(plan: Plan) -> bool:
    """Returns whether the kernel lacks VRFs or VLANs. Nothing stands in for wrapping."""
    wraps = plan.settings.steers_bgp
    missing = _missing_modules(_STRATA | _TUNNELS if wraps else _STRATA)
    if wraps and missing:
        message = f"the lab cannot run `te.steer: bgp` on a kernel without {', '.join(missing)}"
        fix = f"run `modprobe -a {' '.join(missing)}`, or see docs/reference/lab.md for a guest"
        raise InputError(Problem(message, fix))
    return bool(missing)


def _missing_modules(wanted: Mapping[str, str]) -> list[str]:
    with closing(Namespace()) as namespace:
        namespace.ip("link add name try0 type veth")
        return [
            name for name, line in wanted.items() if namespace.run("ip", *line.split()).returncode
        ]

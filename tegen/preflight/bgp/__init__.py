"""Holds a build that steers BGP routes against the operator's own BGP."""

from collections.abc import Sequence

from tegen.preflight.bgp import frr, junos
from tegen.preflight.bgp.sessions import check_sessions
from tegen.preflight.saved import SavedRouter
from tegen.render.build import Build

# By reader, the check of what only its platforms can get wrong.
_CHECKS = {"frr": frr.check, "junos": junos.check}


def check_bgp(build: Build, routers: Sequence[SavedRouter]) -> None:
    for router in routers:
        check_sessions(router)
    for reader, check in _CHECKS.items():
        if own := [router for router in routers if router.platform.reader == reader]:
            check(build, own)

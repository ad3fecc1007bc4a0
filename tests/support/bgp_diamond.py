"""A BGP network whose strata pass an exit that the ingress did not choose.

   b           The base metrics are 10, and 35 between a and c: a's nearest exit is d.
 /   \\\\        Stratum 1 ties everywhere, so from a to d at a and again at b.
a      d       Stratum 2 goes from a to d by c, which would keep the packets for itself.
 \\   /
   c
"""

from dataclasses import replace

from tegen.model.plan import Stratum
from tests.support.project import link, plan_of

LINKS = [*(link(*ends, metric=10) for ends in ("ab", "bd", "bd", "cd")), link("a", "c", metric=35)]
ROUTERS = {
    "a": {"prefixes": ["10.1.0.0/24"]},
    "b": {"role": "transit"},
    "c": {"prefixes": ["10.3.0.0/24"]},
    "d": {"prefixes": ["10.4.0.0/24"]},
}


def bgp_diamond(folder, routers=ROUTERS, **keys):
    te = {"mode": "mt", "strata": 2, "method": "paper", "steer": "bgp"}
    keys = {"te": te, "bgp": {"asn": 64500}, "defaults": {"platform": "frr"}} | keys
    plan = plan_of(folder, LINKS, {("a", "d"): "1G"}, routers, **keys)
    even = dict.fromkeys(plan.network.arc_by_id, 10)
    by_c = even | dict.fromkeys(("a>c", "c>a"), 1)
    return replace(plan, strata=(Stratum(0.5, even), Stratum(0.5, by_c)))

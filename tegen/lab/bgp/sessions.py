"""The operator's BGP: a full iBGP mesh with next-hop-self, and a customer at each edge router."""

import time
from ipaddress import IPv4Network

from tegen.lab.bgp.announcements import Announcements
from tegen.lab.bgp.speaker import Speaker
from tegen.lab.hosts import Hosts
from tegen.lab.underlay import live_isis
from tegen.model.errors import Problem
from tegen.model.network import Router
from tegen.model.plan import Plan


class Sessions:
    def __init__(self, plan: Plan) -> None:
        self.announcements = Announcements(plan)
        self.withdrawn: list[str] = []
        self._network, self._asn = plan.network, plan.settings.asn
        self._customer_asn = 64510 if self._asn == 64511 else 64511
        self._speakers: dict[str, Speaker] = {}

    def close(self) -> None:
        for speaker in self._speakers.values():
            speaker.close()

    def interfaces(self, router: Router) -> str:
        peering = self.announcements.peerings.get(router.name)
        return f"address replace {peering.address}/31 dev {peering.port}" if peering else ""

    def frr_conf(self, router: Router) -> str:
        others = [other.loopback for other in self._network.routers if other is not router]
        lines = [] if self._network.underlay else live_isis(self._network, router)
        lines += [
            f"router bgp {self._asn}",
            f"bgp router-id {router.loopback}",
            "no bgp ebgp-requires-policy",
            "neighbor core peer-group",
            "neighbor core remote-as internal",
            f"neighbor core update-source {router.loopback}",
            "neighbor core timers connect 1",
            *(f"neighbor {loopback} peer-group core" for loopback in others),
        ]
        if peering := self.announcements.peerings.get(router.name):
            lines += [f"neighbor {peering.customer} remote-as {self._customer_asn}"]
            lines += [f"neighbor {peering.customer} passive"]
        # Without multipath, the lowest router id decides between exits that are equally near.
        lines += ["address-family ipv4 unicast", "maximum-paths ibgp 1"]
        lines += ["neighbor core next-hop-self", "exit-address-family", "exit", ""]
        return "\n".join(lines)

    def connect(self, hosts: Hosts, timeout: float) -> list[Problem]:
        """Opens the customers' sessions, and announces their prefixes."""
        deadline, problems = time.monotonic() + timeout, []
        for name, peering in self.announcements.peerings.items():
            host = hosts.namespaces[name, peering.port]
            speaker = self._speakers[name] = Speaker(host, peering, self._customer_asn)
            if not speaker.connect(deadline):
                problems.append(Problem(f"no eBGP session came up on {peering.port}", key=name))
        for name, prefix in self.announcements.routes:
            self._speakers[name].announce(prefix)
        return problems

    def withdraw(self, router: str, prefix: IPv4Network) -> None:
        self.announcements.routes.remove((router, prefix))
        self.withdrawn.append(f"{prefix} at {router}")
        self._speakers[router].withdraw(prefix)

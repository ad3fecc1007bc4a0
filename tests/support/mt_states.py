"""Forwards packets through the config text of a half-done mt rollout.

The text is read by `verify`, which shares no code with the planner or the rollout. Each packet is
classified again at every router, so routers that disagree are followed as they are.
"""

import random
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from ipaddress import IPv4Network

import tegen
from tegen.model.flowhash import FlowHash
from tegen.render.renderer import Renderer
from tegen.rollout.change import Change
from tegen.rollout.driver import plan_rollout
from tegen.verify.mt.classifiers import Classifiers
from tegen.verify.mt.packets import Packet, Packets
from tegen.verify.mt.proof import read_router
from tegen.verify.mt.routing import Routing
from tests.support.apply import apply_scripts, router_of
from tests.support.bgp_states import bgp_table, check_wrapping
from tests.support.changes import PLATFORMS, underlay_files, with_all_prefixes

LINE_BY_LINE = {"comware": "cfg", "ios": "cfg", "frr": "frr.conf"}
UNDERLAY_PHASES = ("underlay", "base-metrics", "descriptions", "rename", "guards")
SPARE = "169.254.127.254"  # for a router that is no exit in either plan
EMPTY = re.compile(r"address-family|^router bgp|family inet unicast$")
SOURCES = 0xC6120000
BGP_ROUTE = IPv4Network("8.8.8.0/24")


class Simulation:
    """The underlay is that of the mt phases: both plans' links, and the new ones drained."""

    def __init__(self, old, new):
        self.plan, plans = new or old, [plan for plan in (old, new) if plan]
        network = Change(old, new, self.plan.traffic, PLATFORMS, Renderer(PLATFORMS)).network
        served = with_all_prefixes(plans).network.router_by_name
        routers = tuple(served.get(router.name, router) for router in network.routers)
        spare = {r.name: r.exit_address for p in plans for r in p.network.routers if r.exit_address}
        routers = tuple(replace(r, exit_address=spare.get(r.name, SPARE)) for r in routers)
        self.network = replace(network, routers=routers, underlay=False)
        self.platforms = {router.name: router.platform for router in routers}
        self.kinds = set(self.platforms.values())
        # Every value of the bits that either hash looks at.
        masks = [FlowHash.of(plan.settings).mask for plan in plans]
        self.hosts = [host for host in range(128) if not host & ~(masks[0] | masks[-1])]
        self.packets = Packets()
        self.bgp = next((plan.settings for plan in plans if plan.settings.steers_bgp), None)
        self.read = cache(self._read)

    def _read(self, name, files):
        router = self.network.router_by_name[name]
        platform = PLATFORMS[router.platform]
        text = "".join(text for _, text in files)
        settings = self.bgp if router.platform == "frr" or "TG-STEER" in text else None
        return read_router(
            self.network, router, platform, dict(files), self.packets, settings=settings
        )

    def loads(self, files, which=0):
        """Bit/s by arc, with each target's traffic sent to one of its prefixes. Loops fail.

        Where the plan steers BGP routes, the first `which` and every other are such routes.
        """
        # On Junos it steers no others.
        by_bgp = self.plan.settings.steers_bgp and (which % 2 == 0 or "junos" in self.kinds)
        routers = {
            name: self.read(name, tuple(f for f in files.items() if f[0].startswith(f"{name}.")))
            for name in self.platforms
        }
        routing = Routing(replace(self.plan, network=self.network), routers, self.network.arc_by_id)
        classifiers, loads = Classifiers(self.packets, routers), Counter()
        for target in self.plan.network.edge_routers:
            listed = target.prefixes[which // (1 + bool(self.bgp)) % len(target.prefixes)].prefix
            prefix = BGP_ROUTE if by_bgp else IPv4Network(listed)
            forwarding = routing.forwarding([IPv4Network(target.loopback) if by_bgp else prefix])
            for packet, share in self._samples(prefix, classifiers):

                def send(name, device, dscp, rate, hops, packet=packet, way=(forwarding, target)):
                    assert hops <= 2 * len(routers), f"{packet} loops at {name}"
                    table, dscp = classifiers.choose(classifiers.kind(name, device), dscp, packet)
                    if by_bgp:
                        table = bgp_table(files, name, way[1], table, entering=not hops)
                    found = way[0].lookup(name, table)
                    assert found.route or found.hops, f"{name} drops {packet} in {table}"
                    for hop in found.hops:
                        loads[hop.arc] += rate / len(found.hops)
                        send(hop.router, hop.device, dscp, rate / len(found.hops), hops + 1)

                for source in self.plan.network.edge_routers:
                    rate = self.plan.traffic.demands.get((source.name, target.name), 0)
                    port = routers[source.name].config.key(source.edge_interfaces[0].name)
                    send(source.name, port, 0, rate * share, 0)
        return loads

    def _samples(self, prefix, classifiers):
        """One packet for each set that no router tells apart, with the set's share."""
        atoms, found, counts = classifiers.atoms(), {}, Counter()
        for source in self.hosts:
            for host in self.hosts:
                packet = Packet(SOURCES | source, int(prefix.network_address) | 128 | host)
                atom = next(each for each in atoms if self.packets.contains(each, packet))
                counts[found.setdefault(atom, packet)] += 1
        return [(packet, count / counts.total()) for packet, count in counts.items()]

    def partial_states(self, files, scripts, rng, count):
        """Some routers are done, and where lines apply at once, the next is part-way."""
        routers = sorted({router_of(name, self.platforms) for name in scripts})
        for _ in range(count):
            *done, last = rng.sample(routers, rng.randint(1, len(routers)))
            own = {
                n: t for n, t in scripts.items() if router_of(n, self.platforms) in [*done, last]
            }
            if (name := f"{last}.{LINE_BY_LINE.get(self.platforms[last])}") in own:
                lines = own[name].splitlines(keepends=True)
                own[name] = "".join(lines[: rng.randint(1, len(lines))])
            yield apply_scripts(files, own, self.platforms)


def held(files):
    """Each command with the stanza that it is in, in any order."""
    found = set()
    for name, text in files.items():
        above = []
        for line in text.splitlines():
            depth = len(line) - len(line.lstrip())
            above = [*(each for each in above if each[0] < depth), (depth, line)]
            found.add((name, *(words for _, words in above)))
    return found


def check_states(old, new, seed=0, count=4):
    """Holds every mt phase and its undo against the simulation, and returns those phases."""
    simulation, rng, checked = Simulation(old, new), random.Random(seed), []
    platforms = simulation.platforms
    files = tegen.render_configs(old) if old else underlay_files(new)
    files = apply_scripts(files, dict.fromkeys(files, ""), platforms)
    for phase in plan_rollout(old, new, PLATFORMS).phases:
        assert not phase.name.endswith("-lines"), f"the mt phases miss {phase.scripts}"
        before, files = files, apply_scripts(files, phase.scripts, platforms)
        if simulation.bgp and "frr" in simulation.kinds:
            for state in (*simulation.partial_states(before, phase.scripts, rng, count), files):
                check_wrapping(state, simulation.network, (old or new).network.underlay)
        if any(word in phase.name for word in UNDERLAY_PHASES):
            continue
        undone = apply_scripts(files, phase.undo.scripts, platforms)
        # Removal leaves load sharing, base routes to customers, sysctls and empty stanzas.
        stays = ("TG-LB", "sysctl", "zebra", *(() if old else ("TG-STATIC", "static", "route ")))
        differ = [x for x in held(undone) ^ held(before) if not EMPTY.search(x[-1])]
        left = [x for x in differ if not any(word in " ".join(x) for word in stays)]
        assert not left, (phase.name, left)
        for each, start, end in ((phase, before, files), (phase.undo, files, undone)):
            states = [start, end, *simulation.partial_states(start, each.scripts, rng, count)]
            for number, state in enumerate(states):
                for arc, load in simulation.loads(state, number).items():
                    assert load <= each.worst_loads[arc] * (1 + 1e-9) + 1, (each.name, arc)
        checked.append((phase, simulation.loads(files)))
    return checked

"""What the lab announces and predicts with `te.steer: bgp`, worked out on paper. Nothing boots."""

from collections import Counter
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Network

import pytest

from tegen.lab.bgp.announcements import Announcements
from tegen.lab.customers import Customers
from tegen.lab.flows import choose_probes
from tegen.lab.results import LabResult, Measurement, PacketCheck
from tegen.lab.routing import Routing
from tegen.model.plan import Stratum
from tests.support.bgp_diamond import ROUTERS, bgp_diamond
from tests.support.project import ROOT, run


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return bgp_diamond(tmp_path_factory.mktemp("diamond"))


def exits(plan, announced, ingress, addresses, failed=()):
    customers, routing = Customers(plan, announced.current()), Routing(plan, failed)
    routes = (customers.route(routing, ingress, IPv4Address(each)) for each in addresses)
    return ["".join(sorted(origins)) for origins, _ in routes]


def test_the_base_metrics_and_the_longest_prefix_pick_the_exit(plan):
    announced = Announcements(plan)
    assert (announced.preferred, str(announced.shared)) == ("d", "198.18.4.0/24")
    shared, its_half, default = addresses = ["198.18.4.1", "198.18.4.129", "203.0.113.1"]
    assert exits(plan, announced, "a", addresses) == ["d", "c", "d"]
    assert exits(plan, announced, "a", addresses, {"a~b"}) == ["c", "c", "c"]
    assert exits(plan, announced, "a", addresses, {"a~b", "a~c"}) == ["", "", ""]
    assert exits(plan, announced, "d", [shared, its_half, "10.1.0.2", "10.1.0.130"]) == [*"dcac"]
    announced.routes.remove(("d", announced.shared))
    assert exits(plan, announced, "a", [shared, default]) == ["c", "d"]


@pytest.mark.parametrize(("loopback", "winner"), [("10.255.0.9", "c"), ("10.255.0.11", "d")])
def test_the_lower_router_id_breaks_a_tie(plan, loopback, winner):
    a, b, c, d = plan.network.routers
    routers = a, b, replace(c, loopback=loopback), replace(d, loopback="10.255.0.10")
    metrics = dict.fromkeys(plan.network.arc_by_id, 1) | {"a>c": 2}
    plan = replace(
        plan, network=replace(plan.network, routers=routers), strata=(Stratum(1, metrics),)
    )
    assert Routing(plan).nearest(0, "a", frozenset("cd")) == {winner}


def test_announcements_avoid_the_inventory_and_two_homes_stay_in_base(tmp_path):
    two_homes = {"prefix": "198.18.0.0/15", "via": None}
    routers = ROUTERS | {
        name: {
            "prefixes": [f"10.{n}.0.0/24", two_homes | {"via": f"10.{n}.0.2", "interface": "cust1"}]
        }
        for name, n in (("c", 3), ("d", 4))
    }
    plan = bgp_diamond(tmp_path, routers)
    announced, listed = Announcements(plan), IPv4Network("198.18.0.0/15")
    assert not any(map(listed.overlaps, [announced.shared, *announced.own.values()]))
    probes = choose_probes(plan, Customers(plan, announced.current()), Routing(plan), 1)
    unsteered = {(p.router, p.origins) for p in probes if p.stratum == len(plan.strata)}
    assert unsteered == {("a", frozenset("cd"))}


def test_probes_follow_a_larger_modulus(plan):
    plan = replace(plan, settings=replace(plan.settings, hash_remainders=(13, 51)))
    probes = choose_probes(plan, Customers(plan), Routing(plan), 1)
    strata = Counter(p.stratum for p in probes if (p.router, p.origins) == ("a", {"d"}))
    assert strata == {0: 13, 1: 51}


def test_a_kernel_without_the_devices_is_refused(monkeypatch):
    monkeypatch.setattr("tegen.lab.run.machine_problems", list)
    monkeypatch.setattr("tegen.lab.kernel._missing_modules", lambda wanted: ["vrf", "fou"])
    result = run("lab", ROOT / "golden/mt-frr-bgp")
    assert result.exit_code == 2
    assert "cannot run `te.steer: bgp` on a kernel without vrf, fou" in result.stderr


def test_a_failed_check_is_exit_1(monkeypatch):
    check = PacketCheck.judge("1500-byte DF packets arrive", 12, 8)
    measurement = Measurement(
        (), 9, 9, 0, 4, 4, (), withdrawn=("10.0.0.0/8 at d",), checks=(check,)
    )
    result = LabResult((), (measurement,), stand_in=False)
    monkeypatch.setattr("tegen.api.run_lab", lambda *_, **__: result)
    done = run("lab", ROOT / "golden/mt-frr-bgp")
    assert done.exit_code == 1
    assert done.stdout.startswith("ran the files unchanged")
    assert "with 10.0.0.0/8 at d withdrawn: only 8 of 12 1500-byte DF packets" in done.stderr

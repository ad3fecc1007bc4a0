"""`te.steer: bgp` on frr: what a change touches, the MTU, and what the build says."""

import re

import pytest

import tegen
from tegen.platforms import Platforms
from tegen.verify.driver import verify_configs
from tests.support.project import ROOT, link, plan_of, run

PORTS = {
    name: {"loopback": f"192.0.2.{i}", "edge_interfaces": [{"name": "cust1", "address": address}]}
    for i, (name, address) in enumerate({"a": "172.16.0.0/31", "b": "172.16.0.2/31"}.items(), 1)
}
LINKS = [link("a", "b", subnet="198.51.100.0/31", a_interface="eth1", b_interface="eth1")]


def build(folder, routers=PORTS, underlay=True, **bgp):
    te = {"mode": "mt", "strata": 2, "steer": "bgp", "method": "paper"}
    keys = {"te": te, "bgp": {"asn": 64500, **bgp}, "defaults": {"platform": "frr"}}
    plan = plan_of(folder, LINKS, None, routers, underlay=underlay, **keys)
    files = tegen.render_configs(plan)
    assert verify_configs(plan, files).findings == ()
    return files


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


@pytest.mark.parametrize("underlay", [True, False])
def test_a_new_routed_prefix_changes_no_classifier_and_no_other_router(tmp_path, underlay):
    more = PORTS["b"] | {"prefixes": [{"prefix": "203.0.113.0/24", "via": "172.16.0.3"}]}
    before, after = (build(tmp_path, each, underlay) for each in (PORTS, PORTS | {"b": more}))
    assert {"b.interfaces"} <= changed(before, after) <= {"b.interfaces", "b.frr.conf"}


def test_a_new_subnet_changes_no_classifier(tmp_path):
    bare = {"a": {}, "b": {}}
    after = build(tmp_path, bare | {"b": {"prefixes": ["203.0.113.0/24"]}})
    assert changed(build(tmp_path, bare), after) == {"a.interfaces", "b.interfaces"}
    assert "route replace throw 203.0.113.1/32 table 3002\n" in after["a.interfaces"]


# A wrapper adds 20 bytes of IP and 8 of UDP, and a stratum two tags of 4.
@pytest.mark.parametrize(
    ("underlay", "stated", "mtus", "said"),
    [
        (True, None, {"eth1": 1536, "eth1.s2": 1536, "exits": 1500}, "get an MTU of 1536"),
        (True, 1500, {"eth1": 1500, "eth1.s2": 1500, "exits": 1464}, "packets over 1464 bytes"),
        (False, None, {"exits": 1464}, "packets over 1464 bytes"),
        (False, 9000, {"eth1.s2": 9000, "exits": 8964}, "next-hop-self"),
    ],
)
def test_the_tunnel_fits_the_links(tmp_path, underlay, stated, mtus, said):
    text = build(tmp_path, underlay=underlay, core_mtu=stated)["a.interfaces"]
    found = re.findall(r"dev (eth1|eth1.s2|exits) mtu (\d+)", text)
    assert {name: int(mtu) for name, mtu in found} == mtus
    output = run("build", tmp_path / "inventory.yaml", "-o", tmp_path / "out").output
    assert said in output
    assert ("packets over" in output) == (mtus["exits"] < 1500)
    assert "your own classifier" not in output


def test_a_classifier_of_your_own_without_the_guards_is_named(tmp_path):
    build(tmp_path)
    own = tmp_path / "own" / "frr" / "classifier.j2"
    own.parent.mkdir(parents=True)
    own.write_text(Platforms().find("frr/classifier.j2").text.replace("if vrf.wrapper", "if false"))
    inventory = ROOT / "golden/inventories/mt-frr-bgp.yaml"
    options = "--method", "paper", "--templates", own.parents[1], "-o", tmp_path / "out"
    output = run("build", inventory, *options).output
    assert "your own classifier.j2 neither steers" in output
    assert "several routers list 203.0.113.128/25" in output

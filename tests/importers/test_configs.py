"""Saved configs as a source of an import."""

import pytest

import tegen
from tegen.store.plan_reader import read_plan
from tests.support.imported import imported_together, values
from tests.support.operator_configs import Operator, commands, saved
from tests.support.project import ROOT

JUNOS = """\
set system host-name ams-re0
set interfaces et-0/0/0 ether-options 802.3ad ae1
set interfaces et-0/0/1 ether-options 802.3ad ae1
set interfaces ae1 unit 0 family inet address 10.0.0.0/31
set interfaces ae1 unit 0 family iso
set interfaces xe-0/1/0 unit 7 family inet address 10.0.0.2/31
set interfaces xe-0/1/0 unit 7 family iso
set interfaces xe-0/1/1 unit 0 family inet address 203.0.113.1/24
set interfaces fxp0 unit 0 family inet address 172.16.0.1/24
set interfaces lo0 unit 0 family inet address 192.0.2.1/32
set protocols isis interface ae1.0 level 2 metric 7
set protocols isis interface xe-0/1/0.7
set protocols isis interface lo0.0
set protocols mpls interface ae1.0 srlg DUCT
"""
IOSXR = """\
hostname fra
interface Loopback0
 ipv4 address 192.0.2.22 255.255.255.255
interface Loopback1
 ipv4 address 192.0.2.2 255.255.255.255
interface Bundle-Ether5
 ipv4 address 10.0.0.1 255.255.255.254
interface HundredGigE0/0/0/0
 bundle id 5 mode active
interface HundredGigE0/0/0/1
 bundle id 5 mode active
interface HundredGigE0/0/0/2
 bundle id 5 mode active
 shutdown
interface preconfigure TenGigE0/1/0/0
 ipv4 address 10.7.0.1 255.255.255.0
router isis LAB
 net 49.0009.0000.0000.0002.00
router isis BB
 address-family ipv4 unicast
  mpls traffic-eng router-id Loopback1
 interface Bundle-Ether5
  address-family ipv4 unicast
   metric 8
"""
SROS = """\
/configure system name "par"
/configure port 1/1/1 ethernet speed 10000
/configure lag "lag-3" port 1/1/1
/configure router "Base" interface "system" ipv4 primary address 192.0.2.3
/configure router "Base" interface "system" ipv4 primary prefix-length 32
/configure router "Base" interface "to-ams" port lag-3:7
/configure router "Base" interface "to-ams" ipv4 primary address 10.0.0.3
/configure router "Base" interface "to-ams" ipv4 primary prefix-length 31
/configure router "Base" isis 0 admin-state enable
/configure router "Base" isis 0 interface "to-ams" interface-type point-to-point
"""
SAVED = {"saved/core/ams.example.net": JUNOS, "saved/fra": IOSXR, "saved/10.9.9.3": SROS}
CABLES = """\
Label,Device A,Termination A,Device B,Termination B
W1,AMS,et-0/0/0,fra,Hu0/0/0/0
W2,fra,Hu0/0/0/1,AMS,et-0/0/1
W3,par,1/1/1,AMS,xe-0/1/0
,AMS,xe-0/1/1,customer,eth0
"""


def ends(network):
    ways = ((arc, arc.near) for arc in network.arcs)
    return {(a.source, a.target, n.interface, n.address, a.base_metric) for a, n in ways}


def routers(network):
    return [(r.name, r.platform, r.loopback, r.loopback_interface, r.net) for r in network.routers]


@pytest.mark.parametrize("case", ["mt-comware", "mt-frr", "mt-ios", "mt-junos", "rsvp-iosxr"])
def test_a_builds_configs_give_its_network(tmp_path, case):
    wanted = read_plan(ROOT / "golden" / case / "plan.json").network
    result = tegen.import_network(ROOT / "golden" / case / "configs", tmp_path, capacity="1G")
    found = tegen.load_inventory(result.inventory).network
    assert (routers(found), ends(found)) == (routers(wanted), ends(wanted))


@pytest.mark.parametrize(("case", "runs"), [("rsvp-mixed", True), ("rsvp-vrp", False)])
def test_an_operators_configs_give_the_network_and_its_services(tmp_path, case, runs):
    plan = read_plan(ROOT / "golden" / case / "plan.json")
    texts = saved(plan, commands(plan, Operator(ldp=runs, pim=runs)))
    found = imported_together(tmp_path, {f"s/{n}": t for n, t in texts.items()}, capacity="1G")
    assert found["te"] == {"ldp": runs, "multicast": runs}
    network = tegen.load_inventory(found["result"].inventory).network
    assert (routers(network), ends(network)) == (routers(plan.network), ends(plan.network))


def test_bundles_loopbacks_processes_and_edge_ports(tmp_path):
    clutter = {"saved/fra.old": IOSXR.replace("metric 8", "metric 9"), "saved/router.db": "a:b"}
    found = imported_together(tmp_path, SAVED | clutter)
    assert found["routers"] == {
        "ams": {
            "platform": "junos",
            "loopback": "192.0.2.1",
            "edge_interfaces": [{"name": "xe-0/1/1", "address": "203.0.113.1/24"}],
        },
        "fra": {
            "platform": "iosxr",
            "loopback": "192.0.2.2",
            "loopback_interface": "Loopback1",
            "isis_process": "BB",
        },
        "par": {"platform": "sros", "loopback": "192.0.2.3", "isis_process": "0"},
    }
    assert values(
        found, "a_interface", "b_interface", "members", "metric", "metric_ba", "srlg"
    ) == [
        ("ae1", "Bundle-Ether5", ["100G", "100G"], 7, 8, ["DUCT"]),
        ("xe-0/1/0.7", "to-ams", ["10G"], 10, None, None),
    ]
    assert "earlier copies: fra.old" in found["notes"]
    assert "no config that tegen reads: router.db" in found["notes"]


def test_cables_between_members_are_their_bundle(tmp_path):
    found = imported_together(tmp_path, SAVED | {"cables.csv": CABLES})
    assert values(found, "a_interface", "b_interface", "members", "description") == [
        ("ae1", "Bundle-Ether5", ["100G", "100G"], "W1 W2"),
        ("to-ams", "xe-0/1/0.7", ["10G"], "W3"),
    ]
    assert found["result"].disagreements == (
        "routers of cables.csv left out, as no link of the backbone reaches them: customer",
    )


def test_one_routers_config_serves_its_end_of_a_link(tmp_path):
    table = "a,a port,b,b port,speed,metric\nfra,BE5,ams,ae1.0,3x100G,8"
    found = imported_together(tmp_path, {"ams.conf": JUNOS, "links.csv": table})
    keys = "b_interface", "a_address", "metric", "metric_ba", "members"
    assert values(found, *keys) == [("ae1", "10.0.0.1/31", 8, 7, ["100G", "100G"])]
    assert "number of members is 2 in the configs and 3 in links.csv; took 2" in found["notes"]
    assert "no source has their far end: ams xe-0/1/0.7 10.0.0.2/31" in found["notes"]
    assert "te" not in found


def test_a_config_that_cannot_be_read_is_named(tmp_path):
    cut = "!! IOS XR Configuration 7.11\n" + IOSXR
    found = imported_together(tmp_path, SAVED | {"saved/fra": cut})
    assert "fra is left out: the file is cut off" in found["notes"]
    with pytest.raises(tegen.InputError, match="is cut off"):
        imported_together(tmp_path / "named", {"ams": JUNOS, "fra": cut})
    with pytest.raises(tegen.InputError, match="is a config of fra, and so is"):
        imported_together(tmp_path / "twice", SAVED | {"saved/fra2": IOSXR + "!\n"})


def test_a_members_port_is_never_taken_for_the_bundle(tmp_path):
    found = imported_together(tmp_path, {"ams": JUNOS, "cables.csv": CABLES}, capacity="40G")
    assert values(found, "a_interface", "b_interface", "members")[0] == ("ae1", "", ["40G", "40G"])

"""`te.steer`, the `bgp:` section, the exits' spare addresses, and prefixes with several exits."""

from dataclasses import replace
from ipaddress import IPv4Address, IPv4Network

import pytest

import tegen
from tegen.model.errors import InputError
from tegen.planning.support import check_support
from tests.support.project import TRIANGLE, link, write_inventory
from tests.support.read_back import golden_build

BGP = {"te": {"mode": "mt", "steer": "bgp"}, "bgp": {"asn": 64500}, "defaults": {"platform": "frr"}}


def document(routers=None, links=TRIANGLE, **top):
    names = {entry[end]: {} for entry in links for end in "ab"}
    return {"routers": names | (routers or {}), "links": links} | BGP | top


def behind(port, prefix):
    return {
        "edge_interfaces": [{"name": "cust1", "address": f"198.51.100.{port}/31"}],
        "prefixes": [{"prefix": prefix, "via": f"198.51.100.{port + 1}"}],
    }


def spares(inventory):
    return {router.name: router.exit_address for router in inventory.network.routers}


@pytest.mark.parametrize(
    ("text", "asn"),
    [(64500, 64500), ("AS64500", 64500), (4294967294, 4294967294), ("1.10", 65546)],
)
def test_an_as_number_is_read(load, text, asn):
    assert load(document(bgp={"asn": text})).settings.asn == asn


@pytest.mark.parametrize(
    ("top", "said"),
    [
        *(({"bgp": {"asn": asn}}, "is reserved, or too large") for asn in (0, 23456, 2**32 - 1)),
        *(({"bgp": {"asn": asn}}, "is not an AS number") for asn in ("-1", "1.65536", "ours")),
        ({"bgp": {}}, "bgp needs the AS number"),
        ({"bgp": {"asn": 1, "core_mtu": 1400}}, "use 1500 or more"),
        ({"te": {"steer": "bgp"}}, "BGP routes follow the tunnels anyway"),
        ({"pools": {"exits": "10.255.0.0/30"}}, "has no free address left for ams"),
    ],
)
def test_a_bad_value_gets_one_error(load, top, said):
    with pytest.raises(InputError, match=said) as error:
        load(document(**top))
    assert len(error.value.problems) == 1


def test_another_mode_on_the_command_line_sets_the_key_aside(load):
    inventory = load(document(), mode="rsvp", platform="junos")
    assert not inventory.settings.steers_bgp
    assert any("te.steer" in warning for warning in inventory.warnings)


@pytest.mark.parametrize(
    ("routers", "platform", "said"),
    [
        ({}, "comware", "comware cannot steer BGP routes: its BGP has no topologies"),
        ({}, "ios", "ios cannot steer BGP routes: .* could loop"),
        ({"par": {"platform": "junos"}}, None, "would not flood or classify alike"),
        ({"par": {"edge_interfaces": ["exits"]}}, None, "has an interface named exits"),
    ],
)
def test_what_cannot_steer_is_refused(load, platforms, routers, platform, said):
    inventory = load(document(routers), platform=platform)
    with pytest.raises(InputError, match=said):
        check_support(inventory.network, inventory.settings, platforms)


def test_a_live_edge_router_needs_its_ports_and_no_prefix(load):
    routers = {name: {"loopback": f"192.0.2.{i}"} for i, name in enumerate("ab", 1)}
    links = [link("a", "b", subnet="198.51.100.0/31", a_interface="eth1", b_interface="eth1")]
    routers["a"]["edge_interfaces"] = ["eth0"]
    with pytest.raises(InputError, match=r"routers\.b\.edge_interfaces") as error:
        load(document(routers, links, underlay=False))
    assert len(error.value.problems) == 1


def test_spare_addresses_stay_when_other_routers_come_and_go(load):
    typed = {name: {"loopback": f"10.{i}.0.1"} for i, name in enumerate(("ams", "fra", "par"), 1)}
    before = spares(load(document(typed)))
    more = typed | {"aal": {"loopback": "10.0.0.1"}, "fra": typed["fra"] | {"role": "transit"}}
    after = spares(load(document(more, [*TRIANGLE, link("aal", "ams")])))
    assert after == before | {"aal": after["aal"], "fra": None}
    assert after["aal"] not in before.values()


def test_a_deployed_spare_address_is_kept_and_never_handed_on(tmp_path):
    deployed = golden_build("mt-frr-bgp")[0]
    old = {router.loopback: router.exit_address for router in deployed.network.routers}
    # The default pool has 16382 addresses, so the first two want those of 10.255.0.1 and .3.
    loopbacks = {"a": IPv4Address("10.255.0.1") - 16382, "b": IPv4Address("10.255.0.3") - 16382}
    routers = {name: {"loopback": str(address)} for name, address in loopbacks.items()}
    routers["ams"] = {"loopback": "10.255.0.1"}
    file = write_inventory(tmp_path, [link("a", "ams"), link("b", "ams")], None, routers, **BGP)
    found = spares(tegen.load_inventory(file, previous=deployed))
    assert found["ams"] == old["10.255.0.1"]
    assert len({found["a"], found["b"]} - set(old.values())) == 2


def test_spare_addresses_pass_over_the_inventory_s(load):
    routers = {"ams": {"prefixes": ["10.9.0.0/29"]}}
    found = spares(load(document(routers, pools={"exits": "10.9.0.0/28"}))).values()
    assert len({each for each in found if IPv4Address(each) in IPv4Network("10.9.0.8/29")}) == 3


@pytest.mark.parametrize("second", ["203.0.113.0/24", "203.0.113.128/25"])
def test_routers_share_addresses_only_where_bgp_or_the_igp_picks_the_exit(load, second):
    routers = {"fra": behind(0, "203.0.113.0/24"), "par": behind(2, second)}
    for te in ({"mode": "rsvp"}, BGP["te"]):
        network = load(document(routers, te=te)).network
        assert network.multihomed == {"203.0.113.0/24"} & {second}
    with pytest.raises(InputError, match=r"set `te\.steer: bgp`, use rsvp mode"):
        load(document(routers, te={"mode": "mt"}))


def test_routers_on_one_subnet_get_addresses_of_their_own(load, tmp_path):
    lan = {"prefixes": ["203.0.113.0/24"]}

    def addresses(network):
        return [router.edge_interfaces[0].address for router in network.routers[-2:]]

    first = load(document({"par": lan}))
    deployed = replace(golden_build("mt-frr-bgp")[0], network=first.network)
    file = write_inventory(tmp_path, routers={"fra": lan, "par": lan}, **BGP)
    assert addresses(tegen.load_inventory(file).network) == ["203.0.113.1/24", "203.0.113.254/24"]
    again = tegen.load_inventory(file, previous=deployed)
    assert addresses(again.network) == ["203.0.113.254/24", "203.0.113.1/24"]
    file = write_inventory(tmp_path, routers={"fra": lan}, **BGP)
    alone = tegen.load_inventory(file, previous=replace(deployed, network=again.network))
    assert addresses(alone.network)[0] == "203.0.113.254/24"
    port = {"edge_interfaces": [{"name": "cust1", "address": "203.0.113.1/24"}]}
    with pytest.raises(InputError, match=r"203\.0\.113\.1 is also an address of fra"):
        load(document({"fra": port, "par": port}))

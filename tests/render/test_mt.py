"""mt configs for comware, ios and junos, read back by the rules of each vendor's classifier."""

import re
from functools import cache
from ipaddress import IPv4Address, IPv4Network

import pytest

from tegen.model.errors import InputError
from tegen.platforms import Platforms
from tegen.render.configs import config_files
from tegen.render.mt_view import TOPOLOGY_DSCPS, MtViews
from tegen.render.view import router_view
from tests.support.mt_plan import make_plan

PLATFORMS = Platforms()
every_platform = pytest.mark.parametrize("platform", ["comware", "ios", "junos"])
INFRASTRUCTURE = ["192.0.2.1", "192.0.2.3", "198.51.100.0", "198.51.100.3", "224.0.0.5"]


@cache
def configs(platform, **options):
    files = config_files(make_plan(platform, **options), PLATFORMS)
    return {name.partition(".")[0]: text for name, text in files}


def view_of(plan):
    router = plan.network.routers[0]
    platform = PLATFORMS[router.platform]
    return MtViews(plan).of(router_view(plan.network, router, platform), platform)


def section(text, header):
    return re.search(rf"^{re.escape(header)}\n((?: .*\n)*)", text, re.M)[1]


def bits(address):
    return int(IPv4Address(address))


def fits(address, pattern):
    """`pattern` is an address and its wildcard; no pattern fits everything."""
    value, wildcard = pattern.split() if pattern else ("0.0.0.0", "255.255.255.255")
    return not (bits(address) ^ bits(value)) & ~bits(wildcard)


def permits(rules, source, destination):
    actions = (act for act, s, d in rules if fits(source, s) and fits(destination, d))
    return next(actions, "deny") == "permit"


def comware_topology(text, source, destination):
    rule = r"rule \d+ (\w+) ip(?: source (\S+ \S+))?(?: destination (\S+ \S+))?\n"
    node = r"node \d+\n if-match ip acl (\d+)\n(?: apply topology (\w+))?"
    for acl, topology in re.findall(node, text):
        if permits(re.findall(rule, section(text, f"acl advanced {acl}")), source, destination):
            return topology or "base"
    return "base"


def ios_marked(text, source, destination, dscp):
    rule = r"(\w+) ip (?:any|(\S+ \S+)) (\S+ \S+)\n"
    policy = section(text, "policy-map TG-MARK")
    for name, new in re.findall(r"class (\S+)\n  set ip dscp (\d+)", policy):
        matches = section(text, f"class-map match-any {name}")
        acls = re.findall(r"access-group name (\S+)", matches)
        rules = [re.findall(rule, section(text, f"ip access-list extended {a}")) for a in acls]
        if f"dscp {dscp}\n" in matches or any(permits(r, source, destination) for r in rules):
            return int(new)
    return dscp


def ios_topology(text, source, destination, dscp=0):
    dscp = ios_marked(text, source, destination, dscp)
    for name, topology in re.findall(r"class (\S+)\n  select-topology (\w+)", text):
        if f"dscp {dscp}\n" in section(text, f"class-map match-any {name}"):
            return topology
    return "base"


def junos_fits(address, entries):
    """The longest entry that fits decides; `except` turns it down."""
    found = []
    for value, mask, excepted in entries:
        ones = bits(mask if "." in mask else IPv4Network(f"0.0.0.0/{mask}").netmask)
        if bits(address) & ones == bits(value):
            found.append((ones, not excepted))
    return max(found)[1] if found else not entries


def junos_topology(text, source, destination):
    for term, action in re.findall(r"TG-HASH term (\S+) then (.*)", text):
        if all(
            junos_fits(address, re.findall(rf" {term} from {side} (\S+)/(\S+)( except)?", text))
            for side, address in (("source-address", source), ("destination-address", destination))
        ):
            return "base" if action == "accept" else action.removeprefix("topology ")
    return "discard"


TOPOLOGY_OF = {"comware": comware_topology, "ios": ios_topology, "junos": junos_topology}


@every_platform
@pytest.mark.parametrize(("strata", "width", "offset"), [(1, 2, 0), (3, 2, 0), (5, 3, 4)])
def test_packets_take_the_topology_of_the_hash(platform, strata, width, offset):
    text = configs(platform, strata=strata, hash_bits=width, hash_offset=offset)["a"]
    for s in range(2**width):
        for d in range(2**width):
            source, destination = f"10.1.0.{128 + (s << offset)}", f"172.16.9.{d << offset}"
            assert TOPOLOGY_OF[platform](text, source, destination) == f"s{(s + d) % strata + 1}"


@every_platform
def test_routers_and_multicast_stay_in_the_base_topology(platform):
    text = configs(platform)["a"]
    assert {TOPOLOGY_OF[platform](text, "10.1.0.9", own) for own in INFRASTRUCTURE} == {"base"}


@pytest.mark.parametrize("platform", ["comware", "junos"])
def test_undeclared_destinations_stay_in_the_base_topology(platform):
    assert TOPOLOGY_OF[platform](configs(platform)["b"], "10.1.0.9", "203.0.113.1") == "base"


def test_ios_falls_back_to_the_base_table_in_every_topology():
    text = configs("ios")["b"]
    assert re.findall(r"topology (\w+)\n  forward-base", text) == ["s1", "s2", "s3"]


def test_ios_clears_only_a_dscp_that_would_select_a_topology():
    text = configs("ios")["a"]
    for dscp in range(64):
        assert ios_topology(text, "10.1.0.9", "192.0.2.3", dscp) == "base"
    changed = [d for d in range(64) if ios_marked(text, "10.1.0.9", "192.0.2.3", d) != d]
    assert changed == [3, 7, 11]


def test_dscp_values_avoid_the_standard_classes():
    selectors = range(0, 64, 8)
    assured = (8 * group + 2 * drop for group in (1, 2, 3, 4) for drop in (1, 2, 3))
    assert not {*selectors, *assured, 1, 44, 45, 46} & set(TOPOLOGY_DSCPS)
    assert len(set(TOPOLOGY_DSCPS)) == PLATFORMS["ios"].mt.max_strata


def test_running_out_of_dscp_values_is_an_input_error():
    with pytest.raises(InputError, match="at most 30 topologies"):
        configs("ios", strata=31)


@pytest.mark.parametrize(
    ("platform", "lines"),
    [("comware", r"^(?:acl|mtr-policy) .*\n(?: .*\n)*"), ("junos", r"^set firewall .*")],
)
def test_every_router_has_the_same_classifier(platform, lines):
    a, b, c = (re.findall(lines, text, re.M) for text in configs(platform).values())
    assert a
    assert a == b == c


def test_junos_hashes_in_the_forwarding_table_and_leaves_the_ports_filters_alone():
    for text in configs("junos").values():
        attached = re.findall(r"^.* filter input.*", text, re.M)
        assert attached == ["set forwarding-options family inet filter input TG-HASH"]


@every_platform
def test_each_link_has_its_own_direction_s_metric_in_each_topology(platform):
    stanza = r"topology (?:ipv4 unicast )?(s\d)\s+(?:isis topology enable\s+)?(?:isis )?\w+ (\d+)\b"
    found = re.findall(stanza, configs(platform, underlay=False)["b"])
    metrics = [(name, int(value)) for name, value in found if int(value) < 3996]
    towards_a = [("s1", 101), ("s2", 201), ("s3", 301)]
    towards_c = [("s1", 102), ("s2", 202), ("s3", 302)]
    assert metrics == towards_a + towards_c


def test_junos_base_metric_of_a_drained_link_fits_ospf():
    assert "ospf area 0.0.0.0 interface et-0/0/2.0 metric 65535\n" in configs("junos")["b"]


@every_platform
@pytest.mark.parametrize(("underlay", "base"), [(True, [""]), (False, [])])
def test_routed_prefix_has_a_static_route_in_each_table(platform, underlay, base):
    text = configs(platform, underlay=underlay)["c"]
    routes = [line for line in text.splitlines() if line.endswith(" 10.3.0.2")]
    assert ["".join(re.findall(r"\bs\d", line)) for line in routes] == [*base, "s1", "s2", "s3"]


@every_platform
def test_without_underlay_no_address_or_base_isis_is_rendered(platform):
    underlay = r"49\.0001|^ ip address|inet address|wide|^ isis |protocols isis"
    assert re.search(underlay, configs(platform)["c"], re.M)
    assert not re.search(underlay, configs(platform, underlay=False)["c"], re.M)


def test_base_networks_are_merged_without_covering_anything_else():
    merged = [str(network) for network in view_of(make_plan("junos")).base_networks]
    assert merged == ["192.0.2.1/32", "192.0.2.2/31", "198.51.100.0/30", "224.0.0.0/4"]

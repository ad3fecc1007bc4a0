"""Every edit of the lines that steer BGP routes on frr is found, and sound sessions pass."""

import pytest

from tests.support.read_back import edited, golden_build, places, verify_with

CASE = "mt-frr-bgp"
# File, pattern, replacement, kind, and words of the message.
# fmt: off
MUTATIONS = [
    ("ams.interfaces", r"1/32 dev s2", "9/32 dev s2", "topology", "loopback in s2"),
    ("ams.interfaces", r"add port 6080", "add port 6081", "black-hole", "nothing unwraps"),
    ("ams.interfaces", r"ipproto 4 local \S+", "ipproto 4", "black-hole", "alone"),
    ("ams.interfaces", r"encap-dport 6080", "encap-dport 6081", "topology", "encap-dport is 6081"),
    ("ams.interfaces", r"sport auto", "sport 1", "topology", "encap-sport is 1"),
    ("ams.interfaces", r"type ipip", "type gre", "topology", "on ipip device"),
    ("ams.interfaces", r"mtu 1500", "mtu 1501", "topology", "room for 1500"),
    ("ams.interfaces", r"mtu 1500 up", "mtu 1500", "black-hole", "exits is not up"),
    ("bru.interfaces", r"eth2.s1 mtu 1536", "eth2.s1 mtu 1500", "topology", "MTU of 1500"),
    ("ams.interfaces", r"pref 2999", "pref 3005", "classifier", "beat BGP's routes"),
    ("ams.interfaces", r" suppress_ifgroup 3000", "", "classifier", "goes to base"),
    ("ams.interfaces", r"eth2 group", "cust1 group", "classifier", "cust1 is in group 3000"),
    ("ams.interfaces", r"0x10bba table 3002", "0x10bba table 3001", "classifier", "plan has s2"),
    ("ams.interfaces", r"3002 table 3002", "3002 table 3001", "classifier", "not routed by s2"),
    ("fra.interfaces", r"throw 198.51.100.1/32", "throw 203.0.113.0/24", "topology", "leaves 203"),
    ("par.interfaces", r"^.*throw 203.*\n", "", "topology", "must stay in the base"),
    ("par.interfaces", r"throw (203\S+)", r"\1 via 198.51.100.10", "topology", "must not adv"),
    ("ams.nft", r"dport 6080", "dport 6081", "classifier", "lets in `udp dport 6080`"),
    ("ams.nft", r"ip daddr @base udp", "udp", "black-hole", "drops `udp dport 6080`"),
    ("ams.nft", r"^(.*4 drop\n)(.*\n)(.*return\n)", r"\3\1\2", "classifier", "ip protocol 4"),
    ("ams.nft", r"4 drop", "4 accept", "not-understood", "protocol 4"),
    ("ams.nft", r"\| 0x10000", "| 0x20000", "classifier", "goes to base"),
    ("ams.nft", r"meta mark set meta mark \|", r"ip daddr 8.0.0.0/8 \g<0>", "classifier", "beat"),
    ("ams.nft", r"& 0xffff", "& 0x1ffff", "classifier", "not routed by s1"),
    ("ams.nft", r"type route", "type filter", "not-understood", "hook output"),
    ("ams.sysctl.conf", r"accept = 1", "accept = 0", "topology", "wrapped packets"),
    ("ams.interfaces", r"via 10.255.0.3", "via 10.255.0.4", "black-hole", "which is fra"),
    ("ams.interfaces", r" onlink", "", "black-hole", "onlink"),
    ("ams.frr.conf", r"\Z", "ip route 169.254.87.254/32 10.255.0.3 exits onlink\n",
     "black-hole", "kernel route"),
    ("ams.frr.conf", r"address 10.255.0.3", "address 10.255.0.2", "topology", "leave at fra"),
    ("ams.frr.conf", r"(set ip next-hop \S+)254", r"\g<1>255", "topology", "leave at fra"),
    ("ams.frr.conf", r"permit 65535", "permit 1", "topology", "leave at par"),
    ("ams.frr.conf", r"permit 65535", "deny 65535", "black-hole", "drops or diverts"),
    ("ams.frr.conf", r" set ip next-hop", r" match tag 7\n\g<0>", "not-understood", "tag 7"),
    ("ams.frr.conf", r"bgp 4200000001", "bgp 64500", "topology", "AS 4200000001"),
    ("ams.frr.conf", r"family ipv4", "family ipv6", "missing", "no `table-map TG-EXITS`"),
    ("ams.frr.conf", r"table-map TG-EXITS", "table-map MINE", "override", "one table-map"),
    ("ams.frr.conf", r"^router bgp.*", r"\g<0> vrf s1", "override", "topology's metrics"),
    ("bru.frr.conf", r"\Z", "router bgp 1\n table-map TG-EXITS\n", "topology", "does not do here"),
]
# fmt: on

SESSIONS = """router bgp 4200000001
 no bgp default ipv4-unicast
 neighbor CORE peer-group
 neighbor CORE remote-as 4200000001
 neighbor CORE update-source lo
 neighbor 10.255.0.3 peer-group CORE
 neighbor 10.255.0.4 remote-as internal
 neighbor 10.255.0.4 update-source 10.255.0.1
 neighbor 192.0.2.9 remote-as internal
 neighbor 198.51.100.2 remote-as 64501
 !
 address-family ipv4 unicast
  network 203.0.113.0/24
  neighbor CORE activate
  neighbor CORE next-hop-self
  neighbor CORE route-reflector-client
  neighbor 10.255.0.4 activate
  neighbor 10.255.0.4 route-map SELF out
  neighbor 198.51.100.2 activate
 exit-address-family
 address-family ipv6 unicast
  neighbor 192.0.2.9 activate
  neighbor 10.255.0.3 next-hop-self
  table-map MINE
 exit-address-family
exit
router bgp 4200000001 vrf blue
 neighbor 10.0.0.1 remote-as internal
exit
route-map SELF permit 10
 set ip next-hop 10.255.0.1
exit
"""


def with_sessions(sessions):
    own = golden_build(CASE)[1]["ams.frr.conf"].partition("\n")[2]
    return verify_with(CASE, "ams.frr.conf", f"frr version 8.4.4\n{sessions}{own}end\n")


@pytest.mark.parametrize(("file", "pattern", "replacement", "kind", "said"), MUTATIONS)
def test_a_mutation_is_found(file, pattern, replacement, kind, said):
    text, _ = edited(golden_build(CASE)[1][file], pattern, replacement)
    findings = verify_with(CASE, file, text).findings
    assert any(each.kind == kind and said in each.message for each in findings), findings


def test_deleting_any_line_for_bgp_is_found():
    files, missed = golden_build(CASE)[1], []
    starts = {"interfaces": "link set dev eth1 mtu", "sysctl.conf": "net/ipv4/udp"}
    starts |= {"frr.conf": "interface s1", "nft": "iifname"}
    for extension, start in starts.items():
        before, first, rest = files[file := f"ams.{extension}"].partition(start)
        lines = (first + rest).splitlines(keepends=True)
        for index, line in enumerate(lines):
            # Outside any address family, FRR takes a table-map for IPv4 unicast.
            if not line.lstrip().startswith(("#", "!", "exit", "address-family")):
                text = "".join([before, *lines[:index], *lines[index + 1 :]])
                findings = verify_with(CASE, file, text).findings
                missed += [] if any(each.kind != "load" for each in findings) else [line]
    assert not missed


def test_a_wrapper_that_is_lost_in_its_stratum_is_found():
    routes = "".join(f"route add blackhole 10.255.0.4/32 table {table}\n" for table in (3001, 3002))
    text = golden_build(CASE)[1]["bru.interfaces"] + routes
    assert places(verify_with(CASE, "bru.interfaces", text), "black-hole")


def test_your_own_sessions_and_a_listed_ruleset_verify():
    assert with_sessions(SESSIONS).findings == ()
    text = golden_build(CASE)[1]["ams.nft"]
    # As nftables 1.0.6 lists them.
    for ours, listed in {
        "4 drop": "ipencap drop",
        "!= 0 ": "!= 0x00000000 ",
        "0x1": "0x0001",
    }.items():
        text = text.replace(ours, listed)
    assert verify_with(CASE, "ams.nft", text).findings == ()


@pytest.mark.parametrize(
    ("pattern", "replacement", "said"),
    [
        (r".*CORE next-hop-self\n", "", "10.255.0.3 lacks next-hop-self"),
        (r"next-hop 10.255.0.1", "next-hop unchanged", "10.255.0.4 lacks next-hop-self"),
        (r" no bgp default.*\n", "", "192.0.2.9 lacks next-hop-self"),
        (r"update-source lo", "update-source eth1", "10.255.0.3 lacks the loopback"),
        (r"CORE next-hop-self", r"\g<0> force", "reflected routes"),
        (r"  network .*", "  table-map MINE", "one table-map"),
    ],
)
def test_a_session_that_defeats_the_steering_is_found(pattern, replacement, said):
    (finding,) = with_sessions(edited(SESSIONS, pattern, replacement)[0]).findings
    assert said in finding.message
    assert (finding.file, finding.kind) == ("ams.frr.conf", "override")

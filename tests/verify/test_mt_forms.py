"""mt configs as routers print them, among the operator's own lines."""

import re
import shutil
import subprocess

import pytest

from tests.support.needs import need
from tests.support.read_back import edited, golden_build, places, verify_with
from tests.verify.test_rsvp_forms import in_braces, without

JUNOS_LEVEL = re.compile(
    r"(?:unit|family|interface|area|term|topology|rib|prefix-list|policy-statement) \S+"
    r"|filter TG-HASH|then accept|then topology \S+"
    r"|(?:system|interfaces|[a-z]+-\d\S*|lo0|protocols|isis|ospf|firewall|filter|from|topologies"
    r"|\S+-options|static|forwarding-table|source-address|destination-address)(?= )|.+"
)

JUNOS_OWN = """\
set protocols bgp group IBGP neighbor 192.0.2.2
set routing-options static route 0.0.0.0/0 discard
set firewall family inet filter RE term ssh from protocol tcp
set firewall family inet filter RE term ssh then accept
set firewall family inet filter RE term igp from protocol ospf
set firewall family inet filter RE term igp then accept
set interfaces lo0 unit 0 family inet filter input RE
set firewall filter EDGE term bogons from source-address 10.0.0.0/8
set firewall filter EDGE term bogons then discard
set firewall filter EDGE term ospf from destination-address 224.0.0.5/32
set firewall filter EDGE term ospf then accept
set firewall filter EDGE term voice from dscp ef
set firewall filter EDGE term voice then forwarding-class expedited-forwarding
set firewall filter EDGE term voice then next term
set interfaces et-0/1/0 unit 0 family inet filter input-list EDGE
"""

IOS_OWN = """\
ip access-list extended MINE
 permit tcp any any eq 22
class-map match-all VOICE
 match ip precedence 5
policy-map QUEUES
 class VOICE
  police 8000000
interface TenGigabitEthernet1/1
 service-policy input QUEUES
router bgp 64500
 neighbor 192.0.2.2 remote-as 64500
ip route 0.0.0.0 0.0.0.0 Null0 250
"""

COMWARE_OWN = """\
acl advanced 3000
 rule 0 permit tcp destination-port eq 22
bgp 64500
 peer 192.0.2.2 as-number 64500
"""

NFT_OWN = """\
table inet mine {
    chain input { type filter hook input priority 0; tcp dport { 22, 179 } accept; }
}"""


def merged(text, separator):
    """Each stanza once, in sorted order, with no line that only leaves a mode."""
    tree, path = {}, []
    for line in without(text, r"[!#].*| *(quit|exit.*)").splitlines():
        path[len(line) - len(line.lstrip()) :] = [line]
        node = tree
        for step in path:
            node = node.setdefault(step, {})

    def lines(node):
        return "".join(f"{line}\n{lines(below)}" for line, below in node.items())

    return "".join(f"{top}\n{lines(tree[top])}{separator}\n" for top in sorted(tree))


def junos_set(text):
    lines = text.splitlines(keepends=True)
    return JUNOS_OWN + "".join(sorted(lines[1:], key=lambda line: line.split()[1]))


def junos_braces(text):
    tree = {}
    for line in text.splitlines()[1:]:
        node = tree
        for level in JUNOS_LEVEL.finditer(
            line.removeprefix("set ").replace("per-packet", "per-flow")
        ):
            node = node.setdefault(level[0].strip(), {})
    return in_braces(tree, ";")


def ios_running(text):
    text = re.sub(r"any (\S+) 0\.0\.0\.0\n", r"any host \1\n", text + IOS_OWN)
    text = merged(without(text, " no shutdown"), "!").replace("set ip dscp 0", "set dscp default")
    numbers = iter(range(10, 10000, 10))
    text = re.sub(r"^ (?=permit|deny)", lambda _: f" {next(numbers)} ", text, flags=re.M)
    return text.replace("dscp 3\n match ip dscp 7", "dscp 3  7") + "end\n"


def comware_current(text):
    text = without(text + COMWARE_OWN, " undo shutdown|.*load-balancing 8")
    text = merged(re.sub(r" 0\.0\.0\.0\n", " 0\n", text), "#")
    text = text.replace(" isis circuit-type", " port link-mode route\n isis circuit-type")
    return re.sub(r"^(?=sysname|ip )", " ", text, flags=re.M) + "return\n"


def frr_running(text):
    text = re.sub(r"^(interface \S+) vrf \S+", r"\1", without(text, " isis metric 10"), flags=re.M)
    own = "router bgp 64500\n neighbor 192.0.2.2 remote-as 64500\nexit\nvrf s1\nexit-vrf\n"
    return "Building configuration...\n\nfrr version 8.4.4\n" + merged(text + own, "exit\n!")


@pytest.mark.parametrize(
    ("case", "file", "printed"),
    [
        ("mt-junos", "fra.set", junos_set),
        ("mt-junos", "fra.set", junos_braces),
        ("mt-ios", "fra.cfg", ios_running),
        ("mt-comware", "fra.cfg", comware_current),
        ("mt-frr", "fra.frr.conf", frr_running),
    ],
)
def test_a_printed_form_verifies_and_shows_drift(case, file, printed):
    text = printed(golden_build(case)[1][file])
    assert verify_with(case, file, text).findings == ()
    drifted, line = edited(text, r"(metric|cost) \d{5,}", r"\1 77")
    assert places(verify_with(case, file, drifted), "metric") == {(file, line)}


@pytest.mark.parametrize("options", ["", "-nn"])
@pytest.mark.parametrize("file", ["ams.nft", "bru.nft"])
def test_the_ruleset_that_nft_prints_verifies(file, options):
    need(shutil.which("nft") and shutil.which("unshare"), "needs nft and unshare")
    need(subprocess.run(["unshare", "-rn", "true"]).returncode == 0, "needs user namespaces")
    text = subprocess.run(
        ["unshare", "-rn", "sh", "-ec", f"nft -f -; nft {options} list ruleset"],
        input=f"{golden_build('mt-frr')[1][file]}{NFT_OWN}\n",
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert "table inet mine" in text
    assert verify_with("mt-frr", file, text).findings == ()
    if file == "ams.nft":
        drifted, line = edited(text, "0x00000bba", "0x00000bb9")
        assert places(verify_with("mt-frr", file, drifted), "classifier") == {(file, line)}


def test_comware_rules_go_by_their_ids():
    text = golden_build("mt-comware")[1]["bru.cfg"]
    text, _ = edited(text, r"((?: rule \d (?:permit|deny) ip dest.*\n)+)( rule 65534.*\n)", r"\2\1")
    assert verify_with("mt-comware", "bru.cfg", text).findings == ()


def test_an_ios_topology_inherits_the_base_metric():
    text, _ = edited(golden_build("mt-ios")[1]["bru.cfg"], r"^  isis metric 221760.*\n", "")
    text, _ = edited(text, "isis metric 10 ", "isis metric 221760 ")
    findings = verify_with("mt-ios", "bru.cfg", text).findings
    assert ["base metric" in finding.message for finding in findings] == [True]

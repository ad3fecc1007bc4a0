"""Every edit of an mt config that changes forwarding is found, with its file and line."""

import random
import re

import pytest

from tests.support.read_back import edited, golden_build, places, verify_with

TERM = "set firewall family inet filter TG-HASH term"
OSPF = "set protocols ospf area 0.0.0.0 interface"
METRICS = {
    "mt-comware": r"(?<=^  isis cost )\d+",
    "mt-ios": r"(?<=^  isis metric )\d+",
    "mt-junos": r"(?<=topology s\d metric )\d{2,}",
    "mt-frr": r"(?<=^ isis metric )\d{3,}",
}

# File, pattern, replacement, kind, and what stands on the line that is named (None: the edit).
# fmt: off
MUTATIONS = {
    "mt-comware": [
        ("bru.cfg", r"^ rule 3 permit ip source 0.0.0.1 .*\n", "",
         "classifier", "topology-routing"),
        ("bru.cfg", r"rule 65534 permit", "rule 0 permit", "classifier", "TG-HASH node 0"),
        ("bru.cfg", r"TG-HASH node 0", "TG-HASH node 9", "classifier", "TG-HASH node 1"),
        ("bru.cfg", r"(rule 1 permit ip source 0.0.0.0) 255.255.255.252", r"\1 255.254.255.252",
         "classifier", "topology-routing"),
        ("bru.cfg", r"apply topology s2", "apply topology s3", "reference", None),
        ("bru.cfg", r"if-match ip acl 3902", "if-match ip acl 3903", "reference", None),
        ("bru.cfg", r"routing mtr-policy TG-HASH", "routing mtr-policy TG", "reference", None),
        ("bru.cfg", r"s2 tid 3997", "s2 tid 4000", "topology", None),
        ("bru.cfg", r"s2 tid 3997", "s2 tid 4096", "range", None),
        ("bru.cfg", r"rule 2 permit ip source", "rule 2 permit tcp source", "not-understood", None),
        ("bru.cfg", r"^ isis circuit-type p2p", " isis silent", "underlay", None),
        ("ams.cfg", r"load-balancing 8(\n   quit\n  quit)", r"load-balancing 1\1",
         "topology", "^ topology s2"),
        ("fra.cfg", r"^ip route-static topology s2.*\n", "", "black-hole", "^ topology s2"),
        ("fra.cfg", r"(topology s2 172.* 172.16.3).2", r"\1.9", "black-hole", None),
    ],
    "mt-ios": [
        ("ams.cfg", r"^ permit ip 0.0.0.1 .*\n", "", "classifier", "service-policy input"),
        ("ams.cfg", r"^( deny ip any 224.*\n)( permit.*\n)", r"\2\1",
         "classifier", "class TG-HASH-S1"),
        ("ams.cfg", r"^ service-policy input.*\n", "",
         "classifier", "^interface TenGigabitEthernet2/1"),
        ("ams.cfg", r"^ class TG-STRAY\n.*\n", "", "classifier", "service-policy input"),
        ("bru.cfg", r"match ip dscp 7", "match ip dscp 7 cs6", "classifier", "^ class TG-S2"),
        ("bru.cfg", r"match ip dscp 7", "match ip dscp 64", "range", None),
        ("bru.cfg", r"match ip dscp 7", "match ip precedence 1", "not-understood", None),
        ("bru.cfg", r"^  forward-base\n", "", "black-hole", "^ topology s1"),
        ("bru.cfg", r"s2 tid 3997", "s2 tid 4000", "topology", None),
        ("ams.cfg", r"name TG-HASH-S2", "name TG-HASH-S9", "reference", None),
        ("fra.cfg", r"^ip route topology s2.*\n", "", "topology", "^ topology s2"),
    ],
    "mt-junos": [
        ("bru.set", rf"(?:{TERM} b1-2 .*\n)+", "", "classifier", "term rest"),
        ("bru.set", r"^set firewall", rf"{TERM} rest then count x\n\g<0>", "classifier", None),
        ("bru.set", r"^set forwarding-options .*\n", "", "classifier", "^set interfaces et-0/0/1"),
        ("bru.set", r"(b0-0 from source-address 0.0.0.0)/0.0.0.3", r"\1/0.1.0.3",
         "classifier", "term rest"),
        ("bru.set", r"172.17.0.0/16 except", "172.17.0.0/17 except",
         "classifier", "term undeclared"),
        ("bru.set", r"^set forwarding-options",
         r"set firewall filter MINE term all then topology s1\n"
         r"set interfaces et-0/0/0 unit 0 family inet filter input MINE\n\g<0>",
         "classifier", None),
        ("bru.set", r"input TG-HASH", "input TG-OLD", "reference", None),
        ("bru.set", r"then topology s2", "then topology s3", "reference", None),
        ("bru.set", r"b0-1 then topology s2", "b0-1 then discard", "black-hole", "term b0-1"),
        ("bru.set", r"b0-0 then topology s1", "b0-0 from dscp ef", "not-understood", None),
        ("bru.set", r"topology-id 33", "topology-id 40", "topology", None),
        ("bru.set", r"s1 metric \d+", "s1 metric 65536", "range", None),
        ("bru.set", r"^.*interface-type p2p", rf"{OSPF} et-0/0/0.0 passive\n\g<0>",
         "topology", None),
        ("ams.set", r"^.*forwarding-table export.*\n", "", "topology", "inet topology s2"),
        ("fra.set", r"^.*rib :s2.*\n", "", "black-hole", "inet topology s2"),
    ],
    "mt-frr": [
        ("ams.nft", r"^.*0.0.0.1 \. 0.0.0.2 .*\n", "", "classifier", "meta mark set"),
        ("ams.nft", r"0.0.0.2 : 3001", "0.0.0.2 : 3002", "classifier", None),
        ("ams.nft", r"^(.*@base return\n)(.*\n)", r"\2\1", "classifier", r"0.0.0.0 \. 0.0.0.1"),
        ("ams.nft", r'^.*"cust1",\n', "", "classifier", "iifname"),
        ("ams.nft", r"saddr & 0.0.0.3", "saddr & 128.0.0.3", "classifier", "meta mark set"),
        ("ams.nft", r"@customers", "@clients", "reference", None),
        ("ams.nft", r"ip daddr @base return", "jump elsewhere", "not-understood", None),
        ("bru.interfaces", r"vlan id 3002", "vlan id 3003", "topology", None),
        ("bru.interfaces", r"vlan id 3002", "vlan id 4095", "range", None),
        ("bru.interfaces", r"master s2", "master s3", "reference", None),
        ("bru.interfaces", r"eth1.s2 up", "eth1.s2 down", "topology", None),
        ("fra.interfaces", r"^route replace 172.17.*3002\n", "", "topology", "name s2 type vrf"),
        ("bru.frr.conf", r"ip router isis s2", "ip router isis s3", "reference", None),
        ("bru.sysctl.conf", r"ip_forward = 1", "ip_forward = 0", "black-hole", None),
        ("bru.sysctl.conf", r"s2/rp_filter = 0", "s2/rp_filter = 1", "topology", None),
    ],
}
# fmt: on

# Lines whose loss changes no forwarding on fra, and why.
HARMLESS = {
    r"(set system host-name|hostname|sysname) .*|.* description .*": "a label",
    r" *(quit|exit|exit-address-family)": "the next line leaves the mode too",
    r" (no|undo) shutdown|.* (metric|cost) 10( level-2)?|.*load-balancing 8": "the default",
    r".*router-id .*|.*0/1/0.0 topology s\d metric 1": "the default",
    r".*(base|undeclared) then accept": "a term with no action accepts",
    r" (lsp-timers|isis hello-interval) .*": "a timer",
    r"(add|delete) table ip tegen": "only clears an earlier table",
    r".*(192\.0\.2\.|198\.51\.100\.0|224\.0\.0\.0)[\d./, ]*": "undeclared, so base all the same",
    r".* prefix-list TG-STATIC|.*from protocol static": "the router has no other static route",
    r".*term rest then accept": "the buckets leave nothing for it",
    r".*(b\d-3 from destination|b3-\d from source).*| if-match ip acl 3902": "all that is left",
    r".*forwarding-table export.*": "fra never splits traffic",
    r"isis 1| address-family ipv4.*|  topology s\d tid .*": "the stanza comes twice",
    r"interface LoopBack0| topology ipv4 unicast s\d|  isis topology enable|.*lo0.0 passive"
    r"| isis passive": "on the loopback, which is reached in base and has no neighbour",
}


@pytest.mark.parametrize(
    ("case", "file", "pattern", "replacement", "kind", "named"),
    [(case, *mutation) for case, mutations in MUTATIONS.items() for mutation in mutations],
)
def test_a_mutation_is_found_at_its_line(case, file, pattern, replacement, kind, named):
    text, line = edited(golden_build(case)[1][file], pattern, replacement)
    if named:
        _, line = edited(text, named, "")
    assert (file, line) in places(verify_with(case, file, text), kind)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("case", METRICS)
def test_a_changed_metric_is_found(case, seed):
    rng, files = random.Random(seed), golden_build(case)[1]
    found = [(f, m) for f, text in files.items() for m in re.finditer(METRICS[case], text, re.M)]
    file, metric = rng.choice(found)
    before, after = files[file][: metric.start()], files[file][metric.end() :]
    result = verify_with(case, file, f"{before}{int(metric[0]) - rng.randint(1, 99)}{after}")
    assert places(result, "metric") == {(file, before.count("\n") + 1)}


def test_a_broken_tie_moves_the_load():
    text, _ = edited(golden_build("mt-ios")[1]["ams.cfg"], "metric 221760", "metric 221761")
    loads = verify_with("mt-ios", "ams.cfg", text).loads
    # In s1 ams sends straight to fra, so only s2, with half of 12G, uses the parallel links.
    assert (loads["ams>bru"], loads["ams>bru#2"]) == (3e9, 3e9)
    text, _ = edited(text, r"(unicast s2\n  isis metric) 221760", r"\1 221761")
    result = verify_with("mt-ios", "ams.cfg", text)
    assert (result.loads["ams>bru"], result.loads["ams>bru#2"]) == (0, 6e9)
    assert len(places(result, "load")) == 2


@pytest.mark.parametrize("case", METRICS)
@pytest.mark.slow
def test_deleting_any_line_is_found_or_harmless(case):
    missed = []
    for file, text in golden_build(case)[1].items():
        lines = text.splitlines(keepends=True) if file.startswith("fra.") else []
        for index, line in enumerate(lines):
            if line[0] in "#!" or any(re.fullmatch(each, line.rstrip()) for each in HARMLESS):
                continue
            result = verify_with(case, file, "".join(lines[:index] + lines[index + 1 :]))
            if not any(f.file.startswith("fra.") and f.kind != "load" for f in result.findings):
                missed.append(f"{file}:{index + 1}: {line}")
    assert not missed


@pytest.mark.parametrize("case", METRICS)
def test_a_garbled_line_never_crashes(case):
    rng, files = random.Random(case), golden_build(case)[1]
    found = 0
    for _ in range(40):
        file = rng.choice([name for name in files if name.startswith("fra.")])
        word = rng.choice(list(re.finditer(r"(?<= )\S+(?=(.*))", files[file])))
        end = rng.choice([word.end(), word.end(1)])
        junk = rng.choice(["", "x", "-1", "0", "9" * 30, "1.2.3", "1.2.3.4/99", "²", '""', "@"])
        text = files[file][: word.start()] + junk + files[file][end:]
        found += not verify_with(case, file, text).ok
    assert found >= 20

"""Junos with `steer: bgp`: each way to steer a route that a topology lacks, or on some routers."""

from dataclasses import replace

import pytest

import tegen
from tegen.model.errors import InputError
from tegen.verify.driver import verify_configs
from tests.support.junos_bgp import OPERATOR
from tests.support.project import ROOT
from tests.support.read_back import edited, golden_build, verify_with

CASE = "mt-junos-bgp"
MARKED = "set policy-options policy-statement TG-STEER term marked"
GROUP = "set protocols bgp group"


def whole(router):
    return OPERATOR[router] + golden_build(CASE)[1][f"{router}.set"]


def test_the_build_verifies_among_the_operators_sessions():
    plan, _ = golden_build(CASE)
    result = verify_configs(plan, {f"{name}.set": whole(name) for name in OPERATOR})
    assert result.findings == ()
    assert result.loads == pytest.approx(plan.loads)


def test_the_build_adds_nothing_to_bgp_but_topologies():
    lines = golden_build(CASE)[1]["bru.set"].splitlines()
    assert [line for line in lines if "protocols bgp" in line] == [
        f"{GROUP} {group} family inet unicast topology {name} community target:64500:100"
        for group in ("CLIENTS", "MESH")
        for name in ("s1", "s2")
    ]


@pytest.mark.parametrize("underlay", [False, True])
def test_a_listed_prefix_enters_no_topology_and_no_classifier(underlay):
    listed = tegen.read_plan(ROOT / "golden/mt-junos")
    settings = replace(listed.settings, steer="bgp", asn=4200000001)
    plan = replace(listed, settings=settings, network=replace(listed.network, underlay=underlay))
    files = tegen.render_configs(plan)
    assert verify_configs(plan, files).findings == ()
    assert " members target:4200000001L:3000\n" in files["fra.set"]
    assert [line for line in files["fra.set"].splitlines() if "172.17." in line] == [
        "set routing-options static route 172.17.0.0/16 next-hop 172.16.3.2",
        "set policy-options prefix-list TG-STATIC 172.17.0.0/16",
    ] * underlay


# fmt: off
MUTATIONS = [
    ("bru", r".*b0-1 from destination-class.*\n", "", "black-hole", "not marked"),
    ("bru", r"filter output", "filter input", "classifier", "goes to base"),
    ("bru", r".*export TG-STEER\n", "", "classifier", "no route gets the class"),
    ("bru", r"then destination-class TG-STEER", "then accept", "classifier", "no route gets"),
    ("bru", rf"{MARKED} from community.*\n", "", "classifier", "with the community"),
    ("bru", r"EXIT members target:64500:100", r"EXIT members 64500:1", "classifier", "community"),
    ("bru", rf"{MARKED} from rib.*\n", "", "classifier", "BGP routes of inet.0"),
    ("bru", rf"({MARKED} from next-hop.*\n)+", "", "classifier", "next hops"),
    ("bru", r"from next-hop 192.0.2.3", "from next-hop 192.0.2.9", "classifier", "next hops"),
    ("bru", rf"{MARKED} from next-hop 192.0.2.3\n", "", "topology", "leave at fra"),
    ("bru", r"\Z", f"{MARKED} from route-filter 8.0.0.0/8 orlonger", "classifier", "some marked"),
    ("bru", r".*MESH family inet unicast topology s2.*\n", "", "black-hole", "MESH does not"),
    ("ams", r"s1 community target:64500:100", "s1 community target:1:1", "black-hole", "into s1"),
    ("ams", r".*interface lo0.0 passive\n", "", "topology", "its loopback in s1"),
    ("ams", r"ECMP then load-balance per-packet", r"\g<0>\nset policy-options policy-statement "
     "ECMP then accept", "override", "ahead of TG-STEER"),
    ("ams", r"ECMP then load-balance per-packet", "ECMP then destination-class PEERS",
     "override", "one destination class"),
    ("ams", r"IBGP neighbor 192.0.2.2", r"\g<0> family inet unicast", "black-hole", "own `family`"),
    ("ams", r"neighbor 2001:db8::2", "neighbor 192.0.2.9", "black-hole", "its group IBGP6"),
    ("ams", r"then next-hop self", "then accept", "override", "lacks next-hop-self"),
    ("bru", r"\Z", "set policy-options policy-statement SELF then next-hop self\n"
     f"{GROUP} CLIENTS export SELF", "override", "reflected routes"),
]
# fmt: on


@pytest.mark.parametrize(("router", "pattern", "replacement", "kind", "said"), MUTATIONS)
def test_a_mutation_is_found(router, pattern, replacement, kind, said):
    text, _ = edited(whole(router), pattern, replacement)
    findings = verify_with(CASE, f"{router}.set", text).findings
    assert [
        f for f in findings if (f.file, f.kind) == (f"{router}.set", kind) and said in f.message
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("target:64500:100", "64500:100", "is not a route target"),
        ("target:64500:100", "target:4200000001:65536", "is not a route target"),
        ("groups: IBGP", "groups: a;b", "is not a name for a BGP group"),
    ],
)
def test_a_bad_community_or_group_is_refused(tmp_path, old, new, said):
    text = (ROOT / f"golden/inventories/{CASE}.yaml").read_text()
    (tmp_path / "net.yaml").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=said):
        tegen.load_inventory(tmp_path / "net.yaml")

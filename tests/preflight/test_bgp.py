"""Builds that steer BGP routes, against the operator's own BGP."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

import tegen
from tests.preflight.test_mt import underlay_of
from tests.support.junos_bgp import OPERATOR
from tests.support.preflight import line_of
from tests.support.project import ROOT
from tests.support.read_back import edited

FRR = """\
router bgp 4200000001
 neighbor CORE peer-group
 neighbor CORE remote-as internal
 neighbor CORE update-source lo
 neighbor 10.255.0.9 peer-group CORE
 neighbor {} remote-as 64501
 address-family ipv4 unicast
  neighbor CORE next-hop-self
 exit-address-family
exit
"""
LINKS = "2: eth1: <UP> mtu 9000 qdisc mq\n3: eth2: <UP> mtu 9000 qdisc mq\n"
BGP = "set protocols bgp"


class Site:
    """A golden plan as a live build, and routers that have their underlay and their BGP."""

    def __init__(self, folder, case, own, **settings):
        plan = tegen.read_plan(ROOT / "golden" / case)
        plan = replace(plan, settings=replace(plan.settings, **settings))
        whole, live = (
            replace(plan, network=replace(plan.network, underlay=u)) for u in (True, False)
        )
        self.folder, self.build, self.files = folder, folder / "build", dict(own)
        tegen.write_build(live, self.build)
        self.built = tegen.render_configs(live)
        for name, text in tegen.render_configs(whole).items():
            if name.endswith((".set", ".frr.conf")):
                self.files[name] = underlay_of(text, self.built[name]) + own.get(name, "")

    def save(self, files):
        saved = Path(tempfile.mkdtemp(dir=self.folder))
        for name, text in files.items():
            (saved / name).write_text(text)
        return saved

    def check(self, file=None, pattern="", new="", **options):
        edit = {file: edited(self.files[file], pattern, new)[0]} if file else {}
        return tegen.preflight_build(self.build, self.save(self.files | edit), **options)


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    customers = {"ams": 2, "fra": 6, "par": 10}
    frr = {f"{name}.frr.conf": FRR.format(f"198.51.100.{n}") for name, n in customers.items()}
    frr["ams.links"] = LINKS
    junos = {f"{name}.set": text for name, text in OPERATOR.items()}
    return {
        "frr": Site(tmp_path_factory.mktemp("frr"), "mt-frr-bgp", frr, core_mtu=9000),
        "junos": Site(tmp_path_factory.mktemp("junos"), "mt-junos-bgp", junos),
    }


@pytest.mark.parametrize("platform", ["frr", "junos"])
def test_a_ready_network_before_and_after_the_deployment(sites, platform):
    site = sites[platform]
    assert site.check().findings == ()
    deployed = site.files | {n: site.files.get(n, "") + text for n, text in site.built.items()}
    assert tegen.preflight_build(site.build, site.save(deployed)).findings == ()


AMS = "ams.frr.conf"
# fmt: off
FAULTS = [
    (AMS, r"router bgp[\s\S]*", "", "bgp", "", "no iBGP session"),
    (AMS, "4200000001", "64999", "bgp", "router bgp", "is in AS 64999"),
    (AMS, r".*next-hop-self\n", "", "session", "10.255.0.9", "lacks next-hop-self"),
    (AMS, "source lo", "source eth1", "session", "10.255.0.9", "lacks the loopback"),
    (AMS, "next-hop-self", r"\g<0> force\n  neighbor CORE route-reflector-client",
     "session", "10.255.0.9", "reflected routes"),
    (AMS, " exit-address", r"  table-map MINE\n\g<0>", "clash", "table-map", "TG-EXITS"),
    (AMS, r"\Z", "route-map TG-EXITS permit 5\n set metric 1\n", "in-use", "metric", "TG-EXITS"),
    (AMS, r"\Z", "interface exits\n description mine\n", "in-use", "mine", "`exits`"),
    (AMS, r"\Z", "ip route 169.254.87.254/32 blackhole\n", "in-use", "ip route", "spare"),
    (AMS, r"\Z", "interface t0\n ip address 169.254.87.1/24\n", "in-use", "87.1/24", "spare"),
    (AMS, r"198.51.100.2 remote", "eth9 interface remote", "session", "eth9", "not an edge port"),
    (AMS, r"198.51.100.2 remote", "192.0.2.77 remote", "session", ".77", "no edge port's subnet"),
    ("ams.links", r"(eth2.*)9000", r"\g<1>1500", "underlay", "eth2", "MTU 1500"),
    ("ams.links", r"\Z", "link add v0 type vxlan id 1 dstport 6080\n", "in-use", "v0", "UDP port"),
    ("bru.set", rf"({BGP} .*\n)+", "", "bgp", "", "transit router needs the BGP routes"),
    ("bru.set", "system 64500", "system 1.10", "bgp", "autonomous-system", "is in AS 65546"),
    ("bru.set", r"(.*group MESH .*\n)+", "", "bgp", "", "no BGP group MESH"),
    ("bru.set", "MESH peer-as 64500", f"MESH peer-as 64999\n{BGP} group MESH multihop",
     "bgp", "MESH", "is not iBGP"),
    ("bru.set", r"\Z", f"{BGP} family inet unicast\n{BGP} family inet-vpn unicast\n",
     "clash", "inet-vpn", "hide what it inherits"),
    ("bru.set", r"\Z", f"{BGP} group MORE neighbor 192.0.2.9 peer-as 64500\n",
     "session", "192.0.2.9", "not name the group MORE"),
    ("ams.set", r".*IBGP export.*\n", "", "session", "192.0.2.2", "lacks next-hop-self"),
    ("ams.set", r".*IBGP local-address.*\n", "", "session", "192.0.2.2", "lacks the loopback"),
    ("ams.set", r"\Z", "set system processes routing bgp rib-sharding\n",
     "clash", "rib-sharding", "rib-sharding"),
    ("ams.set", r"\Z", "set forwarding-options family inet filter output MINE\n",
     "clash", "MINE", "TG-HASH"),
    ("ams.set", r"\Z", "set firewall filter F term a from interface-group 1\n",
     "clash", "interface-group", "output filter"),
    ("ams.set", r"\Z", "set routing-instances RED vrf-target target:64500:100\n",
     "in-use", "RED", "VPN's route target"),
    ("ams.set", r"\Z", "set policy-options policy-statement ECMP then accept\n",
     "override", "ECMP then accept", "ahead of TG-STEER"),
    ("ams.set", r"\Z", f"{BGP} group IBGP neighbor 192.0.2.2 family inet unicast\n",
     "black-hole", "neighbor 192.0.2.2", "own `family`"),
    ("ams.set", r"neighbor 172.16.1.2", "neighbor 172.20.0.2\nset interfaces xe-3/0/0 unit 0 "
     "family inet address 172.20.0.1/30", "session", "172.20.0.2", "xe-3/0/0.0, which is not"),
]
# fmt: on


@pytest.mark.parametrize(("file", "pattern", "new", "kind", "at", "said"), FAULTS)
def test_a_fault_is_found_on_its_line(sites, file, pattern, new, kind, at, said):
    site = sites["junos" if file.endswith(".set") else "frr"]
    finding, *others = site.check(file, pattern, new).findings
    assert (finding.kind, Path(finding.file).name) == (kind, file), (finding, others)
    assert said in finding.message
    assert at in line_of(finding)
    assert {each.file for each in others} <= {finding.file}


def test_a_session_can_be_accepted(sites):
    result = sites["frr"].check(AMS, r".*next-hop-self\n", "", accept=["neighbor 10.255.0.9"])
    assert (result.findings, [each.kind for each in result.accepted]) == ((), ["session"])


def test_what_the_configs_cannot_settle_is_a_warning(sites):
    assert "fra: no file shows that its links have MTU 9000" in str(sites["frr"].check().warnings)
    site = sites["junos"]
    unmarked = {name: text.replace("add SINGLE", "add OTHER") for name, text in site.files.items()}
    nothing, reflector = tegen.preflight_build(site.build, site.save(unmarked)).warnings
    assert "nothing is steered" in nothing
    assert reflector.startswith("bru: it reflects routes")


@pytest.mark.parametrize("underlay", [False, True])
@pytest.mark.parametrize("platform", ["frr", "junos"])
def test_no_script_removes_the_operators_bgp(sites, platform, underlay, tmp_path):
    site = sites[platform]
    plan = tegen.read_plan(site.build)
    plan = replace(plan, network=replace(plan.network, underlay=underlay))
    built = tegen.render_configs(plan)
    deployed = site.files | {n: site.files.get(n, "") + text for n, text in built.items()}
    removal = tegen.write_rollout(plan, None, tmp_path / "out", running=site.save(deployed))
    scripts = [text for phase in removal.phases for text in phase.scripts.values()]
    lines = {line.strip() for text in scripts for line in text.splitlines()}
    about_bgp = r"(no|delete) .*(bgp|address-family|neighbor|table-map).*"
    groups = ("CLIENTS", "IBGP", "MESH")
    assert {line for line in lines if re.fullmatch(about_bgp, line)} == {
        "frr": {"no table-map TG-EXITS"},
        "junos": {
            f"delete protocols bgp group {group} family inet unicast topology {name}"
            for group in groups
            for name in ("s1", "s2")
        },
    }[platform]

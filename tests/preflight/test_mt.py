"""Builds in mt mode, on routers that have only their underlay."""

from dataclasses import replace

import pytest

import tegen
from tegen.model.errors import PlanRejectedError
from tests.support.project import ROOT

PLATFORMS = ("comware", "frr", "ios", "junos")
TERM = "set firewall family inet filter MINE term a"
LINK = "set interfaces {} unit 0 family inet"
GROUPED = (
    f"{TERM} then accept\nset apply-groups G\n"
    "set groups G forwarding-options family inet filter input MINE\n"
)


class Network:
    """The golden plan of one platform, as a live build over what its own underlay sets."""

    def __init__(self, folder, platform, **settings):
        whole = tegen.read_plan(ROOT / f"golden/mt-{platform}")
        whole = replace(whole, settings=replace(whole.settings, **settings))
        self.plan = replace(whole, network=replace(whole.network, underlay=False))
        self.build, self.saved = folder / "build", folder / "saved"
        tegen.write_build(self.plan, self.build)
        self.texts = tegen.render_configs(whole)
        self.first = whole.network.routers[0].name
        self.saved.mkdir()

    def check(self, old="", new="", *, deployed=False):
        for name, text in self.texts.items():
            router, _, extension = name.partition(".")
            if extension in ("cfg", "set", "frr.conf"):
                live = (self.build / "configs" / name).read_text()
                text = text.partition("\n")[2] if deployed else underlay_of(text, live)
                if router == self.first:
                    assert old in text
                    text = text.replace(old, new, 1) if old else text + new
                (self.saved / router).write_text(text)
        return tegen.preflight_build(self.build, self.saved).findings


def underlay_of(whole, live):
    """The underlay comes first in a config."""
    start = live.splitlines(keepends=True)[1:3]
    return whole[whole.index("\n") + 1 : whole.index("".join(start))]


@pytest.fixture(scope="module")
def networks(tmp_path_factory):
    return {name: Network(tmp_path_factory.mktemp(name), name) for name in PLATFORMS}


@pytest.mark.parametrize("deployed", [False, True])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_ready_network(networks, platform, deployed):
    assert networks[platform].check(deployed=deployed) == ()


@pytest.mark.parametrize("platform", PLATFORMS)
def test_another_metric(networks, platform):
    word = "cost" if platform == "comware" else "metric"
    (finding,) = networks[platform].check(f" {word} ", f" {word} 9")
    assert finding.kind == "metric"


def on_a_link(network, text):
    return text.format(network.plan.network.arcs_from[network.first][0].near.interface)


@pytest.mark.parametrize(
    ("platform", "lines", "kind"),
    [
        ("comware", "acl advanced 3900\n rule 5 permit tcp\n", "in-use"),
        ("ios", "policy-map TG-MARK\n class VOICE\n  police 8000\n", "in-use"),
        ("junos", "set firewall family inet filter TG-HASH term ssh then discard\n", "in-use"),
        ("junos", "set forwarding-options family inet filter input MINE\n", "clash"),
        ("junos", "set protocols ospf preference 10\n", "replaced"),
        ("junos", GROUPED, "clash"),
        ("junos", "set protocols ospf area 0.0.0.1 interface xe-5/0/0.0\n", "replaced"),
        ("junos", "set protocols bgp group IBGP family inet flow\n", "not-understood"),
        ("junos", "set forwarding-options family inet filter output MINE\n", "not-understood"),
        ("junos", f"{LINK} rpf-check\n", "override"),
        ("junos", f"{TERM} then topology s1\n{LINK} filter input-chain MINE\n", "override"),
        ("junos", f"{TERM} then routing-instance X\n{LINK} filter output MINE\n", "override"),
        (
            "junos",
            f"{TERM} then next-ip 192.0.2.9/32\nset firewall filter OUTER term a filter MINE\n"
            f"{LINK} filter input OUTER\n",
            "override",
        ),
    ],
)
def test_lines_in_the_way(networks, platform, lines, kind):
    network = networks[platform]
    assert [f.kind for f in network.check(new=on_a_link(network, lines))] == [kind]


@pytest.mark.parametrize("how", ["input", "input-list", "input-chain"])
def test_a_ports_own_filter_is_not_in_the_way_on_junos(networks, how):
    lines = (
        "set firewall family inet filter EDGE term known from source-address 198.18.0.0/15\n"
        "set firewall family inet filter EDGE term known from source-address 10.0.0.0/8\n"
        "set firewall family inet filter EDGE term known then dscp 0\n"
        "set firewall family inet filter EDGE term known then accept\n"
        "set firewall family inet filter EDGE term rest then discard\n"
        f"set interfaces et-0/1/0 unit 0 family inet filter {how} EDGE\n"
        "set interfaces et-0/1/0 unit 0 family inet rpf-check\n"
        "set interfaces et-0/0/0 unit 0 family inet rpf-check mode loose\n"
    )
    assert networks["junos"].check(new=lines) == ()


def test_the_scripts_do_not_hide_a_groups_forwarding_table_filter(networks, tmp_path):
    network = networks["junos"]
    network.check(new=GROUPED)
    with pytest.raises(PlanRejectedError, match="filter input MINE` cannot stand beside"):
        tegen.write_rollout(None, network.build, tmp_path / "change", running=network.saved)


def test_the_keychain_must_be_defined_on_every_router(tmp_path):
    network = Network(tmp_path, "junos", keychain="CORE")
    keys = 'set security authentication-key-chains key-chain CORE key 1 secret "x"\n'
    lacking = {(f.kind, f.file.rpartition("/")[2]) for f in network.check(new=keys)}
    assert lacking == {("reference", "bru"), ("reference", "fra")}

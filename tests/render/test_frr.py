"""frr configs, held against vtysh, nft and ip, and against each other."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Network
from pathlib import Path

import pytest

from tegen.platforms import Platforms
from tegen.render.configs import config_files
from tests.support.lab import vtysh_accepts
from tests.support.mt_plan import make_plan
from tests.support.needs import need
from tests.support.process import run_program

GOLDEN = Path(__file__).parents[2] / "golden"
PLATFORMS = Platforms()


def every_golden(extension):
    files = sorted(GOLDEN.glob(f"mt-frr*/configs/*.{extension}"))
    assert files
    return pytest.mark.parametrize("file", files, ids=lambda f: f"{f.parts[-3]}/{f.name}")


def render(plan=None, **options):
    return dict(config_files(plan or make_plan("frr", **options), PLATFORMS))


def with_network(plan, **changes):
    return replace(plan, network=replace(plan.network, **changes))


def routing_to(prefix, **options):
    """The usual plan, with `prefix` as the one customer prefix of router c."""
    plan = make_plan("frr", **options)
    a, b, c = plan.network.routers
    c = replace(c, prefixes=(replace(c.prefixes[0], prefix=prefix),))
    return with_network(plan, routers=(a, b, c))


@pytest.fixture(scope="module")
def isolated():
    """The prefix that runs a command in a network namespace of its own."""
    need(all(map(shutil.which, ["unshare", "nft", "ip"])), "install nftables and iproute2")
    prefix = ["unshare", "--user", "--map-root-user", "--net"]
    probe = subprocess.run([*prefix, "nft", "list", "tables"], capture_output=True)
    need(probe.returncode == 0, "cannot use nftables in a new network namespace")
    return prefix


def shell(prefix, folder, script):
    return run_program(*prefix, "sh", "-ec", script, cwd=folder)


def members(nft, name):
    body = re.search(rf"^    (?:set|map) {name} {{\n(.*?)^    }}", nft, re.M | re.S)[1]
    return re.findall(r"^ +(.+),$", body, re.M)


def is_hashed(nft, address):
    def holds(name):
        return any(IPv4Address(address) in IPv4Network(net) for net in members(nft, name))

    return holds("customers") and not holds("base")


def metrics(conf):
    return dict(re.findall(r"^interface (.+)\n(?: .*\n)*? isis metric (\d+)", conf, re.M))


@every_golden("frr.conf")
def test_vtysh_accepts_golden(file, tmp_path):
    assert vtysh_accepts(file.read_text(), tmp_path)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("metric 16777214", "metric 16777216"), ("redistribute", "redistribution")],
)
def test_vtysh_refuses_a_wrong_line(right, wrong, tmp_path):
    conf = render(routing_to("0.0.0.0/0"))["c.frr.conf"]
    assert vtysh_accepts(conf, tmp_path)
    assert not vtysh_accepts(conf.replace(right, wrong), tmp_path)


@every_golden("nft")
def test_nft_accepts_golden(file, isolated):
    run_program(*isolated, "nft", "-c", "-f", file)


def test_nft_refuses_a_wrong_line(isolated):
    wrong = render()["a.nft"].replace("map @stratum", "map @missing")
    done = subprocess.run([*isolated, "nft", "-c", "-f", "-"], input=wrong, text=True)
    assert done.returncode == 1


def test_reloading_replaces_tegens_table_and_no_other(isolated, tmp_path):
    (tmp_path / "old").write_text(render(routing_to("172.31.0.0/16", strata=4))["a.nft"])
    (tmp_path / "new").write_text(render()["a.nft"])

    def ruleset(*files):
        steps = ["nft add table ip theirs", *(f"nft -f {f}" for f in files), "nft list ruleset"]
        return shell(isolated, tmp_path, "\n".join(steps))

    fresh = ruleset("new")
    assert "table ip theirs" in fresh
    assert ruleset("old", "new", "new") == fresh != ruleset("old")


def test_ip_loads_addresses_routes_and_rules(isolated, tmp_path):
    """Bridges stand in for ports, VRFs and VLANs, which not every kernel has."""
    batch = re.sub(r"(link add name \S+) .*", r"\1 type bridge", render()["c.interfaces"])
    ports = "link add name eth1 type bridge\nlink add name cust1 type bridge\n"
    (tmp_path / "batch").write_text(ports + batch)
    script = "ip -batch batch; ip -j route get 172.16.0.9 mark 3002"
    [route] = json.loads(shell(isolated, tmp_path, script))
    assert (route["gateway"], route["dev"], route["table"]) == ("10.3.0.2", "cust1", "3002")


@every_golden("frr.conf")
def test_the_files_of_a_router_agree(file):
    conf = file.read_text()
    batch, nft = (
        file.with_name(file.name.replace("frr.conf", extension)).read_text()
        for extension in ("interfaces", "nft")
    )
    made = re.findall(r"^link add name (\S+) link \S+ master (\S+)", batch, re.M)
    assert made
    assert made == re.findall(r"^interface (\S+\.\S+) vrf (\S+)", conf, re.M)
    tables = re.findall(r"type vrf table (\d+)", batch)
    assert re.findall(r"fwmark (\d+) table \1$", batch, re.M) == tables
    assert {element.split()[-1] for element in members(nft, "stratum")} == set(tables)
    for use in re.finditer(r"^ ip router isis (\S+)", conf, re.M):
        assert f"\nrouter isis {use[1]}" in conf[: use.start()]


def test_metrics_follow_the_plan_and_a_drained_link_is_dearest():
    assert metrics(render(strata=2)["b.frr.conf"]) == {
        "eth1": "10",
        "eth2": "16777214",
        "eth1.s1 vrf s1": "101",
        "eth1.s2 vrf s2": "201",
        "eth2.s1 vrf s1": "102",
        "eth2.s2 vrf s2": "202",
    }


def test_the_map_adds_the_chosen_bits():
    nft = render(strata=5, hash_bits=3, hash_offset=8)["a.nft"]
    assert "(ip saddr & 0.0.7.0) . (ip daddr & 0.0.7.0)" in nft
    assert members(nft, "stratum") == [
        f"0.0.{s}.0 . 0.0.{d}.0 : {3001 + (s + d) % 5}" for s in range(8) for d in range(8)
    ]


def test_only_edge_ports_and_customer_destinations_are_hashed():
    files = render()
    assert members(files["a.nft"], "edge_ports") == ['"cust1"']
    assert members(files["b.nft"], "edge_ports") == []
    assert is_hashed(files["a.nft"], "172.16.0.1")
    assert not is_hashed(files["a.nft"], "203.0.113.1")


def test_the_base_topology_carries_routed_prefixes():
    conf = render()["c.frr.conf"]
    assert "\nip route 172.16.0.0/16 10.3.0.2 cust1\n" in conf
    assert "\n redistribute ipv4 static level-2\n" in conf


def test_without_underlay_the_ports_are_left_alone():
    files = render(underlay=False)
    assert not re.search(r"CORE|^ip route|^interface \S+$", files["c.frr.conf"], re.M)
    assert not re.search(
        r"^(address|link set) .*dev (lo|eth1|cust1)\b(?!\.)", files["c.interfaces"], re.M
    )


def test_long_ports_get_short_distinct_subinterfaces():
    plan = make_plan("frr", strata=32)
    left, right = plan.network.links
    links = (
        replace(left, b=replace(left.b, interface="enp175s0f1np1.1")),
        replace(right, a=replace(right.a, interface="enp175s0f1.1")),
    )
    batch = render(with_network(plan, links=links))["b.interfaces"]
    names = re.findall(r"^link add name (\S+)", batch, re.M)
    assert len(set(names)) == 32 + 2 * 33
    assert max(map(len, names)) == 15


def test_typed_names_fit_linux_and_avoid_tegens_own():
    fine = ["lo", "eth1.10", "swp1s0", "enp175s0f1np1.1"]
    refused = ["s1", "eth1.s0", "eth1.3000", "eth0:1", "ge-0/0/0", 'a"b', "a" * 16]
    pattern = PLATFORMS["frr"].interfaces.pattern
    assert [name for name in fine + refused if re.fullmatch(pattern, name)] == fine

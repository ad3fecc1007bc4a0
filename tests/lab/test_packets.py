"""Real FRR and real packets."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

import tegen
from tegen.lab.lab import Lab
from tegen.lab.run import read_configs
from tegen.model.traffic import Traffic
from tests.support.lab import edited_golden, need_lab
from tests.support.process import run_program, run_tegen
from tests.support.project import ROOT, link, plan_of, run

pytestmark = pytest.mark.lab


@pytest.fixture(autouse=True)
def _lab():
    need_lab()


def counted(measurement):
    return {(c.arc, c.stratum): c.counted for c in measurement.counts if c.counted}


def test_abilene_before_and_after_a_link_fails(tmp_path):
    options = ["--platform", "frr", "--mode", "mt", "--strata", 3, "-o", tmp_path / "build"]
    run_tegen("build", ROOT / "inventories/abilene/inventory.yaml", *options)
    result = run("lab", tmp_path / "build", "--fail", "kansas-city>denver", "--json")
    assert result.exit_code == 0, result.output
    whole, broken = json.loads(result.stdout)["measurements"]
    assert (whole["failed"], broken["failed"]) == ([], ["denver~kansas-city"])
    for measurement, link_used in ((whole, True), (broken, False)):
        assert measurement["delivered"] == measurement["sent"] == 11 * 10 * 512
        assert measurement["buckets_tested"] == 11 * 16
        counts = measurement["counts"]
        assert len(counts) == 28 * 3
        assert all(c["least"] <= c["counted"] <= c["most"] for c in counts)
        assert any(c["counted"] for c in counts if c["arc"] == "denver>kansas-city") == link_used
    check_failure_analysis(tegen.read_plan(tmp_path / "build"), "denver~kansas-city", broken)


def check_failure_analysis(plan, failed, measurement):
    """With a bit/s for each packet sent and links of 1 bit/s, every used arc shows its count."""
    names = [router.name for router in plan.network.edge_routers]
    links = [
        replace(each, a=replace(each.a, capacity_bps=1), b=replace(each.b, capacity_bps=1))
        for each in plan.network.links
    ]
    uniform = Traffic(dict.fromkeys(permutations(names, 2), 512))
    plan = replace(plan, network=replace(plan.network, links=tuple(links)), traffic=uniform)
    (case,) = (case for case in tegen.analyse_failures(plan).failures if case.name == failed)
    predicted = {each.arc: each.utilisation for each in case.plan.overloaded}
    packets, slack = Counter(), Counter()
    for count in measurement["counts"]:
        packets[count["arc"]] += count["counted"]
        slack[count["arc"]] += (count["most"] - count["least"]) / 2  # 0 where no flow meets a tie
    assert predicted.keys() == (+packets).keys()
    for arc, load in predicted.items():
        assert packets[arc] == pytest.approx(load, abs=slack[arc] + 0.5), arc


def test_a_wrong_metric_is_exit_1(tmp_path):
    in_stratum = "ams.frr.conf", "metric 1386000", "metric 5"
    in_base = "ams.frr.conf", "10\nexit\ninterface cust1", "50\nexit\ninterface cust1"
    build = edited_golden(tmp_path, "mt-frr", in_stratum, in_base)
    result = run("lab", build)
    assert result.exit_code == 1
    assert "ams>fra s2 0 exact 256 WRONG" in " ".join(result.stdout.split())
    assert "delivered 1024 of 1024" in result.stdout
    assert "192.0.2.3/32 by eth1, eth2, and the plan by eth3" in result.stderr
    assert "settle" not in result.stderr


def test_a_wrong_classifier_and_refused_lines_are_exit_1(tmp_path):
    """Two buckets trade strata, which leaves every total as planned."""
    build = edited_golden(
        tmp_path,
        "mt-frr",
        ("fra.nft", "0.0.0.0 . 0.0.0.0 : 3001", "0.0.0.0 . 0.0.0.0 : 3002"),
        ("fra.nft", "0.0.0.0 . 0.0.0.1 : 3002", "0.0.0.0 . 0.0.0.1 : 3001"),
        ("ams.frr.conf", "isis metric 1386000", "isis metric 1386000\n isis metrik 1"),
        ("ams.interfaces", "rule add pref 3001", "link set eth1 netns nowhere\nrule add pref 3001"),
    )
    result = run("lab", build)
    assert result.exit_code == 1
    assert "fra>ams s1 256 exact 256 WRONG: 32 belong in" in " ".join(result.stdout.split())
    assert "isis metrik 1" in result.stderr
    assert "ams.interfaces:43: `link set eth1 netns nowhere`: the lab " in result.stderr


def test_a_tie_free_build_is_exact_and_follows_live_changes():
    build = ROOT / "golden/mt-frr-live"
    plan = tegen.read_plan(build)
    configs = read_configs(plan, build)
    with Lab(plan, stand_in=True) as lab:
        lab.fail_link("ams~fra#2")  # FRR 8.4 may mix up parallel links of unequal metric
        assert lab.boot(configs) + lab.converge() == []
        # ams has 4 source values for fra's 4 + 1 hosts, and fra 4 for ams's 4.
        exact = {("ams>fra", s): 10 for s in ("s1", "s2")}
        exact |= {("fra>ams", s): 8 for s in ("s1", "s2")}
        measurement = lab.measure(flows=1)
        assert measurement.ok
        assert counted(measurement) == exact
        assert all(c.least == c.counted == c.most for c in measurement.counts)

        assert "syntax error" in lab.load("ams", "nft", "tabel ip tegen\n")[0].message
        assert "no such key" in lab.load("ams", "sysctl.conf", "net.ipv4.nothing = 1")[0].message
        assert "only KEY = VALUE" in lab.load("ams", "sysctl.conf", "vm.nothing = 1")[0].message
        assert lab.load("ams", "sysctl.conf", "net.ipv4.ip_forward = 0") == []
        assert lab.measure(flows=1).delivered == 0
        assert lab.load("ams", "sysctl.conf", configs["ams.sysctl.conf"]) == []

        # Move the second stratum to a VRF and VLANs that FRR has not seen.
        for router in lab.nodes:
            names = [name for name in lab.nodes[router].vlans if name.endswith(".s2")]
            removal = "".join(f"link delete dev {name}\n" for name in [*names, "s2"])
            lines = configs[f"{router}.interfaces"].splitlines(keepends=True)
            again = "".join(line for line in lines if "s2" in line or "table 3002" in line)
            script = removal + "rule delete pref 3002\n" + again.replace("s2", "s9")
            assert lab.load(router, "interfaces", script) == []
            assert (
                lab.load(router, "frr.conf", configs[f"{router}.frr.conf"].replace("s2", "s9"))
                == []
            )
        assert lab.converge(vrfs=["s1", "s9"]) == []
        measurement = lab.measure(flows=1, vrfs=["s1", "s9"])
        assert measurement.ok
        assert counted(measurement)["ams>fra", "s9"] == 10


@pytest.mark.parametrize("seeded", [True, False])
def test_ties_in_a_row_split_independently(tmp_path, monkeypatch, seeded):
    """Were both choices made by one hash, half of the second hop's links would stay idle."""
    if not seeded:
        monkeypatch.setattr("tegen.lab.node.HASH_SEED", "net/ipv4/absent")
    links = [link(*ends) for ends in ("ab", "ac", "bd", "bd", "cd", "cd")]
    routers = {"a": {"prefixes": ["10.1.0.0/24"]}, "d": {"prefixes": ["10.4.0.0/24"]}}
    routers |= {name: {"role": "transit"} for name in "bc"}
    te = {"mode": "mt", "strata": 1, "method": "paper", "hash": {"offset": 8}}
    plan = plan_of(
        tmp_path, links, {("a", "d"): "1G"}, routers, te=te, defaults={"platform": "frr"}
    )
    tegen.write_build(plan, tmp_path / "build")
    result = tegen.run_lab(tmp_path / "build")
    assert result.ok, result
    assert len(counted(result.measurements[0])) == 12


def programs_in(namespaces):
    names = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "ns/net").stat().st_ino in namespaces:
                names.add((process / "comm").read_text().strip())
    return names


def hold_namespaces(pid, held, stack):
    """Keeps them open, or a lab in another test could be given the same numbers."""
    for file in Path(f"/proc/{pid}/fd").iterdir():
        with suppress(OSError):
            if str(file.readlink()).startswith("net:") and file.stat().st_ino not in held:
                held.add(os.fstat(stack.enter_context(file.open("rb")).fileno()).st_ino)


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize(
    ("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15), (signal.SIGKILL, -9)]
)
def test_nothing_is_left_after_a_signal(tmp_path, stack, stop, status):
    def machine():
        mounts = Path("/proc/self/mounts").read_text()
        return run_program("ip", "-brief", "link"), run_program("ip", "netns"), mounts

    before = machine()
    with subprocess.Popen(
        [sys.executable, "-m", "tegen", "lab", ROOT / "golden/mt-frr"],
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background ignores SIGINT, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as lab:
        held = set()
        eventually(lambda: hold_namespaces(lab.pid, held, stack) or "staticd" in programs_in(held))
        lab.send_signal(stop)
        assert "Traceback" not in lab.communicate()[1]
    assert lab.returncode == status
    eventually(lambda: not programs_in(held))
    assert machine() == before
    assert list(tmp_path.iterdir()) == []

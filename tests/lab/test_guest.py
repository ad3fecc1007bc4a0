"""BGP over the strata, with the files unchanged on Debian's kernel."""

import json
import sys

import pytest

import tegen
from tests.support.bgp_diamond import bgp_diamond
from tests.support.needs import need
from tests.support.process import run_program
from tests.support.project import ROOT

pytestmark = pytest.mark.lab


def counted(measurement):
    return {(c["arc"], c["stratum"]): c["counted"] for c in measurement["counts"] if c["counted"]}


def wrong(measurement):
    return {count["arc"] for count in measurement["counts"] if not count["ok"]}


def passed(measurement):
    return [(check["passed"], check["sent"]) for check in measurement["checks"]]


def test_bgp_routes_follow_the_strata_and_keep_their_exits(tmp_path):
    need((ROOT / ".guest_cache/version").exists(), "no guest: run .ci/guest/prepare")
    tegen.write_build(bgp_diamond(tmp_path), tmp_path / "build")
    job = [sys.executable, "-P", ROOT / "tests/lab/guest_job.py", tmp_path / "build", "a~b"]
    result = json.loads(run_program(ROOT / ".ci/guest/run", *job))
    (tmp_path / "result.json").write_text(json.dumps(result, indent=1))

    assert (result["problems"], result["stand_in"]) == ([], False)
    whole, withdrawn, failed, restored = result["measurements"]
    for measurement in result["measurements"]:
        assert wrong(measurement) == set()
        assert measurement["delivered"] == measurement["sent"] >= 6 * 400
        assert measurement["buckets_tested"] == 3 * 16
        # Six pairs of routers in two strata; two kinds of tunnel; three ports to three loopbacks.
        assert passed(measurement) == [(12, 12), (24, 24), (18, 18)]
    assert result["ok"]
    assert withdrawn["withdrawn"] == ["198.18.4.0/24 at d"]
    # Stratum 2 takes a's packets for d through c. Fewer go on once d has withdrawn a prefix.
    assert counted(whole)["c>d", "s2"] > counted(withdrawn)["c>d", "s2"]
    assert not any("b" in arc for arc, _ in counted(failed))
    # Every equal-cost next hop is back in use.
    assert counted(restored).keys() == counted(whole).keys() >= {("a>b", "s1"), ("b>d#2", "s1")}

    check_the_controls(result["sabotaged"], result["today"])


def check_the_controls(sabotaged, today):
    full_size, _, forged = passed(sabotaged)
    assert full_size[0] <= 12 - 4, "c's packets to two exits in two strata are too long"
    assert forged == (18 - 6, 18), "c lets two kinds of tunnel through to three loopbacks"
    assert sabotaged["misrouted"] == sabotaged["sent"] - sabotaged["delivered"] > 0
    assert any(c["stray"] for c in sabotaged["counts"] if c["arc"] == "d>c")

    # Unsteered packets leave by the very exits that were predicted for the steered ones.
    assert today["delivered"] == today["sent"]
    assert {stratum for _, stratum in counted(today)} == {"base"}
    assert "a>c" in wrong(today)

"""The loss of one member of a bundle, against sums on paper."""

import json
from pathlib import Path

import pytest

import tegen
from tests.support.project import link, plan_of, run, write_inventory

STORED = Path(__file__).parents[1] / "stored"
DEMANDS = {("a", "b"): "360G", ("b", "a"): "30G"}
TRANSIT = {"c": {"role": "transit"}}


def triangle(*members):
    detour = [link(*ends, "400G", metric=100) for ends in ("ac", "cb")]
    return [{"a": "a", "b": "b", "members": list(members)}, *detour]


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.parametrize(
    ("members", "left"), [(["100G"] * 4, 300), (["100G", "400G", "100G"], 200)]
)
def test_the_fastest_member_goes_and_the_routes_stay(tmp_path, mode, members, left):
    te = {"mode": mode, "strata": 1, "objective": "minhop"}
    analysis = tegen.analyse_failures(
        plan_of(tmp_path, triangle(*members), DEMANDS, TRANSIT, te=te)
    )
    case, worst = analysis.failures[0], analysis.arcs[0]
    assert (case.kind, case.name, case.plan.arc) == ("member", "a~b", "a>b")
    assert case.plan.max_utilisation == case.base.max_utilisation == pytest.approx(360 / left)
    assert (worst.arc, worst.failure, worst.max_load_bps) == ("a>b", "member of a~b", 360e9)
    assert case.preempted_bps == pytest.approx((360 - left) * 1e9 * (mode == "rsvp"), rel=1e-3)
    assert any("preempt" in text for text in analysis.caveats) == (mode == "rsvp")


def test_a_bundle_of_one_fails_only_as_a_link(tmp_path):
    analysis = tegen.analyse_failures(plan_of(tmp_path, triangle("400G"), DEMANDS, TRANSIT))
    assert "member" not in {case.kind for case in analysis.failures}
    assert not analysis.caveats


def test_the_gate_the_review_and_the_report_see_it(tmp_path):
    def build(**policy):
        policy["max_failure_utilisation"] = "100%"
        keys = {"te": {"strata": 1}, "policy": policy}
        inventory = write_inventory(tmp_path, triangle(*["100G"] * 4)[:1], DEMANDS, **keys)
        return run("build", inventory, "-o", tmp_path / "out")

    refused = build()
    assert refused.exit_code == 1
    assert "member of a~b takes a>b to 120.00%" in refused.stderr
    assert build(waive={"max_failure_utilisation": "a fifth is ordered"}).exit_code == 0
    risks = {risk.kind: risk for risk in tegen.diff_plans(None, tmp_path / "out").risks}
    assert "one member takes a>b to 120.00%" in risks["member-loss"].message
    verdict = tegen.write_report(tmp_path / "out", tmp_path / "page.html")
    assert "(member of a~b) overloads a link to 120.0%" in verdict
    assert "overbooks a~b by 60G" in (tmp_path / "page.html").read_text()


def test_a_released_plan_says_that_its_members_were_not_analysed():
    assert "member was not analysed for" in run("failures", STORED / "rsvp-build").stdout
    assert json.loads(run("failures", STORED / "rsvp-build", "--json").stdout)["unknown_members"]

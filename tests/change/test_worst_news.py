"""The verdict carries the worst that is known of a change, with or without -o."""

import json
import shutil
from dataclasses import replace

import pytest

import tegen
from tegen.change.builds import open_builds
from tegen.planning.costed_out import is_costed_out
from tegen.report.review_rollout import phase_table, summarise
from tegen.review.reviewer import review_builds
from tegen.rollout.driver import Rollout
from tegen.rollout.phase import Phase
from tests.change.test_review import AROUND, DIRECT, PAPER, routed, with_direct_metrics
from tests.support.project import ROOT, TRIANGLE, link, plan_of, run, write_inventory

CASES = ROOT / "tests/cases"


def messages(review, level):
    return {risk.kind: risk.message for risk in review.risks if risk.level == level}


def reviewed(folder, *phases):
    plan = plan_of(folder, te=PAPER)
    builds = open_builds(routed(plan, (DIRECT, 1)), routed(plan, (AROUND, 1)))
    rollout = Rollout(phases, (), plan.network)
    return review_builds(builds, rollout), summarise(rollout, "out")


def phase(name, done, worst, **more):
    bound = None if worst is None else {"ams>par": worst}
    return Phase(name, "", {"ams.set": "x"}, {}, {"ams>par": done}, bound, **more)


def test_an_overload_part_way_is_in_the_verdict_and_rounded_up(tmp_path):
    review, summary = reviewed(tmp_path, phase("one", 11e9, 11e9), phase("two", 5e9, 12.001e9))
    assert review.verdict.endswith(
        "ams>par is at up to 120.1% part way in phase two, the worst of 2 that overload; "
        "high risk: phase-overload."
    )
    assert [risk.message for risk in review.risks[:2]] == [
        "links are overloaded in phase two: ams>par up to 120.1% part way",
        "links are overloaded in phase one: ams>par 110.0%",
    ]
    assert [row[3] for row in phase_table("", summary.steps).rows] == ["110.0%", "120.1%"]


def test_a_phase_without_a_bound_gets_no_figure(tmp_path):
    review, summary = reviewed(tmp_path, phase("one", 5e9, None), phase("two", 5e9, 10e9))
    assert messages(review, "high") == {}
    assert messages(review, "medium")["no-bound"].endswith("through phase one")
    assert [each.worst_peak for each in summary.phases] == [None, 1.0]
    assert phase_table("", summary.steps).rows[0][3] == "no bound"


def test_a_levelling_is_a_high_risk_even_within_capacity(tmp_path):
    review, _ = reviewed(tmp_path, phase("level", 9e9, 9e9, levelled=True))
    assert review.verdict.endswith("high risk: levelling.")
    assert "in phase level" in review.risks[0].message and "90.0%" in review.risks[0].message


def test_a_change_of_mode_that_overloads_on_the_way_says_so(tmp_path):
    demands = {("ams", "fra"): "15G"}
    old, new = (
        plan_of(tmp_path, demands=demands, te={"mode": mode, "strata": 2, "effort": 0.05})
        for mode in ("rsvp", "mt")
    )
    review = tegen.diff_plans(old, new)
    assert max(review.traffic.peak_before, review.traffic.peak_after) < 1
    assert any("ams>fra 150.0%" in r.message for r in review.risks if r.kind == "phase-overload")


def test_a_refusal_is_a_high_risk_without_an_output_folder(tmp_path):
    old = plan_of(tmp_path, te=PAPER)
    new = plan_of(tmp_path, routers={"par": {"loopback": "192.0.2.99"}}, te=PAPER)
    assert "the loopback of par changes" in messages(tegen.diff_plans(old, new), "high")["refused"]


def test_the_isp_loses_a_member(tmp_path):
    shutil.copytree(CASES / "isp", tmp_path / "in")
    file, old, new = tmp_path / "in/inventory.yaml", tmp_path / "old", tmp_path / "new"
    run("build", file, "-o", old)
    member = "b: cr1.man, members: [100G, 100G], metric: 20"
    file.write_text(file.read_text().replace(member, member.replace("100G, 100G", "100G")))
    run("build", file, "-o", new, "--from", old)
    before = tegen.read_plan(old).loads["cr1.lon>cr1.man"] / 100e9
    review = json.loads(run("diff", old, new, "--json").stdout)
    assert (
        review["traffic"]["peak_before"] == review["traffic"]["peak_now"] == pytest.approx(before)
    )
    assert before > 1 and f"peak {before:.1%} (today's routes at the reduced" in review["verdict"]
    assert f"overloaded already before the change, at {before:.1%}" in review["risks"][0]["message"]
    page = run("report", new, "--against", old, "--no-failures", "-o", tmp_path / "r.html").stdout
    assert page.startswith(f"Peak utilisation is {before:.1%} today")
    assert "high risk: phase-overload" in page


def test_less_capacity_is_news_even_if_no_config_changes(tmp_path):
    old = with_direct_metrics(plan_of(tmp_path, te=PAPER | {"mode": "mt"}), 10)
    first, *rest = old.network.links
    smaller = replace(first, a=replace(first.a, capacity_bps=6 * 10**9))
    new = replace(old, network=replace(old.network, links=(smaller, *rest)))
    assert tegen.diff_plans(old, new).verdict.startswith("No router's config changes; peak 150.0%")
    assert tegen.diff_plans(new, old).traffic.degradation is None


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
def test_todays_routes_react_to_a_link_that_is_gone(tmp_path, mode):
    """The 9G of the direct link fall back on the way through par, which has 6G."""
    links = [TRIANGLE[0], link("ams", "par", "6G"), TRIANGLE[2]]
    old = plan_of(tmp_path, links, te=PAPER | {"mode": mode})
    old = routed(old, (DIRECT, 1)) if mode == "rsvp" else with_direct_metrics(old, 10)
    new = plan_of(
        tmp_path, links[1:], {("ams", "fra"): "9G"}, te=PAPER | {"mode": mode}, allow_overload=True
    )
    review = tegen.diff_plans(old, new)
    assert (review.traffic.peak_before, review.traffic.peak_now) == pytest.approx((0.9, 1.5))
    assert "peak 150.0% (today's routes assuming that ams~fra is already down" in review.verdict
    verdict = tegen.write_report(new, tmp_path / "r.html", against=old, failures=False)
    assert verdict.startswith(
        "Today's routes peak at 150.0%, assuming that ams~fra is already down"
    )


def test_traffic_that_a_lost_link_cuts_off_is_named(tmp_path):
    demands = {("lon", "fra"): "2G"}
    old, new = (plan_of(tmp_path, [*TRIANGLE, link("lon", x)], demands) for x in ("ams", "par"))
    assert "2G is cut off" in messages(tegen.diff_plans(old, new), "medium")["link-down"]


def test_a_costed_out_link_draws_a_warning_and_a_high_risk(tmp_path):
    built = run("build", CASES / "costed-out-link", "-o", tmp_path / "new")
    assert "30G on ams>fra (metric 1000000)" in built.stderr and "`drained: true`" in built.stderr
    review = tegen.diff_plans(None, tmp_path / "new")
    assert [(r.level, r.kind) for r in review.risks if "drained" in r.message] == [
        ("high", "costed-out")
    ]
    assert (
        "set `drained: true` on it"
        in run("diff", "none", tmp_path / "new", "--format", "markdown").stdout
    )
    assert "costed-out" in tegen.write_report(tmp_path / "new", tmp_path / "r.html", failures=False)


@pytest.mark.parametrize(
    ("metrics", "capacity", "expected"),
    [
        ((9_999, 10, 10), "10G", True),
        ((1_000_000, 10, 10), "1G", True),
        ((65_535, 5_000, 5_000), "10G", True),
        ((16_777_214, 400_000, 400_000), "10G", True),
        ((1_000_000, 1_000_000, 10), "10G", True),  # every link of ams
        ((5_000, 10, 10), "10G", False),
        ((80_000, 75_000, 10), "10G", False),  # microseconds across an ocean
        ((65_200, 65_100, 10), "10G", False),
        ((40_000, 3_000, 3_000), "10G", False),
        ((10_000, 10, 10), "10M", False),  # metrics that follow bandwidth
        ((2_000_000, 2_000_000, 2_000_000), "10G", False),
    ],
)
def test_which_metrics_cost_a_link_out(tmp_path, metrics, capacity, expected):
    links = [each | {"metric": metric} for each, metric in zip(TRIANGLE, metrics, strict=True)]
    links[0]["capacity"] = capacity
    network = tegen.load_inventory(write_inventory(tmp_path, links)).network
    assert is_costed_out(network, network.arc_by_id["ams>fra"]) == expected


def test_lines_from_other_templates_are_grouped_and_in_the_verdict(tmp_path):
    file = write_inventory(tmp_path, te=PAPER)
    shutil.copytree(ROOT / "templates/junos", tmp_path / "mine/junos")
    with (tmp_path / "mine/junos/tunnels.j2").open("a") as template:
        template.write("set protocols mpls optimize-timer 77\n")
    run("build", file, "-o", tmp_path / "old")
    run("build", file, "-o", tmp_path / "new", "--templates", tmp_path / "mine")
    review = tegen.diff_plans(tmp_path / "old", tmp_path / "new")
    (group,) = review.unexplained
    assert (group.cause, group.kind, group.count) == ("templates", "added", 3)
    assert "3 lines on 3 routers change that the plans do not explain (templates)" in review.verdict
    for style in ("terminal", "markdown"):
        text = run("diff", tmp_path / "old", tmp_path / "new", "--format", style).stdout
        assert "set protocols mpls optimize-timer 77" in text


def test_only_an_edit_that_one_folder_has_is_unexplained(tmp_path):
    file = write_inventory(tmp_path, te=PAPER)
    for side, more in (("old", "set protocols mpls statistics interval 60\n"), ("new", "")):
        run("build", file, "-o", tmp_path / side)
        with (tmp_path / side / "configs/ams.set").open("a") as config:
            config.write("set protocols mpls optimize-timer 77\n" + more)
    (group,) = tegen.diff_plans(tmp_path / "old", tmp_path / "new").unexplained
    assert (group.cause, group.kind, group.routers) == ("edits", "removed", ("ams",))
    assert group.example.endswith("interval 60")


def test_an_upgrade_is_named_as_the_cause():
    stored = ROOT / "tests/stored/rsvp-live-build"
    new = replace(tegen.read_plan(stored), format=2)
    review = tegen.diff_plans(stored, new)
    assert {group.cause for group in review.unexplained} == {"upgrade"}
    assert "this release of tegen" in messages(review, "medium")["unexplained-lines"]


def test_a_low_peak_does_not_hide_traffic_that_is_cut_off(tmp_path):
    """ams sends 6G over its only link, and the new plan gives it another."""
    demands = {("ams", "fra"): "6G"}
    old = plan_of(tmp_path / "old", [link("ams", "fra"), link("fra", "par")], demands)
    new = plan_of(tmp_path / "new", [link("ams", "par"), link("fra", "par")], demands)
    assert "already down, with 6G cut off" in tegen.diff_plans(old, new).verdict

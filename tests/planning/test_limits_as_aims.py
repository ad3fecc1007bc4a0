"""The policy's limits as aims of the search, and what a drain remembers."""

import copy
import json
from dataclasses import replace

import pytest

import tegen
from tests.support.project import ROOT, link, plan_of, run, write_inventory

MODES = pytest.mark.parametrize("mode", ["rsvp", "mt"])
# Half of the 9G on each way gives 45%. The least delay, by calculus, has 5.44G on the direct one.
LEAST, USUAL = 0.45, 0.544


def routes(plan):
    return plan.strata, sorted((lsp.arcs, lsp.share, lsp.secondary) for lsp in plan.lsps)


def replanned(folder, previous, **keys):
    tegen.write_plan(previous, folder / "before.json")
    stored = tegen.read_plan(folder / "before.json")
    return tegen.make_plan(tegen.load_inventory(write_inventory(folder, **keys), previous=stored))


@MODES
def test_the_search_meets_a_limit_that_the_objective_would_pass(tmp_path, mode):
    te = {"mode": mode, "effort": 0.2}
    free = plan_of(tmp_path, te=te)
    assert free.max_utilisation == pytest.approx(USUAL, abs=0.025)
    keys = {"te": te, "policy": {"max_utilisation": "48%"}}
    for plan in (plan_of(tmp_path, **keys), replanned(tmp_path, free, **keys)):
        assert LEAST - 1e-9 <= plan.max_utilisation <= 0.48
        assert plan.objective.lower_bound == pytest.approx(2.2986, rel=1e-3)
    assert routes(replanned(tmp_path, plan, **keys)) == routes(plan)


@MODES
def test_a_limit_that_no_routing_meets_gives_the_least_possible_peak(tmp_path, mode):
    keys = {"te": {"mode": mode, "effort": 0.05}, "policy": {"max_utilisation": "40%"}}
    with pytest.raises(tegen.PlanRejectedError, match=r"least possible peak is (45\.0|44\.9)%"):
        plan_of(tmp_path, **keys)


def test_a_waived_limit_moves_no_route(tmp_path):
    policy = {"max_utilisation": "48%", "waive": {"max_utilisation": "INC-1"}}
    free = plan_of(tmp_path)
    assert routes(plan_of(tmp_path, policy=policy)) == routes(free)
    # Traffic between other routers makes re-planning look at the routes again.
    demands = {("ams", "fra"): "9G", ("par", "ams"): "1M"}
    for each in ({"max_utilisation": "48%"}, {"max_gap": "0.0001%"}):
        waived = each | {"waive": dict.fromkeys(each, "INC-1")}
        assert routes(replanned(tmp_path, free, demands=demands, policy=waived)) == routes(free)


@pytest.mark.parametrize(
    ("keys", "rules"),
    [
        ({"routers": {"par": {"stub": True}}}, "`stub`"),
        ({"pairs": [{"a": "ams", "b": "fra", "avoid": ["par"]}]}, "`pairs`"),
    ],
)
def test_a_bound_says_which_rules_it_holds_within(tmp_path, keys, rules):
    keys = keys | {"demands": {("ams", "fra"): "12G"}, "policy": {"max_utilisation": "80%"}}
    file = write_inventory(tmp_path, **keys)
    printed = run("build", file, "-o", tmp_path / "out").stderr
    assert f"no routing that keeps to {rules} can carry this traffic" in printed
    assert f"no routing that keeps to {rules} meets this limit" in printed
    assert f"that keeps to {rules}" in run("sweep", file, "--max-strata", 1).output


def test_sweep_recommends_no_n_that_the_policy_refuses(tmp_path):
    """One path has 90%, and by the fewest hops it is also the best."""

    def recommended(limit):
        keys = {"te": {"objective": "minhop"}, "policy": {"max_utilisation": limit}}
        inventory = tegen.load_inventory(write_inventory(tmp_path, **keys))
        return tegen.sweep_strata(inventory, max_strata=2).recommended

    assert [recommended(limit) for limit in ("95%", "60%", "40%")] == [1, 2, None]


def test_a_scale_says_that_it_leaves_foreign_load_alone(tmp_path):
    plan = plan_of(tmp_path, foreign=[{"link": "ams~par", "load": "1G"}])
    assert "is not scaled" in tegen.analyse_failures(plan, scale=1.3).traffic.warnings[0]
    assert not tegen.analyse_failures(plan).traffic.warnings


@MODES
def test_a_failure_limit_names_the_failure_that_no_routing_survives(tmp_path, mode):
    keys = {"te": {"mode": mode, "effort": 0.05}, "policy": {"max_failure_utilisation": "80%"}}
    with pytest.raises(tegen.PlanRejectedError, match=r"least possible peak is (90\.0|89\.9)%"):
        plan_of(tmp_path, **keys)


def test_a_failure_limit_turns_planning_for_failures_on_and_keeps_it(tmp_path):
    """Without the direct link, the IGP takes the 1G way round, where a 10G one is free."""
    links = [
        link("ams", "fra", "100G"),
        *(link(end, "par", "1G", metric=10) for end in ("ams", "fra")),
        *(link(end, "lyo", metric=20) for end in ("ams", "fra")),
    ]
    keys = {"links": links, "policy": {"max_failure_utilisation": "95%"}}
    result = run("build", write_inventory(tmp_path, **keys), "-o", tmp_path / "out", "--json")
    assert "te.plan_for_failures is turned on, with secondary paths" in result.stderr
    gain = json.loads(result.stdout)["failure_planning"]
    assert gain["without"]["max_failure_utilisation"] == pytest.approx(9)
    assert gain["planned"]["max_failure_utilisation"] == pytest.approx(0.9)
    plan = tegen.read_plan(tmp_path / "out")
    assert routes(replanned(tmp_path, plan, **keys)) == routes(plan)


@MODES
def test_a_bundle_is_loaded_only_as_far_as_its_other_members_carry(tmp_path, mode):
    links = [
        {"a": "ams", "b": "fra", "members": ["90G", "10G"]},
        *(link(end, "par", "40G") for end in ("ams", "fra")),
    ]
    keys = {"links": links, "demands": {("ams", "fra"): "20G"}, "te": {"mode": mode, "effort": 0.2}}
    assert plan_of(tmp_path, **keys).loads["ams>fra"] > 10e9
    limited = plan_of(tmp_path, **keys, policy={"max_failure_utilisation": "100%"})
    assert limited.loads["ams>fra"] <= 10e9


def test_no_failure_of_the_isp_is_given_up_for_one_that_no_routing_survives():
    inventory = tegen.load_inventory(ROOT / "tests/cases/isp/inventory.yaml")
    protected = replace(inventory, settings=replace(inventory.settings, plan_for_failures=True))
    without, planned = (
        {
            c.label
            for c in tegen.analyse_failures(tegen.make_plan(each)).failures
            if c.plan.overloaded
        }
        for each in (inventory, protected)
    )
    # Without cr2.lon, no routing goes below 108.8%.
    assert planned == {"router cr2.lon"} < without


@MODES
@pytest.mark.parametrize("order", [("link", "router"), ("router", "link")])
def test_undraining_returns_to_the_earlier_routes(tmp_path, mode, order):
    names = ["ams", "fra", "par", "lyo", "mil"]
    links = [link(a, b, "40G") for i, a in enumerate(names) for b in names[i + 1 :]]
    demands = {("ams", "fra"): "30G", ("par", "mil"): "24G", ("lyo", "ams"): "2G"}
    # So wide a tolerance that nothing would move back for the objective's sake.
    te = {"mode": mode, "effort": 0.05, "replan": {"tolerance": "99%"}}

    def after(previous, *drained):
        keys = copy.deepcopy({"links": links, "demands": demands, "te": te})
        keys["links"][0]["drained"] = "link" in drained
        keys["routers"] = {"lyo": {"drained": "router" in drained}}
        return replanned(tmp_path, previous, **keys) if previous else plan_of(tmp_path, **keys)

    first = after(None)
    one = after(first, order[1])
    both = after(after(one, order[1]), *order)
    assert routes(both) != routes(first)
    assert routes(after(both, order[1])) == routes(one)
    last = after(after(both, order[0]))
    assert routes(last) == routes(first) and last.before_drain is None


def test_sweep_says_what_peak_it_trades_away(tmp_path):
    printed = run("sweep", write_inventory(tmp_path), "--max-strata", 2).stdout
    assert "the least possible is 45.0%: for a lower one, set policy.max_utilisation" in printed


def test_deployed_routes_that_meet_the_failure_limit_are_not_refused(tmp_path, monkeypatch):
    """Every search is made to end on the direct link, which the loss of a member overloads."""
    from tegen.planning.rsvp import routing

    links = [{"a": "ams", "b": "fra", "members": ["90G", "10G"]}]
    links += [link(end, "par", "40G") for end in ("ams", "fra")]
    keys = {"links": links, "policy": {"max_failure_utilisation": "100%"}}
    deployed = plan_of(tmp_path, **keys, demands={("ams", "fra"): "20G"})
    monkeypatch.setattr(routing, "within_limits", lambda task, choose, _: choose(task))
    later = replanned(tmp_path, deployed, **keys, demands={("ams", "fra"): "19G"})
    assert routes(later) == routes(deployed)
    with pytest.raises(tegen.PlanRejectedError):
        plan_of(tmp_path, **keys, demands={("ams", "fra"): "19G"})

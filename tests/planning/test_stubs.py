"""Routers that carry no transit traffic: `stub`, and `drained` with its overload bit."""

import copy
from dataclasses import replace

import networkx as nx
import pytest

import tegen
from tegen.rollout.driver import plan_rollout
from tegen.verify.driver import verify_configs
from tests.support.changes import PLATFORMS, check_round_trip, plan_after
from tests.support.project import link, plan_of, run, write_inventory
from tests.support.random_networks import MT_PLATFORMS, RSVP_PLATFORMS

# The IGP and every objective prefer the way over fra. The only other one is over par and lyo.
LINKS = [
    link("ams", "fra", "100G", metric=10),
    link("fra", "mil", "100G", metric=10),
    link("ams", "par", metric=20),
    link("par", "lyo", metric=20),
    link("lyo", "mil", metric=20),
]
DEMANDS = {("ams", "mil"): "6G", ("fra", "mil"): "3G", ("ams", "fra"): "2G"}
EVERY = [("rsvp", p) for p in RSVP_PLATFORMS] + [("mt", p) for p in MT_PLATFORMS]


def keys(mode="rsvp", platform="junos", te=None, **fra):
    te = {"mode": mode, "effort": 0.05} | (te or {})
    te |= {"rewrite_dscp": True} if (mode, platform) == ("mt", "ios") else {}
    top = {"te": te, "defaults": {"platform": platform}}
    return copy.deepcopy({"links": LINKS, "demands": DEMANDS, "routers": {"fra": fra}, **top})


def gbps(loads):
    return {arc: round(load / 1e9, 6) for arc, load in loads.items() if load}


ROUND = {"ams>fra": 2, "fra>mil": 3, "ams>par": 6, "par>lyo": 6, "lyo>mil": 6}
THROUGH = {"ams>fra": 8, "fra>mil": 9}


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
@pytest.mark.parametrize("te", [{}, {"method": "paper"}, {"plan_for_failures": True}])
@pytest.mark.parametrize(("key", "base"), [("stub", THROUGH), ("drained", ROUND)])
def test_only_its_own_traffic_touches_it(tmp_path, mode, te, key, base):
    plan = plan_of(tmp_path, **keys(mode, te=te, **{key: True}))
    assert (gbps(plan.loads), gbps(plan.base_loads)) == (ROUND, base)
    for lsp in plan.lsps:
        assert not [arc for arc in (*lsp.arcs[1:], *lsp.secondary[1:]) if arc.startswith("fra>")]
    for stratum in plan.strata:
        graph = nx.DiGraph()
        graph.add_weighted_edges_from((*arc.split(">"), m) for arc, m in stratum.metrics.items())
        for ends in (("ams", "mil"), ("mil", "ams"), ("par", "mil"), ("lyo", "ams")):
            assert not any("fra" in path for path in nx.all_shortest_paths(graph, *ends, "weight"))


def test_the_bound_is_for_routings_that_avoid_it(tmp_path):
    plan = plan_of(tmp_path, **keys(te={"objective": "maxutil"}, stub=True))
    assert plan.objective.lower_bound == pytest.approx(0.6, rel=1e-3)


@pytest.mark.parametrize(("key", "stranded", "peak"), [("stub", 0, 0.09), ("drained", 6e9, 0.03)])
def test_a_stub_is_the_last_resort_and_an_overloaded_router_none(tmp_path, key, stranded, peak):
    plan = plan_of(tmp_path, **keys(**{key: True}))
    (case,) = [c for c in tegen.analyse_failures(plan).failures if c.name == "lyo~par"]
    assert (case.stranded_bps, case.plan.max_utilisation) == (stranded, pytest.approx(peak))


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
def test_a_router_that_is_the_only_way_is_refused(tmp_path, mode):
    both = keys(mode, stub=True)
    both["routers"]["par"] = {"drained": True}
    result = run("validate", write_inventory(tmp_path, **both))
    assert result.exit_code == 2
    assert "fra is to carry no transit traffic, but ams has no way to" in result.stderr


@pytest.mark.parametrize(("mode", "platform"), EVERY)
def test_the_bit_is_set_after_the_routes_move_and_cleared_before(tmp_path, mode, platform):
    old = plan_after(tmp_path / "old", None, keys(mode, platform))
    new = plan_after(tmp_path / "new", old, keys(mode, platform, drained=True), replan=True)
    assert gbps(new.loads) == ROUND
    drain = check_round_trip(old, new)
    bit = [phase.name for phase in drain.phases].index("drain-routers")
    assert [name.split(".")[0] for name in drain.phases[bit].scripts] == ["fra"]
    assert gbps(drain.phases[bit - 1].loads) == ROUND
    again = plan_after(tmp_path / "again", new, keys(mode, platform), replan=True)
    assert gbps(again.loads) == gbps(old.loads)
    assert check_round_trip(new, again).phases[0].name == "undrain-routers"


@pytest.mark.parametrize(("mode", "platform"), EVERY)
def test_a_first_deployment_verifies_only_with_every_overload_line(tmp_path, mode, platform):
    plan = plan_of(tmp_path, **keys(mode, platform, drained=True))
    check_round_trip(None, plan)
    files = tegen.render_configs(plan)
    holders = [name for name, text in files.items() if "overload" in text]
    # Cisco head ends would take down the tunnels that start or end on it.
    assert len(holders) == (5 if mode == "rsvp" and platform.startswith("ios") else 1)
    for name in holders[:2]:
        lines = [line for line in files[name].splitlines(True) if "overload" not in line]
        findings = verify_configs(plan, files | {name: "".join(lines)}).findings
        assert any("overload" in finding.message for finding in findings)


def test_on_a_live_network_the_bit_is_a_task_with_its_commands(tmp_path):
    old = plan_after(tmp_path / "old", None, keys(platform="iosxr"))
    new = plan_after(tmp_path / "new", old, keys(platform="iosxr", drained=True), replan=True)
    live = [replace(plan, network=replace(plan.network, underlay=False)) for plan in (old, new)]
    rollout = plan_rollout(*live, PLATFORMS)
    assert "ignore overload head tail" in rollout.steps[0].scripts["ams.cfg"]
    assert rollout.steps[-1].tasks == (
        "fra: set the overload bit: `router isis CORE`, `set-overload-bit`, `root`.",
    )
    assert "`no set-overload-bit`" in rollout.rollback_steps[0].tasks[0]


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
@pytest.mark.parametrize("key", ["stub", "drained"])
def test_a_drain_that_cuts_a_transit_router_off_is_a_high_risk(tmp_path, mode, key):
    inventory = keys(mode, **{key: True})
    inventory["links"] = [*LINKS, link("fra", "zrh")]
    inventory["routers"]["zrh"] = {"role": "transit"}
    result = run("build", write_inventory(tmp_path, **inventory), "-o", tmp_path / "out")
    risks = tegen.diff_plans(None, tmp_path / "out").risks
    assert ("draining fra cuts zrh off" in result.stderr) == (key == "drained")
    assert [risk.level for risk in risks if risk.kind == "cut-off"] == ["high"] * (key == "drained")

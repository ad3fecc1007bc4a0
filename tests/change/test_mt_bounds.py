"""The figures and undos of mt phases, against packets forwarded through half-applied scripts."""

from dataclasses import replace
from itertools import combinations, takewhile

import pytest

import tegen
from tegen.model.plan import Stratum, peak_utilisation
from tegen.rollout.driver import plan_rollout
from tests.change.test_mt_rollout import RING, customers, names, opposed, phases_of, plans, ring
from tests.support.apply import apply_scripts
from tests.support.changes import PLATFORMS, combined_change, plan_after
from tests.support.mt_states import Simulation, check_states
from tests.support.project import ROOT, link
from tests.support.random_networks import MT_PLATFORMS

pytestmark = pytest.mark.slow


def case(name, platform="junos", edit=lambda plan: plan):
    """The case's plans, the new one planned from the old after `edit`."""
    folder, overrides = ROOT / "tests" / "cases" / name, tegen.Overrides(platform=platform)
    old = edit(tegen.make_plan(tegen.load_inventory(folder / "old/inventory.yaml", overrides)))
    inventory = tegen.load_inventory(folder / "new/inventory.yaml", overrides, previous=old)
    return old, tegen.make_plan(inventory)


def worst_peak(plan, phases):
    return max(peak_utilisation(plan.network, phase.worst_loads) for phase in phases)


# In the last two, a router's customers move to a new port.
@pytest.mark.parametrize(
    ("seed", "platform"), [*enumerate(MT_PLATFORMS * 2, 20), (216, "ios"), (228, "frr")]
)
def test_combined_changes_keep_to_their_bounds(tmp_path, seed, platform):
    old, new = combined_change(tmp_path, seed, "mt", platform=platform, strata=2)
    assert check_states(old, new, seed)


@pytest.mark.parametrize("platform", MT_PLATFORMS)
def test_a_first_deployment_keeps_to_its_bounds_and_levels_nothing(tmp_path, platform):
    plan = opposed(plan_after(tmp_path, None, ring(platform)))
    for phase, loads in check_states(None, plan, count=2):
        assert {arc: loads[arc] for arc in phase.loads} == pytest.approx(phase.loads)
        assert not phase.levelled


def test_half_applied_metrics_overload_nothing():
    old, new = case("half-applied-metrics")
    simulation, files = Simulation(old, new), tegen.render_configs(old)
    r0_alone = simulation.loads(files | {"r0.set": tegen.render_configs(new)["r0.set"]})
    assert peak_utilisation(new.network, r0_alone) > 1
    phases = phases_of(old, new)
    assert 1 < len(phases) <= 3
    assert worst_peak(new, phases) <= 1
    for phase in phases:
        scripts = phase.scripts.items()
        subsets = (c for n in range(len(scripts) + 1) for c in combinations(scripts, n))
        states = [apply_scripts(files, dict(some), simulation.platforms) for some in subsets]
        loads = [simulation.loads(state) for state in states]
        true = {arc: max(each[arc] for each in loads) for arc in phase.loads}
        assert phase.worst_loads == pytest.approx(true)
        files = states[-1]


def test_there_is_a_way_back_from_every_phase():
    old, new = case("half-way-back")
    phases = [phase for phase, _ in check_states(old, new, count=1)]
    levelled = [phase.name for phase in phases if phase.levelled]
    assert levelled[1:] == ["build-tables", "set-classifiers"]
    assert levelled[0].startswith("level-metrics")
    assert [p.undo.levelled for p in phases] == [False, *(p.levelled for p in phases[:-1])]


def near_the_top(plan):
    """The same routes, with metrics as large as those that the first release planned."""
    highest = PLATFORMS[plan.network.routers[0].platform].mt.max_metric
    strata = (
        Stratum(
            s.share, {a: m * (highest // max(s.metrics.values())) for a, m in s.metrics.items()}
        )
        for s in plan.strata
    )
    return replace(plan, strata=tuple(strata))


@pytest.mark.parametrize("edit", [lambda plan: plan, near_the_top])
@pytest.mark.parametrize("platform", MT_PLATFORMS)
def test_a_new_drained_link_never_carries_traffic(platform, edit):
    old, new = case("new-drained-link", platform, edit)
    assert new.max_utilisation == pytest.approx(old.max_utilisation)
    phases = [phase for phase, _ in check_states(old, new, count=2)]
    assert phases[0].name.startswith("lower-metrics") == (edit is near_the_top)
    assert worst_peak(new, phases) <= 1
    for phase in phases:
        assert [phase.worst_loads[arc] for arc in ("a>d", "d>a")] == [0, 0]


@pytest.mark.parametrize(
    ("platform", "drained"), [("junos", True), ("comware", True), ("frr", False)]
)
def test_copies_carry_the_traffic_while_metrics_are_lowered(tmp_path, platform, drained):
    """The ring is all but full, and half-lowered metrics would break its ties."""
    keys = ring(platform, strata=1)
    keys["demands"] = {(s, t): "4.8G" for s in "abcd" for t in "abcd" if s != t}
    old = plan_after(tmp_path, None, keys)
    old = near_the_top(replace(old, strata=(Stratum(1, dict.fromkeys(old.loads, 1)),)))
    keys["links"].append(link("a", "c", "100G", drained=drained))
    new = plan_after(tmp_path, old, keys, replan=True)
    phases = [phase for phase, _ in check_states(old, new, count=1)]
    assert "use-copies" in names(phases)
    waiting = list(takewhile(lambda phase: "set-metrics" not in phase.name, phases))
    assert worst_peak(new, waiting) == pytest.approx(0.96)
    assert {p.worst_loads[arc] for p in waiting for arc in ("a>c", "c>a")} == {0}


@pytest.mark.parametrize("platform", ["comware", "frr", "ios"])
def test_a_new_link_attracts_nothing_after_any_line(tmp_path, platform):
    more = ring(platform, links=[*RING, link("a", "c", drained=True)])
    old, new = plans(tmp_path, ring(platform), more)
    simulation, files = Simulation(old, new), tegen.render_configs(old)
    for phase in plan_rollout(old, new, PLATFORMS).phases:
        others = {name: text for name, text in phase.scripts.items() if name[0] != "a"}
        script = "a.frr.conf" if platform == "frr" else "a.cfg"
        tables = phase.name in ("build-tables", "start-isis")
        lines = phase.scripts[script].splitlines(keepends=True) if tables else []
        for count in range(len(lines)):
            some = others | {script: "".join(lines[:count])}
            assert simulation.loads(apply_scripts(files, some, simulation.platforms))["a>c"] == 0
        files = apply_scripts(files, phase.scripts, simulation.platforms)


@pytest.mark.parametrize("platform", ["comware", "junos"])
@pytest.mark.parametrize(("before", "after"), [([], [(50, 2)]), ([(40, 2)], [(50, 2)])])
def test_a_new_prefix_goes_in_waves_and_levels_nothing(tmp_path, platform, before, after):
    keys = [ring(platform, routers=customers(platform, *routed)) for routed in (before, after)]
    old, new = map(opposed, plans(tmp_path, *keys))
    phases = [phase for phase, _ in check_states(old, new)]
    assert "set-classifiers-2" in names(phases)
    assert not any(phase.levelled or "metrics" in phase.name for phase in phases)


def test_ingress_routers_wait_for_those_that_make_room(tmp_path):
    """On the base metrics b's traffic fills d~c. In the plan a's does, once b's has left."""
    links = [*(link(*pair) for pair in ("ad", "bd", "dc", "ac")), link("b", "c", metric=50)]
    keys = ring("frr", links=links, strata=1) | {"demands": {("a", "c"): "8G", ("b", "c"): "8G"}}
    plan = plan_after(tmp_path, None, keys)
    metrics = dict.fromkeys(plan.network.arc_by_id, 10) | {"a>c": 50}
    phases = [p for p, _ in check_states(None, replace(plan, strata=(Stratum(1, metrics),)))]
    first, second = (phase.scripts for phase in phases if "classifiers" in phase.name)
    assert "b.nft" in first
    assert list(second) == ["a.nft"]
    assert worst_peak(plan, phases) == pytest.approx(0.8)


def test_there_is_no_bound_while_a_prefix_has_two_exits(tmp_path):
    (served,) = customers("junos", (50, 2)).values()
    port = served["edge_interfaces"][0] | {"address": "172.31.0.1/24"}
    moved = {
        "edge_interfaces": [port],
        "prefixes": [{"prefix": "10.50.0.0/16", "via": "172.31.0.2"}],
    }
    keys = [ring("junos", routers=routers) for routers in ({"c": served}, {"b": moved})]
    for phase in phases_of(*plans(tmp_path, *keys)):
        assert (phase.worst_loads, phase.undo.worst_loads) == (None, None)
        assert "passes to another router" in phase.warnings[0]

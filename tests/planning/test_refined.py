import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import tegen
from tests.support.loads import loads_from_plan
from tests.support.project import TRIANGLE, link, plan_of, run, write_inventory

OBJECTIVES = ["minhop", "invcap", "wmeandelay", "meandelay", "nonlinearfortz", "maxutil"]


def random_network(seed):
    rng = random.Random(seed)
    names = [f"r{i}" for i in range(6)]
    ends = [
        *zip(names, names[1:] + names[:1], strict=True),
        *(rng.sample(names, 2) for _ in "abcd"),
    ]
    links = [link(*pair, rng.choice(["4G", "10G"]), metric=rng.randint(1, 3)) for pair in ends]
    pairs = [(a, b) for a in names for b in names if a != b]
    return links, {pair: f"{rng.randint(0, 900)}M" for pair in pairs}


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.parametrize(("seed", "objective"), list(enumerate(OBJECTIVES)))
def test_refined_is_never_worse_even_at_the_least_effort(tmp_path, mode, seed, objective):
    te = {"mode": mode, "objective": objective, "strata": 1 + seed * 3, "effort": 0.01}
    inventory = tegen.load_inventory(write_inventory(tmp_path, *random_network(seed), te=te))
    refined = tegen.make_plan(inventory, allow_overload=True)
    by_paper = replace(inventory, settings=replace(inventory.settings, method="paper"))
    paper = tegen.make_plan(by_paper, allow_overload=True)
    assert (
        refined.objective.lower_bound
        <= refined.objective.value
        <= paper.objective.value * (1 + 1e-12)
    )
    tegen.write_plan(refined, tmp_path / "plan.json")
    stored = json.loads((tmp_path / "plan.json").read_text())
    assert loads_from_plan(stored) == pytest.approx(refined.loads, abs=1)


def test_base_metrics_that_are_already_best_are_kept_up_with(tmp_path):
    links = [link("a", "b", metric=2), link("a", "c", metric=1), link("c", "b", metric=1)]
    te = {"mode": "mt", "strata": 1, "objective": "maxutil", "effort": 0.01}
    plan = plan_of(tmp_path, links, {("a", "b"): "16G"}, te=te)
    assert plan.max_utilisation == plan.base_max_utilisation == 0.8


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.parametrize("objective", ["wmeandelay", "maxutil", "minhop"])
def test_traffic_that_cannot_fit_names_its_bottleneck(tmp_path, mode, objective):
    links = [link("ams", "fra"), link("ams", "par"), link("fra", "par", "100G")]
    inventory = write_inventory(tmp_path, links, {("ams", "fra"): "25G"})
    result = run(
        "build", inventory, "-o", tmp_path / "out", "--mode", mode, "--objective", objective
    )
    assert result.exit_code == 1
    assert "no routing can carry this traffic: at best the peak is 125.0%" in result.stderr
    assert "shrink by 20.0%" in result.stderr and ": ams>fra, ams>par\n" in result.stderr


def test_build_prints_the_certificate(tmp_path):
    inventory = write_inventory(tmp_path)
    # One path: 9 against the optimum 2.2986, with 5.44G direct.
    printed = run("build", inventory, "-o", tmp_path / "out", "--strata", 1).stdout
    percent = float(printed.split("at most ")[1].split("% above the least possible")[0])
    assert percent == pytest.approx(291.6, abs=0.5)


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.parametrize("objective", ["wmeandelay", "maxutil", "invcap"])
def test_no_traffic_is_planned_at_no_cost(tmp_path, mode, objective):
    plan = plan_of(tmp_path, TRIANGLE, {}, te={"mode": mode, "objective": objective})
    assert (plan.objective.value, plan.objective.lower_bound) == (0, 0)


def test_a_bound_on_delay_keeps_traffic_off_a_slow_detour(tmp_path):
    links = [entry | {"delay_ms": 5} for entry in TRIANGLE]
    assert plan_of(tmp_path, links, te={"max_stretch": {"delay": 1.9}}).max_utilisation == 0.9
    assert plan_of(tmp_path, links, te={"max_stretch": {"delay": 2}}).max_utilisation < 0.6


def test_linear_objectives_still_share_equal_links(tmp_path):
    links = [link("ams", "fra")] * 2
    plan = plan_of(tmp_path, links, {("ams", "fra"): "16G"}, te={"objective": "minhop"})
    assert plan.max_utilisation == 0.8


def test_help_render_and_input_errors_never_load_numba(tmp_path):
    tegen.write_plan(plan_of(tmp_path), tmp_path / "plan.json")
    refused = ["build", tmp_path / "inventory.yaml", "-o", tmp_path / "out", "--platform"]
    commands = [["--help"], ["render", tmp_path / "plan.json", "-o", tmp_path / "out"]]
    for arguments in [*commands, [*refused, "nonesuch"], [*refused, "frr"]]:
        command = [sys.executable, "-X", "importtime", "-m", "tegen", *arguments]
        imports = subprocess.run(command, capture_output=True, text=True).stderr
        assert "tegen.cli" in imports and " numba" not in imports

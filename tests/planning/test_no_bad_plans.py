"""When a plan leaves the plain hash, when it may not, and what a poor one advises."""

from dataclasses import replace
from itertools import pairwise

import pytest

import tegen
from tests.support.project import link, plan_of, run, write_inventory

# 12.6G fits these two paths only with 20.7% to 23.8% of it on the narrow one. The plain shares
# of three strata, halved by ECMP or not, add up to nothing between 6/32 and 10/32.
UNEVEN = [link("a", "b"), link("a", "c", "3G"), link("c", "b", "3G")]
HEAVY, LIGHT = {("a", "b"): "12.6G"}, {("a", "b"): "1G"}
MT = {"mode": "mt", "effort": 0.2}


def least_delay(rate):
    """Tries every thousandth of the traffic on the narrow path."""
    parts = ((rate * k / 1000 / 3, rate * (1 - k / 1000) / 10) for k in range(1000))
    return min(2 * u / (1 - u) + v / (1 - v) for u, v in parts if u < 1 and v < 1)


def replanned(folder, previous, demands, te=MT, **keys):
    path = write_inventory(folder, UNEVEN, demands, te=te)
    inventory = tegen.load_inventory(path, previous=previous)
    return tegen.make_plan(inventory, allow_overload=True, **keys)


def test_unequal_shares_reach_the_optimum_and_the_build_says_so(tmp_path):
    path = write_inventory(tmp_path, UNEVEN, {("a", "b"): "12G"}, te=MT)
    result = run("build", path, "-o", tmp_path / "out")
    plan = tegen.read_plan(tmp_path / "out/plan.json")
    assert plan.objective.value <= least_delay(12) * 1.01
    assert f"hash: mod {sum(plan.settings.hash_remainders)}," in result.stdout
    assert run("verify", tmp_path / "out").exit_code == 0


@pytest.mark.parametrize(
    ("demands", "te"),
    [(LIGHT, {}), (HEAVY, {"method": "paper"}), (HEAVY, {"hash": {"plain": True}})],
)
def test_the_plain_hash_stays(tmp_path, demands, te):
    plan = plan_of(tmp_path, UNEVEN, demands, te=MT | te, allow_overload=True)
    assert not plan.settings.hash_remainders
    assert [stratum.share * 16 for stratum in plan.strata] == [6, 5, 5]


@pytest.mark.parametrize(
    ("hash_keys", "prefix", "most"),
    [({}, 24, 256), ({"bits": 2}, 24, 16), ({"offset": 6}, 24, 16), ({}, 29, 64)],
)
def test_the_classifier_keeps_to_the_settings_and_the_prefixes(tmp_path, hash_keys, prefix, most):
    """Two strata need all the resolution that they can get, this close to full."""
    routers = {"b": {"prefixes": [f"198.51.100.0/{prefix}"]}}
    te = MT | {"strata": 2, "hash": hash_keys}
    plan = plan_of(tmp_path, UNEVEN, HEAVY, routers, te=te, allow_overload=True)
    assert sum(plan.settings.hash_remainders) == most


def test_a_platform_limits_the_classifier(tmp_path):
    (tmp_path / "own/junos").mkdir(parents=True)
    (tmp_path / "own/junos/platform.yaml").write_text("extends: junos\nmt: {max_hash_rules: 16}\n")
    keys = {"te": MT | {"strata": 2}, "templates": "own", "allow_overload": True}
    plan = plan_of(tmp_path, UNEVEN, HEAVY, **keys)
    assert sum(plan.settings.hash_remainders) == 16


def test_more_strata_are_no_worse_even_for_a_search_that_is_cut_short(tmp_path):
    te = MT | {"effort": 0.01, "hash": {"bits": 2}}
    path = write_inventory(tmp_path, UNEVEN, HEAVY, te=te)
    inventory = tegen.load_inventory(path)
    points = tegen.sweep_strata(inventory, max_strata=6).points[::2]
    assert points[0].overloaded and not points[-1].overloaded
    values = [point.objective or float("inf") for point in points]
    assert all(b <= max(a, least_delay(12.6) * 1.01) * (1 + 1e-9) for a, b in pairwise(values))
    alone = replace(inventory, settings=replace(inventory.settings, strata=6))
    assert tegen.make_plan(alone).objective.value == values[-1]


def test_replanning_changes_the_hash_only_if_it_must(tmp_path):
    plain = plan_of(tmp_path, UNEVEN, LIGHT, te=MT)
    poor = replanned(tmp_path, plain, {("a", "b"): "11.6G"})
    assert poor.objective.gap > 0.03 and not poor.settings.hash_remainders
    held = replanned(tmp_path, plain, HEAVY, max_changes=9)
    assert held.overloaded_arcs and not held.settings.hash_remainders
    split = replanned(tmp_path, plain, HEAVY)
    assert split.settings.hash_remainders and not split.overloaded_arcs
    assert replanned(tmp_path, split, HEAVY) == split
    assert replanned(tmp_path, split, LIGHT).settings == split.settings
    forbidden = replanned(tmp_path, split, LIGHT, MT | {"hash": {"plain": True}})
    assert not forbidden.settings.hash_remainders


def test_too_few_paths_are_proved_and_the_n_that_would_do_is_named(tmp_path):
    links = [link(end, via) for via in "pqrst" for end in "ab"]
    path = write_inventory(tmp_path, links, {("a", "b"): "36G"}, te={"mode": "rsvp"})
    result = run("plan", path, "-o", tmp_path / "plan.json")
    assert result.exit_code == 1 and "effort," not in result.stderr
    assert (
        "no path is wider than 10G, so some link reaches 120.0%; --strata 5 would do"
        in result.stderr
    )
    assert "nothing was written: use --strata 5," in result.stderr
    assert "--strata 4 already fits, at 90.0%" in result.stderr
    result = run("plan", path, "-o", tmp_path / "plan.json", "--strata", 5)
    assert result.exit_code == 0 and "would do" not in result.stderr


def test_a_poor_plan_of_metrics_names_the_n_that_would_do(tmp_path):
    path = write_inventory(tmp_path, UNEVEN, {("a", "b"): "9.9G"}, te=MT | {"strata": 1})
    result = run("plan", path, "-o", tmp_path / "plan.json")
    assert result.exit_code == 0 and "; --strata 2 would do" in result.stderr

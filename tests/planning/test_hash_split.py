"""Hashes with a larger modulus, whose remainders the plan shares out."""

import json
from collections import Counter
from dataclasses import replace

import pytest

import tegen
from tegen.model.flowhash import FlowHash, overlaps
from tests.support.project import plan_of, run, write_inventory


def split_plan(folder, remainders, platform="junos"):
    te = {"mode": "mt", "effort": 0.01, "rewrite_dscp": True}
    inventory = tegen.load_inventory(
        write_inventory(folder, te=te, defaults={"platform": platform})
    )
    settings = replace(inventory.settings, hash_remainders=remainders)
    return tegen.make_plan(replace(inventory, settings=settings))


def test_strata_take_runs_of_remainders_along_the_sums():
    flow_hash = FlowHash(3, 2, 0, (11, 4, 1))
    table = ["".join(str(flow_hash.stratum(s, d)) for d in range(4)) for s in range(4)]
    assert table == ["0001", "0010", "0100", "2001"]
    assert flow_hash.shares == [11 / 16, 4 / 16, 1 / 16]


def test_overlaps_agree_with_counting_address_pairs():
    plain, split = FlowHash(3, 2, 0), FlowHash(3, 3, 1, (40, 17, 7))
    counted = Counter(
        ((s % 4 + d % 4) % 3, split.stratum(s >> 1, d >> 1)) for s in range(16) for d in range(16)
    )
    assert overlaps([plain, split]) == {strata: n / 256 for strata, n in counted.items()}


@pytest.mark.parametrize("platform", ["comware", "frr", "ios", "junos"])
def test_a_split_is_stored_rendered_and_verified(tmp_path, platform):
    plan, out = split_plan(tmp_path, (40, 17, 7), platform), tmp_path / "out"
    tegen.write_build(plan, out)
    assert tegen.read_plan(out / "plan.json") == plan
    assert [stratum.share * 64 for stratum in plan.strata] == [40, 17, 7]
    assert run("verify", out).exit_code == 0
    tegen.write_plan(split_plan(tmp_path, (41, 16, 7), platform), out / "plan.json")
    assert run("verify", out).exit_code == 1


@pytest.mark.parametrize(
    "remainders", [[8, 8], [16, 0, 0], [9, 4, 4], [20, -2, -2], [4**7 - 2, 1, 1]]
)
def test_a_stored_split_that_is_no_hash_is_refused(tmp_path, remainders):
    path = tmp_path / "plan.json"
    tegen.write_plan(split_plan(tmp_path, (11, 4, 1)), path)
    stored = json.loads(path.read_text())
    stored["settings"]["hash_remainders"] = remainders
    path.write_text(json.dumps(stored))
    with pytest.raises(tegen.InputError, match="hash_remainders"):
        tegen.read_plan(path)


@pytest.mark.parametrize("strata", [65, 96])
def test_the_default_bits_suit_the_most_strata(tmp_path, strata):
    plan = plan_of(tmp_path, te={"mode": "mt", "method": "paper", "strata": strata})
    assert len(plan.strata) == strata and min(stratum.share for stratum in plan.strata) > 0


def test_a_split_is_reviewed_against_no_deployment(tmp_path):
    plan = split_plan(tmp_path, (40, 17, 7))
    deployment, removal = tegen.diff_plans(None, plan).traffic, tegen.diff_plans(plan, None).traffic
    # All 9G take the direct link on the base metrics.
    assert deployment.moved_bps == removal.moved_bps == pytest.approx(plan.loads["ams>par"])

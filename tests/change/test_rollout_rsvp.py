"""Rollouts in rsvp mode, judged by the text that their scripts leave on the routers."""

from dataclasses import replace
from itertools import product

import pytest

from tegen.model.errors import PlanRejectedError
from tegen.model.plan import Lsp
from tegen.rollout.rsvp import rsvp_phases
from tests.support.changes import KINDS, check_golden, random_change
from tests.support.project import link, plan_of
from tests.support.random_networks import RSVP_PLATFORMS
from tests.support.rsvp_changes import (
    G,
    change_of,
    checked,
    every_platform,
    routed,
    swap,
    two_ways,
    with_lsps,
)

RANDOM_CASES = [
    *((None, kind) for kind in KINDS["rsvp"]),
    *product(RSVP_PLATFORMS, ("strata", "fast-reroute", "add-router", "deployment")),
]


@pytest.mark.parametrize(("platform", "kind"), RANDOM_CASES)
@pytest.mark.slow
def test_random_changes(tmp_path, platform, kind):
    seed = RANDOM_CASES.index((platform, kind))
    checked(*random_change(tmp_path, seed, "rsvp", kind, platform=platform, replan=seed % 3 == 0))


@every_platform
@pytest.mark.slow
def test_merged_lsps_become_one_for_each_stratum(tmp_path, platform):
    top = {"demands": {("ams", "fra"): "15G"}, "defaults": {"platform": platform}}
    merged, apart = (plan_of(tmp_path, te={"merge_lsps": on}, **top) for on in (True, False))
    assert len(apart.lsps) > len(merged.lsps)
    checked(merged, apart)


def test_the_same_plan_needs_no_phase(tmp_path):
    plan = plan_of(tmp_path)
    assert rsvp_phases(change_of(plan, plan)) == []


@every_platform
def test_reservable_bandwidth_rises_first_and_falls_last(tmp_path, platform):
    small = routed(two_ways(tmp_path, platform, {("a", "z"): "2G"}, "4G"), az=[(1, 1, 2)])
    large = routed(two_ways(tmp_path, platform, {("a", "z"): "2G"}), az=[(1, 1, 3.5)])
    rising, falling = list(checked(small, large)), list(checked(large, small))
    assert rising == ["enable-te", "switch-tunnels"]
    assert falling == ["switch-tunnels", "lower-reservable"]


@every_platform
def test_a_router_becomes_a_head_end_and_stops_being_one(tmp_path, platform):
    top = {"defaults": {"platform": platform}}
    transit = plan_of(tmp_path, routers={"par": {"role": "transit"}}, **top)
    phases = checked(transit, plan_of(tmp_path, **top))
    assert [name[:3] for name in phases["enable-te"].scripts] == ["par"]


def test_a_first_deployment_warns_of_junos_lsps_that_are_up(tmp_path):
    assert "clear mpls lsp" in " ".join(checked(None, plan_of(tmp_path))["enable-te"].warnings)


def test_vrp_drops_its_bandwidth_line_at_zero(tmp_path):
    plan = two_ways(tmp_path, "vrp", {("a", "z"): "2G"})
    phases = checked(routed(plan, az=[(1, 1, 2)]), routed(plan, az=[(1, 1, 0)]))
    assert " undo mpls te bandwidth ct0\n" in phases["switch-tunnels"].scripts["a.cfg"]


@pytest.mark.parametrize("underlay", [True, False])
def test_bypasses_stay_on_a_live_network(tmp_path, underlay):
    old = two_ways(tmp_path, "ios", {("a", "z"): "2G"})
    old = replace(old, network=replace(old.network, underlay=underlay))
    protected = replace(old, settings=replace(old.settings, fast_reroute=True))
    assert ("disable-te" in checked(protected, old)) == underlay


def test_a_path_name_with_other_hops_is_refused(tmp_path):
    old, new = swap(tmp_path, "ios")
    new = with_lsps(new, [replace(p, path_name=f"TG-{p.target}-1") for p in new.lsps])
    with pytest.raises(PlanRejectedError, match="path TG-z-1 on a has other hops"):
        rsvp_phases(change_of(old, new))


def test_reservations_that_cannot_fit_are_refused(tmp_path):
    old, _ = swap(tmp_path, "ios")
    with pytest.raises(PlanRejectedError, match="reserve 14G on m>n, which admits 10G"):
        rsvp_phases(change_of(old, routed(old, az=[(1, 1, 7)], bz=[(1, 1, 7)])))


def test_a_deadlock_that_halving_cannot_break_is_refused(tmp_path):
    plan = two_ways(tmp_path, "junos", {("a", "z"): "7G", ("b", "z"): "7G"})
    # Both links are booked up. With a weight of 1 bit/s beside it, no less keeps the split.
    up, down = (
        [(1, 9980 * G // 1000, 9.98), (2, 1, 1 / G)],
        [(2, 9980 * G // 1000, 9.98), (1, 1, 1 / G)],
    )
    with pytest.raises(PlanRejectedError, match="no order keeps the reservations on m>n within"):
        rsvp_phases(change_of(routed(plan, az=up, bz=down), routed(plan, az=down, bz=up)))


def test_golden_of_every_platform(tmp_path):
    """Each head end moves a tunnel, shrinks it, and adds a second one."""
    names = {"ams": "ios", "ber": "iosxr", "fra": "junos", "lon": "sros", "par": "vrp"}
    links = [link(name, "hub") for name in names for _ in range(2)]
    routers = {name: {"platform": platform} for name, platform in names.items()}
    plan = plan_of(tmp_path, links, dict.fromkeys([(n, "hub") for n in names], "1500M"), routers)
    rest = [lsp for lsp in plan.lsps if lsp.target != "hub"]

    def to_hub(*parts):
        total = sum(weight for _, weight in parts)
        lsps = [
            Lsp(
                f"TG-{name}-hub-{slot}",
                name,
                "hub",
                weight / total,
                (f"{name}>hub{number}",),
                f"TG-hub-{number[1:] or 1}",
                slot,
                weight,
                1_500_000_000 * weight // total,
            )
            for name in names
            for slot, (number, weight) in enumerate(parts, 1)
        ]
        return with_lsps(plan, rest + lsps)

    old, new = to_hub(("", 1)), to_hub(("#2", 2), ("", 1))
    checked(old, new)
    check_golden("rsvp-mixed", old, new, tmp_path)

"""The loads of a half-done rsvp rollout. `checked` holds each bound against the scripts' text."""

import re

import pytest

import tegen
from tegen.rollout.driver import plan_rollout
from tegen.rollout.rsvp import rsvp_phases
from tests.support.changes import PLATFORMS, combined_change, plan_after
from tests.support.project import link, plan_of
from tests.support.random_networks import RSVP_PLATFORMS
from tests.support.rsvp_changes import (
    G,
    change_of,
    checked,
    every_platform,
    renamed,
    routed,
    swap,
    two_ways,
    waves,
    worst_peak,
)
from tests.support.rsvp_states import Simulation, simulate

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("seed", "platform"), [*enumerate(RSVP_PLATFORMS, 20)])
def test_several_kinds_of_change_at_once(tmp_path, seed, platform):
    checked(*combined_change(tmp_path, seed, "rsvp", platform=platform))


@every_platform
def test_a_second_tunnel_enters_on_the_scale_of_the_first(tmp_path, platform):
    """At weight 13 beside 1, the detour would carry 221% of its capacity."""
    keys = {
        "links": [link("a", "b", "100G"), link("a", "c", "40G"), link("c", "b", "40G")],
        "routers": {"c": {"role": "transit"}},
        "defaults": {"platform": platform},
    }
    old = plan_after(tmp_path / "old", None, keys | {"demands": {("a", "b"): "30G"}})
    new = plan_after(tmp_path / "new", old, keys | {"demands": {("a", "b"): "95G"}}, replan=True)
    assert len(new.lsps) == len(old.lsps) + 1
    assert worst_peak(new, checked(old, new)) == pytest.approx(0.95)


@pytest.mark.parametrize("platform", ["ios", "vrp"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([(1, 1)], [(1, 1), (2, 19), (1, 18)]),
        ([(1, 5), (2, 6)], [(1, 33), (2, 31)]),
        ([(1, 20), (2, 21)], [(1, 3), (2, 4), (1, 1)]),
    ],
)
def test_weights_change_scale_without_an_overload(tmp_path, platform, before, after):
    """Set one at a time, any of these weights would put over 70% of the traffic on a link."""
    gbps = 9 if len(before) == 1 else 16
    plan = two_ways(tmp_path, platform, {("a", "z"): f"{gbps}G"})
    old, new = (
        routed(plan, az=[(n, w, gbps * w // sum(w for _, w in side)) for n, w in side])
        for side in (before, after)
    )
    assert worst_peak(plan, checked(old, new)) <= 1


def test_ios_weights_of_one_have_no_harmless_next_line(tmp_path):
    plan = two_ways(tmp_path, "ios", {("a", "z"): "18G"})
    old = routed(plan, az=[(1, 1, 9), (2, 1, 9)])
    new = routed(plan, az=[(1, 10, 9), (2, 11, 9)])
    assert worst_peak(plan, checked(old, new)) == pytest.approx(18 * 2 / 3 / 10)


def test_old_and_new_junos_lsps_share_by_bandwidth(tmp_path):
    plan = two_ways(tmp_path, "junos", {("a", "z"): "4G"})
    old, new = routed(plan, az=[(1, 1, 1)]), renamed(routed(plan, az=[(2, 1, 3)]))
    both, _ = waves(checked(old, new))
    assert (both.loads["m>n"], both.loads["m>n#2"]) == (1 * G, 3 * G)


@every_platform
def test_a_phase_waits_for_vrps_weights(tmp_path, platform):
    plan = two_ways(tmp_path, platform, {("a", "z"): "4G"})
    old = routed(plan, az=[(1, 3, 3), (2, 1, 1)])
    (phase,) = checked(old, routed(plan, az=[(1, 1, 1), (2, 3, 3)])).values()
    assert phase.wait_seconds == phase.undo.wait_seconds == (600 if platform == "vrp" else 120)


def test_the_order_keeps_the_peak_low_where_any_order_is_admitted(tmp_path):
    plan = two_ways(tmp_path, "iosxr", {("a", "z"): "3G", ("b", "z"): "4G"})
    old = routed(plan, az=[(1, 1, 3)], bz=[(2, 1, 4)])
    phases = checked(old, routed(plan, az=[(2, 1, 3)], bz=[(2, 1, 2), (1, 1, 2)]))
    assert [list(phase.scripts) for phase in waves(phases)] == [["b.cfg"], ["a.cfg"]]
    assert worst_peak(plan, phases) == pytest.approx(0.5)  # a first would give 0.7


def test_a_head_end_is_split_over_waves_by_pair(tmp_path):
    plan = two_ways(tmp_path, "iosxr", {("a", "y"): "3G", ("a", "z"): "3G", ("b", "z"): "5G"})
    old = routed(plan, ay=[(1, 1, 3)], az=[(1, 1, 3)], bz=[(2, 1, 5)])
    phases = checked(old, routed(plan, ay=[(2, 1, 3)], az=[(2, 1, 3)], bz=[(1, 1, 5)]))
    assert [list(phase.scripts) for phase in waves(phases)] == [["a.cfg"], ["b.cfg"], ["a.cfg"]]
    assert worst_peak(plan, phases) == pytest.approx(0.8)


@pytest.mark.parametrize(("platform", "gbps"), [*((p, 7) for p in RSVP_PLATFORMS), ("junos", 8.5)])
def test_two_pairs_change_places_in_parts(tmp_path, platform, gbps):
    """Moved whole, either would put twice its traffic on the other's link."""
    old, new = swap(tmp_path, platform, gbps)
    assert worst_peak(new, checked(old, new)) <= 1


@pytest.mark.parametrize("platform", ["ios", "junos"])
def test_on_full_links_reservations_are_halved_and_the_overload_is_stated(tmp_path, platform):
    old, new = swap(tmp_path, platform, 10)
    change = change_of(renamed(old), renamed(new))
    phases = {phase.name: phase for phase in rsvp_phases(change)}
    assert 1 < simulate(change, phases.values()).peak == pytest.approx(worst_peak(new, phases))
    assert worst_peak(new, phases) <= 1.25
    for name in ("lower-reservations", "restore-reservations"):
        assert phases[name].worst_loads == phases[name].loads


def test_halving_keeps_the_junos_split(tmp_path):
    plan = two_ways(tmp_path, "junos", {("a", "z"): "1G", ("b", "z"): "1G"})
    third = 3.000000001
    old = routed(plan, az=[(1, 2, 2 * third), (2, 1, third)], bz=[(2, 2, 6), (1, 1, 3)])
    new = routed(plan, az=[(1, 1, third), (2, 2, 2 * third)], bz=[(2, 1, 3), (1, 2, 6)])
    script = checked(old, new)["lower-reservations"].scripts["a.set"]
    assert sorted(int(line.split()[-1]) for line in script.splitlines()) == [1.5 * G, 3 * G]


def test_a_first_deployment_and_a_removal_have_no_bound(tmp_path):
    plan = plan_of(tmp_path)
    for old, new, name in ((None, plan, "add-tunnels"), (plan, None, "remove-tunnels")):
        phases = checked(old, new)
        phase = phases.pop(name)
        assert phase.worst_loads is phase.undo.worst_loads is None
        assert all(other.worst_loads == other.loads for other in phases.values())


def test_a_head_end_downstream_catches_the_traffic_of_a_new_one(tmp_path):
    """x reaches b through a, whose tunnels avoid the small direct link."""
    links = [link("x", "a"), link("a", "b", "1G"), link("a", "c"), link("c", "b")]
    links = [each | {"metric": 10} for each in links]
    transit, demands = {"role": "transit"}, {("a", "b"): "5G"}
    keys = {"links": links, "routers": {"c": transit, "x": transit}, "te": {"strata": 1}}
    old = plan_after(tmp_path / "old", None, keys | {"demands": demands})
    assert {lsp.arcs for lsp in old.lsps if lsp.source == "a"} == {("a>c", "c>b")}
    keys |= {"routers": {"c": transit}, "demands": demands | {("x", "b"): "2G"}}
    phases = checked(old, plan_after(tmp_path / "new", old, keys, replan=True))
    before = phases["create-paths"].loads
    assert (before["x>a"], before["a>b"], before["a>c"]) == (2 * G, 0, 7 * G)
    assert waves(phases)[0].worst_loads is None


def tunnel_metrics(text):
    return {
        tail: int(metric)
        for tail, metric in re.findall(r"(?s) destination (\S+).*?metric absolute (\d+)", text)
    }


@pytest.mark.parametrize(
    ("before", "after", "names"),
    [
        ((100, 100), (10, 10), ["tunnel-metrics", "base-metrics"]),
        ((10, 10), (100, 100), ["base-metrics", "final-tunnel-metrics"]),
        ((10, 100), (100, 10), ["tunnel-metrics", "base-metrics", "final-tunnel-metrics"]),
    ],
)
def test_vrp_tunnels_beat_the_igp_while_base_metrics_change(tmp_path, before, after, names):
    def keys(metrics):
        links = [link("a", tail, metric=each) for tail, each in zip("bc", metrics, strict=True)]
        return {"links": links, "defaults": {"platform": "vrp"}}

    old = plan_after(tmp_path / "old", None, keys(before))
    new = plan_after(tmp_path / "new", old, keys(after), replan=True)
    phases = plan_rollout(old, new, PLATFORMS).phases
    assert [phase.name for phase in phases] == names
    routers, files = Simulation(change_of(old, new)), tegen.render_configs(old)
    for phase in phases:
        if phase.name == "base-metrics":
            assert phase.worst_loads == phase.loads
            found = tunnel_metrics(files["a.cfg"])
            for tail, *distances in zip("bc", before, after, strict=True):
                assert found[old.network.router_by_name[tail].loopback] < min(distances)
        files = routers.load(files, phase.scripts)
    assert tunnel_metrics(files["a.cfg"]) == tunnel_metrics(tegen.render_configs(new)["a.cfg"])

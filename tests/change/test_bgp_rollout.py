"""Rollouts that steer BGP routes, held against packets in half-applied scripts."""

from dataclasses import replace

import pytest

import tegen
from tegen.model.errors import PlanRejectedError
from tegen.verify.driver import verify_configs
from tests.change.test_mt_rollout import kinds, names, phases_of
from tests.support.apply import apply_scripts
from tests.support.changes import plan_after
from tests.support.mt_states import check_states
from tests.support.project import link, write_inventory
from tests.support.rollouts import Written, assert_all_same

TRIANGLE = [link("a", "b"), link("b", "c"), link("a", "c")]
MORE = [*TRIANGLE, link("e", "a")]
NESTED = ("172.20.0.0/16", "172.20.9.0/24")
SESSIONS = {
    "frr": ("frr.conf", "router bgp 64500\n neighbor 192.0.2.9 remote-as 64500\nexit\n"),
    "junos": ("set", "set protocols bgp group IBGP family inet unicast\n"),
}


def keys(platform, steer="bgp", *, bgp=(), links=TRIANGLE, strata=2, **more):
    """The paper's method sends a's traffic for b both ways round, as the base metrics do not."""
    te = {"mode": "mt", "strata": strata, "method": "paper", "steer": steer, "hash": {"bits": 1}}
    found = {"links": links, "demands": {("a", "b"): "9G", ("c", "b"): "1G"}, "te": te, **more}
    found["defaults"] = {"platform": platform}
    return found | ({"bgp": {"asn": 64500, **dict(bgp)}} if steer == "bgp" else {})


def served(platform, number, *prefixes):
    port = {
        "name": {"frr": "cust1", "junos": "xe-0/2/0"}[platform],
        "address": f"10.{number}.0.1/24",
    }
    routes = [{"prefix": prefix, "via": f"10.{number}.0.9"} for prefix in prefixes]
    return {"edge_interfaces": [port], "prefixes": routes}


def plans(folder, old_keys, new_keys):
    old = old_keys and plan_after(folder / "old", None, old_keys)
    return old, plan_after(folder / "new", old, new_keys)


CHANGES = {
    "deployment": lambda p: (None, keys(p)),
    "from-prefixes": lambda p: (keys(p, "prefixes"), keys(p)),
    "new-exit-and-stratum": lambda p: (keys(p), keys(p, links=MORE, strata=3)),
}


@pytest.mark.parametrize("platform", ["frr", "junos"])
@pytest.mark.parametrize(
    ("change", "reverse"),
    [
        ("deployment", False),
        ("from-prefixes", True),
        *(("new-exit-and-stratum", r) for r in (0, 1)),
    ],
)
@pytest.mark.slow
def test_no_state_loses_or_forges_a_packet_or_passes_its_bound(tmp_path, platform, change, reverse):
    old, new = plans(tmp_path, *CHANGES[change](platform))
    assert check_states(*((new, old) if reverse else (old, new)), count=1)


def test_sessions_are_reset_before_traffic_is_levelled(tmp_path):
    phases = phases_of(*plans(tmp_path, keys("junos"), keys("junos", strata=3)))
    assert any(phase.levelled for phase in phases)
    assert [(p.name, p.levelled) for p in phases if p.in_turn] == [("add-bgp", False)]


@pytest.mark.parametrize("running", [False, True])
@pytest.mark.parametrize("platform", ["frr", "junos"])
def test_the_operators_bgp_outlasts_the_way_there_and_back(tmp_path, platform, running):
    old, new = plans(tmp_path, *CHANGES["from-prefixes"](platform))
    extension, sessions = SESSIONS[platform]
    platforms = dict.fromkeys("abc", platform)
    theirs = {f"{name}.{extension}": sessions for name in platforms}
    start = apply_scripts(tegen.render_configs(old), theirs, platforms)

    def saved(files):
        (folder := tmp_path / "saved").mkdir(exist_ok=True)
        for name in theirs:
            (folder / name).write_text(files[name])
        return folder

    tegen.write_rollout(old, new, tmp_path / "out", running=saved(start) if running else None)
    written = Written(tmp_path / "out")
    states = written.states(start)
    expected = apply_scripts(tegen.render_configs(new), theirs, platforms)
    assert_all_same(*({name: each[name] for name in theirs} for each in (states[-1], expected)))
    back = written.load(states[-1], *written.undo[::-1])
    assert_all_same(*({n: t for n, t in x.items() if "sysctl" not in n} for x in (back, states[0])))

    # Whatever saved configs cannot show, the way back undoes all that has been done.
    done = next(count for count, name in enumerate(written.names, 1) if "classifiers" in name)
    status = tegen.rollout_status(written.folder, saved(states[done]))
    assert status.ok
    assert any("restore-classifiers" in files[0] for files in status.way_back)


def test_a_first_rollout_arrives_at_the_build(tmp_path):
    _, new = plans(tmp_path, None, keys("frr", bgp={"core_mtu": 9000}))
    tegen.write_rollout(None, new, tmp_path / "out")
    assert verify_configs(new, Written(tmp_path / "out").states({})[-1]).findings == ()


@pytest.mark.parametrize("platform", ["frr", "junos"])
def test_a_new_prefix_changes_no_classifier(tmp_path, platform):
    sides = [keys(platform, routers={"c": served(platform, 3, *NESTED[:n])}) for n in (1, 2)]
    phases = phases_of(*plans(tmp_path, *sides))
    assert {file[0] for phase in phases for file in phase.scripts} == {"c"}
    assert not any("classifier" in name or "metrics" in name for name in names(phases))
    assert all(phase.worst_loads == phase.loads for phase in phases)


def test_a_prefix_with_two_exits_is_kept_in_base_before_its_aggregate_is_steered(tmp_path):
    b, c = served("frr", 2, NESTED[1]), served("frr", 3, NESTED[1])
    old = keys("frr", routers={"b": b, "c": c, "a": served("frr", 1)})
    new = keys("frr", routers={"b": b, "c": c, "a": served("frr", 1, NESTED[0])})
    first, second, *_ = phases_of(*plans(tmp_path, old, new))
    assert all(f"throw {NESTED[1]}" in first.scripts[f"{name}.interfaces"] for name in "abc")
    assert f"route replace {NESTED[0]}" in second.scripts["a.interfaces"]


@pytest.mark.parametrize(
    ("platform", "advice"), [("frr", "renumber BGP yourself"), ("junos", "community: target:64500")]
)
def test_another_asn_is_refused_with_a_way_out(tmp_path, platform, advice):
    with pytest.raises(PlanRejectedError, match=advice):
        phases_of(*plans(tmp_path, keys(platform), keys(platform, bgp={"asn": 64501})))


@pytest.mark.parametrize(("platform", "risk"), [("frr", "wrapping"), ("junos", "session-resets")])
def test_the_review_names_the_steering_and_its_risks(tmp_path, platform, risk):
    old, new = plans(tmp_path, *CHANGES["from-prefixes"](platform))
    review = tegen.diff_plans(old, new)
    assert "steering changes from prefixes to bgp" in review.verdict
    assert {"steering", risk} <= {each.kind for each in review.risks}
    assert review.routers == ()


def test_the_verdict_on_a_listed_prefix_points_to_bgp(tmp_path):
    sides = [
        keys("junos", "prefixes", routers={"c": served("junos", 3, *p)}) for p in ((), NESTED[:1])
    ]
    assert "`te.steer: bgp` would avoid" in tegen.diff_plans(*plans(tmp_path, *sides)).verdict


@pytest.mark.parametrize("platform", ["frr", "junos"])
def test_other_remainders_are_a_change_of_the_hash(tmp_path, platform):
    file = write_inventory(
        tmp_path, **keys(platform, "prefixes") | {"te": {"mode": "mt", "strata": 2}}
    )
    inventory = tegen.load_inventory(file)
    old, new = (
        tegen.make_plan(replace(inventory, settings=settings))
        for split in ((8, 8), (11, 5))
        for settings in [replace(inventory.settings, hash_remainders=split, method="paper")]
    )
    assert "hash" in {risk.kind for risk in tegen.diff_plans(old, new).risks}
    phases = kinds([phase for phase, _ in check_states(old, new, count=1)])
    assert ("level-metrics" in phases, "set-classifiers" in phases) == (platform == "junos", True)

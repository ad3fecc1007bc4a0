"""Underlay changes, changes of mode and refusals."""

import shutil
from dataclasses import replace

import pytest

import tegen
from tegen.model.network import MAX_ISIS_METRIC
from tegen.platforms import BUILT_IN, Platforms
from tegen.rollout.driver import plan_rollout
from tegen.verify.driver import verify_configs
from tests.support import junos_schema
from tests.support.apply import RejectedError, apply_scripts
from tests.support.changes import PLATFORMS, check_round_trip, plan_after
from tests.support.project import TRIANGLE, link

pytestmark = pytest.mark.slow

MODES = {"comware": "mt"} | dict.fromkeys(["ios", "iosxr", "junos", "sros", "vrp"], "rsvp")
SPUR = [link("ams", "lon"), link("lon", "par")]


def keys(platform="junos", links=TRIANGLE, mode=None, **more):
    te = {"mode": mode or MODES[platform], "strata": 2, "effort": 0.05}
    te |= {"rewrite_dscp": True} if (platform, mode) == ("ios", "mt") else {}
    return {"links": links, "defaults": {"platform": platform}, "te": te} | more


def pair(folder, before, after):
    old = plan_after(folder / "old", None, before)
    return old, plan_after(folder / "new", old, after)


def underlay_names(phases):
    return [name for name in names(phases) if name.endswith(("underlay", "base-metrics"))]


def names(phases):
    return [phase.name for phase in phases]


def commands(files):
    """Sorted, without what only names or leaves a mode."""
    lines = (line.strip() for text in files for line in text.splitlines())
    modes = ("!", "#", "exit", "quit", "root", "interface", "router isis")
    return sorted(line for line in lines if not line.startswith(modes) and line != "end")


def with_router(plan, **values):
    first, *rest = plan.network.routers
    return replace(plan, network=replace(plan.network, routers=(replace(first, **values), *rest)))


def with_underlay(plan, on):
    return replace(plan, network=replace(plan.network, underlay=on))


@pytest.mark.parametrize("platform", MODES)
def test_a_router_joins_drained_and_leaves_drained(tmp_path, platform):
    old, new = pair(tmp_path, keys(platform), keys(platform, [*TRIANGLE, *SPUR]))
    rollout = check_round_trip(old, new)
    first, last = rollout.phases[0], rollout.phases[-1]
    assert (first.name, last.name) == ("add-underlay", "base-metrics")
    assert "".join(first.scripts.values()).count(str(MAX_ISIS_METRIC)) == 4
    assert first.loads["ams>lon"] == 0
    assert underlay_names(rollout.rollback) == ["base-metrics", "remove-underlay"]
    assert "cuts off lon" in rollout.rollback[-1].warnings[-1]


@pytest.mark.parametrize("platform", MODES)
def test_links_ports_metrics_and_descriptions_change_at_once(tmp_path, platform):
    port = {"name": PLATFORMS[platform].interfaces.edge.format(n=7), "address": "172.30.0.1/24"}
    edited = [link("ams", "fra", metric=77, description="wave 7"), link("ams", "par", drained=True)]
    before = keys(platform, [*TRIANGLE, *SPUR])
    after = keys(platform, [*edited, *SPUR, link("fra", "lon")])
    after["routers"] = {"fra": {"edge_interfaces": [port]}}
    rollout = check_round_trip(*pair(tmp_path, before, after))
    for phases in (rollout.phases, rollout.rollback):
        assert underlay_names(phases) == ["add-underlay", "base-metrics", "remove-underlay"]
    metrics = rollout.phases[names(rollout.phases).index("base-metrics")]
    assert "wave 7" in "".join(metrics.scripts.values())
    assert "172.30.0.1" in "".join(rollout.phases[0].scripts.values())
    if platform == "junos":
        texts = [text for phase in rollout.phases for text in phase.scripts.values()]
        assert [line for line in commands(texts) if not junos_schema.valid(line)] == []


@pytest.mark.parametrize("platform", MODES)
def test_an_added_link_gets_the_lines_of_a_build_and_its_removal_leaves_none(tmp_path, platform):
    """The change templates repeat part of underlay.j2, and must not drift from it."""
    more = [*TRIANGLE, link("ams", "fra", drained=True)]
    old, new = pair(tmp_path, keys(platform), keys(platform, more))
    rollout, platforms = plan_rollout(old, new, PLATFORMS), {"ams": platform, "fra": platform}
    added = rollout.phases[0].scripts
    built = tegen.render_configs(new)
    assert all(set(commands([added[name]])) <= set(commands([built[name]])) for name in added)
    left = apply_scripts(
        apply_scripts({}, added, platforms), rollout.rollback[-1].scripts, platforms
    )
    assert [x for x in commands(left.values()) if not x.endswith(("shutdown", "enable"))] == []


def test_a_description_alone_is_one_phase(tmp_path):
    links = [link("ams", "fra", description="wave 7"), *TRIANGLE[1:]]
    old, new = pair(tmp_path, keys(), keys(links=links))
    (phase,) = check_round_trip(old, new).phases
    line = 'set interfaces et-0/0/0 unit 0 description "wave 7"\n'
    assert (phase.name, phase.scripts) == ("descriptions", {"ams.set": line, "fra.set": line})


@pytest.mark.parametrize("platform", ["ios", "junos"])
def test_a_change_of_mode_passes_through_base_isis(tmp_path, platform):
    old, new = pair(tmp_path, keys(platform, mode="rsvp"), keys(platform, mode="mt"))
    rollout = check_round_trip(old, new)
    assert "follows base IS-IS" in rollout.warnings[0]
    # All 9G on the direct 10G link.
    assert max(phase.loads["ams>fra"] for phase in rollout.phases) == pytest.approx(9e9)


@pytest.mark.parametrize(
    ("platform", "mode"), [("ios", "rsvp"), ("ios", "mt"), ("junos", "mt"), ("comware", "mt")]
)
def test_switching_the_underlay_removes_none_of_it(tmp_path, platform, mode):
    port = {"name": PLATFORMS[platform].interfaces.edge.format(n=7), "address": "172.30.0.1/24"}
    fra = {"edge_interfaces": [port], "prefixes": [{"prefix": "10.9.0.0/16", "via": "172.30.0.2"}]}
    on = plan_after(tmp_path, None, keys(platform, mode=mode, routers={"fra": fra}))
    off = with_underlay(on, False)
    dropped = plan_rollout(on, off, PLATFORMS)
    assert dropped.phases == dropped.rollback == ()
    adopted = plan_rollout(off, on, PLATFORMS)
    assert (adopted.phases[0].name, adopted.phases[0].undo.scripts) == ("underlay", {})
    undone = commands(text for phase in adopted.rollback for text in phase.scripts.values())
    assert [line for line in undone if not line.startswith("ip rsvp bandwidth")] == []
    files = tegen.render_configs(off)
    for phase in adopted.phases:
        files = apply_scripts(files, phase.scripts, dict.fromkeys(["ams", "fra", "par"], platform))
    assert verify_configs(on, files).findings == ()


def live_rollout(folder, before, after):
    plans = pair(folder, before, after)
    return plan_rollout(*(with_underlay(plan, False) for plan in plans), PLATFORMS)


def typed(a, b, number, **more):
    ports = {"a_interface": f"ae{number}", "b_interface": f"ae{number + 10}"}
    return link(a, b, subnet=f"172.31.{number}.0/31", **ports, **more)


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
def test_the_operator_adds_a_link_first_and_removes_one_last(tmp_path, mode):
    links = [typed("ams", "fra", 3), typed("ams", "par", 4), typed("fra", "par", 5)]
    before, after = ([*links, x] for x in (typed("ams", "par", 1), typed("fra", "par", 2)))
    rollout = live_rollout(tmp_path, keys(links=before, mode=mode), keys(links=after, mode=mode))
    first, *te, metrics, last = rollout.steps
    assert tuple(te) == rollout.phases
    assert not any("family inet address" in text for p in te for text in p.scripts.values())
    fra, ams = "fra ae2 (172.31.2.0/31, to par): ", "ams ae1 (172.31.1.0/31, to par): "
    up = "bring the link up in IS-IS, from no adjacency to metric 16777214."
    down = "take the link out of IS-IS, from metric 16777214 to no adjacency."
    drain = "drain the link, by changing its IS-IS metric from 10 to 16777214."
    undrain = "undrain the link, by changing its IS-IS metric from 16777214 to 10."
    assert first.tasks == (fra + up, "par ae12 (172.31.2.1/31, to fra): " + up)
    assert (metrics.tasks[::2], last.tasks[0]) == ((ams + drain, fra + undrain), ams + down)
    assert (first.undo.tasks[0], last.undo.tasks[0]) == (fra + down, ams + up)
    assert metrics.undo.tasks[::2] == (ams + undrain, fra + drain)
    assert ("show isis adjacency", "fra~par#2: adjacency up") in first.checks["junos"]
    assert all(p.wait_seconds and p.worst_loads == p.loads for p in (first, metrics, last))


def test_a_drain_that_moves_no_tunnel_is_still_the_operators_step(tmp_path):
    idle = typed("ams", "fra", 1, metric=500) | {"capacity": "1M"}
    sides = (keys(links=[*TRIANGLE, idle | more]) for more in ({}, {"drained": True}))
    old, new = pair(tmp_path, *sides)
    old = replace(new, network=old.network)
    rollout = plan_rollout(with_underlay(old, False), with_underlay(new, False), PLATFORMS)
    (step,), (undo,) = rollout.steps, rollout.rollback_steps
    assert rollout.phases == ()
    assert step.tasks[0].endswith("from 500 to 16777214.")
    assert undo.tasks[0].endswith("from 16777214 to 500.")


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
def test_there_is_no_bound_on_a_new_routers_traffic_before_it_is_steered(tmp_path, mode):
    """ams splits its own traffic to fra over both ways, and would do so with lon's."""
    after = keys(links=[*TRIANGLE, *SPUR], demands={("lon", "fra"): "4G"}, mode=mode)
    first = plan_rollout(*pair(tmp_path, keys(mode=mode), after), PLATFORMS).phases[0]
    for arc in ("lon>ams", "ams>fra", "lon>par", "par>fra"):
        assert first.loads[arc] == pytest.approx(2e9)
    assert first.worst_loads is None and first.undo.worst_loads is None
    assert not any(first.undo.loads.values())


def test_a_first_underlay_stays_when_it_is_undone(tmp_path):
    first = plan_rollout(None, plan_after(tmp_path, None, keys()), PLATFORMS).phases[0]
    assert (first.name, first.undo.scripts) == ("underlay", {})
    assert first.worst_loads["ams>fra"] == first.undo.loads["ams>fra"] == pytest.approx(9e9)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"loopback": "192.0.2.99"}, "the loopback of ams changes"),
        ({"loopback_interface": "Loopback9"}, "the loopback interface of ams changes"),
        ({"net": "49.0002.0000.0000.0001.00"}, "the NET of ams changes"),
        ({"platform": "iosxr"}, "the platform of ams changes from ios to iosxr"),
        ({"isis_process": "OTHER"}, "the IS-IS process of ams changes from CORE to OTHER"),
    ],
)
def test_a_routers_identity_must_stay(tmp_path, values, reason):
    old = plan_after(tmp_path, None, keys("ios"))
    with pytest.raises(tegen.PlanRejectedError, match=f"(?s){reason}.*--from"):
        plan_rollout(old, with_router(old, **values), PLATFORMS)


@pytest.mark.parametrize(
    ("last", "reason"),
    [
        (link("fra", "par", subnet="172.31.0.8/31"), "the address of fra on link fra~par changes"),
        (link("fra", "par", a_interface="ae9"), "the interface of fra on link fra~par changes"),
        (
            link("ams", "par", subnet="172.31.0.0/30"),
            "ams~par#2 takes 172.31.0.0/30 while link fra",
        ),
        (
            link("fra", "lon", a_interface="ae1"),
            "ae1 of fra passes from link fra~par to link fra~lon",
        ),
    ],
)
def test_addresses_and_interfaces_are_neither_changed_nor_reused(tmp_path, last, reason):
    typed = link("fra", "par", subnet="172.31.0.0/31", a_interface="ae1")
    plans = pair(tmp_path, keys(links=[*TRIANGLE[:2], typed]), keys(links=[*TRIANGLE[:2], last]))
    with pytest.raises(tegen.PlanRejectedError, match=reason):
        plan_rollout(*plans, PLATFORMS)


def test_the_underlay_is_not_switched_and_changed_at_once(tmp_path):
    old, new = pair(tmp_path, keys(), keys(links=[*TRIANGLE, *SPUR]))
    with pytest.raises(tegen.PlanRejectedError, match="a change of its own"):
        plan_rollout(old, with_underlay(new, False), PLATFORMS)


def test_a_platform_without_underlay_templates_is_refused(tmp_path):
    shutil.copytree(BUILT_IN / "ios", tmp_path / "templates" / "mine")
    (tmp_path / "templates/mine/change/underlay-add.j2").unlink()
    plans = pair(tmp_path, keys("ios"), keys("ios", [*TRIANGLE, *SPUR]))
    old, new = (with_router(plan, platform="mine") for plan in plans)
    with pytest.raises(tegen.PlanRejectedError, match="'mine' has no change/underlay-add"):
        plan_rollout(old, new, Platforms(tmp_path / "templates"))


@pytest.mark.parametrize(
    ("platform", "config", "script"),
    [
        ("ios", "interface A\n", "no interface B\n"),
        ("ios", "interface A\n", "end\ninterface A\n"),
        (
            "vrp",
            "explicit-path P\ninterface Tunnel1\n mpls te path explicit-path P\n",
            "undo explicit-path P\n",
        ),
        ("junos", "set protocols mpls path P\n", "delete protocols mpls path Q\n"),
        ("junos", "", "set protocols mpls label-switched-path L primary P\n"),
        ("sros", "", '/configure router "Base" isis 0 interface "x" passive true\n'),
    ],
)
def test_the_simulators_reject_what_routers_reject(platform, config, script):
    with pytest.raises(RejectedError):
        apply_scripts({"r.cfg": config}, {"r.cfg": script}, {"r": platform})

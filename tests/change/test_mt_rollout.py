"""mt rollouts on Comware, IOS and Junos, applied to config text and read back."""

import copy
import re
from dataclasses import replace
from itertools import product

import pytest

import tegen
from tegen.model.errors import PlanRejectedError
from tegen.model.plan import Stratum
from tegen.render.renderer import Renderer
from tegen.rollout.change import Change
from tegen.rollout.driver import plan_rollout
from tegen.rollout.mt import mt_phases
from tegen.verify.driver import verify_configs
from tests.support import junos_schema
from tests.support.apply import apply_scripts
from tests.support.changes import (
    PLATFORMS,
    check_golden,
    check_round_trip,
    plan_after,
    random_change,
    underlay_files,
    unsafe_findings,
)
from tests.support.loads import ecmp_loads
from tests.support.project import link

OURS = ("comware", "ios", "junos")
RING = [link("a", "b"), link("b", "c"), link("c", "d"), link("a", "d")]


def ring(platform, *, links=RING, routers=None, **te):
    te = {"mode": "mt", "strata": 2, "effort": 0.05, "rewrite_dscp": True} | te
    demands = {("a", "b"): "9G", ("a", "c"): "4G", ("d", "b"): "3G"}
    keys = {"links": links, "demands": demands, "routers": routers, "te": te}
    return copy.deepcopy(keys) | {"defaults": {"platform": platform}}


def plans(folder, old_keys, new_keys):
    old = plan_after(folder / "old", None, old_keys)
    return old, plan_after(folder / "new", old, new_keys)


def opposed(plan):
    """The first topology sends everything one way round the ring, the others the other way."""
    clockwise = {"a>b", "b>c", "c>d", "d>a"}
    strata = (
        Stratum(s.share, {arc: 1 if (arc in clockwise) == (n == 0) else 100 for arc in s.metrics})
        for n, s in enumerate(plan.strata)
    )
    return replace(plan, strata=tuple(strata))


def phases_of(old, new):
    return mt_phases(Change(old, new, (new or old).traffic, PLATFORMS, Renderer(PLATFORMS)))


def names(phases):
    return [phase.name for phase in phases]


def kinds(phases):
    """The names, with the numbered parts of a phase as one."""
    return list(dict.fromkeys(re.sub(r"-\d+$", "", name) for name in names(phases)))


def lines_of(phases):
    return [line for p in phases for text in p.scripts.values() for line in text.splitlines()]


def round_trip(old, new, seed=0):
    rollout = check_round_trip(old, new, seed)
    if (new or old).network.routers[0].platform == "junos":
        lines = lines_of(rollout.phases + rollout.rollback)
        assert [line for line in lines if not junos_schema.valid(line)] == []
    return rollout


# A round trip also covers the reverse of its change. Changes of metrics alone take turns.
CHANGES = [
    *product(OURS, ("strata", "hash", "add-link", "add-router", "prefixes", "deployment")),
    *zip(OURS * 2, ("traffic", "method", "drain", "metric", "removal", "remove-link"), strict=True),
]


@pytest.mark.parametrize(("platform", "kind"), CHANGES)
@pytest.mark.slow
def test_random_changes_go_there_and_back(tmp_path, platform, kind):
    seed = CHANGES.index((platform, kind))
    round_trip(*random_change(tmp_path, seed, "mt", kind, platform=platform, strata=3), seed)


def stored(files, platforms):
    """The lines that each router keeps of its text."""
    kept = apply_scripts(files, dict.fromkeys(files, ""), platforms)
    return {name: sorted(text.splitlines()) for name, text in kept.items()}


def customers(platform, *prefixes):
    """Router c with routed prefixes, each given as its second byte and its next hop's last."""
    port = PLATFORMS[platform].interfaces.edge.format(n=1)
    routed = [{"prefix": f"10.{n}.0.0/16", "via": f"172.30.0.{hop}"} for n, hop in prefixes]
    ports = [{"name": port, "address": "172.30.0.1/24"}]
    return {"c": {"edge_interfaces": ports, "prefixes": ["172.30.0.0/24", *routed]}}


@pytest.mark.parametrize("platform", OURS)
@pytest.mark.parametrize(
    ("before", "after", "strata"),
    [([], [(50, 2)], 2), ([(50, 2), (60, 2)], [(40, 2), (60, 2)], 3), ([(50, 2)], [(50, 3)], 2)],
)
def test_routed_prefixes_end_as_in_a_fresh_config(tmp_path, platform, before, after, strata):
    old, new = plans(
        tmp_path,
        ring(platform, routers=customers(platform, *before)),
        ring(platform, routers=customers(platform, *after), strata=strata),
    )
    on = dict.fromkeys("abcd", platform)
    files = tegen.render_configs(old)
    for start, end in ((old, new), (new, old)):
        for phase in phases_of(start, end):
            files = apply_scripts(files, phase.scripts, on)
        assert stored(files, on) == stored(tegen.render_configs(end), on)
        assert verify_configs(end, files).ok


@pytest.mark.parametrize("platform", OURS)
@pytest.mark.slow
def test_a_router_stops_and_starts_serving_customers(tmp_path, platform):
    with_transit = ring(platform, routers={"c": {"role": "transit"}}, strata=3)
    del with_transit["demands"]["a", "c"]
    old, new = plans(tmp_path, ring(platform), with_transit)
    round_trip(old, new)


@pytest.mark.parametrize("platform", ["comware", "junos"])
def test_changing_the_hash_under_different_metrics_loops(tmp_path, platform):
    old, new = map(opposed, plans(tmp_path, ring(platform), ring(platform, hash={"offset": 2})))
    phases = phases_of(old, new)
    assert kinds(phases) == ["level-metrics", "set-classifiers", "set-metrics"]
    place = names(phases).index("set-classifiers")
    classify = phases[place]
    on, files = dict.fromkeys("abcd", platform), tegen.render_configs(old)
    first = dict([min(classify.scripts.items())])
    assert "loop" in {f.kind for f in unsafe_findings(old, apply_scripts(files, first, on))}
    for phase in phases[:place]:
        files = apply_scripts(files, phase.scripts, on)
    assert unsafe_findings(old, apply_scripts(files, first, on)) == []


@pytest.mark.parametrize("platform", OURS)
def test_a_change_of_metrics_is_one_phase_with_only_those(tmp_path, platform):
    old = opposed(plan_after(tmp_path, None, ring(platform)))
    second = replace(old.strata[1], metrics=old.strata[1].metrics | {"b>c": 77})
    (phase,) = phases_of(old, replace(old, strata=(old.strata[0], second)))
    (script,) = phase.scripts.values()
    assert re.findall(r"(?:metric|cost) (\d+)", script) == ["77"]
    assert not re.search(r"^ *(no|undo|delete) ", script, re.MULTILINE)
    (undo,) = phase.undo.scripts.values()
    assert re.findall(r"(?:metric|cost) (\d+)", undo) == ["100"]
    assert phases_of(old, old) == []


@pytest.mark.parametrize("platform", OURS)
@pytest.mark.parametrize("more", [[link("a", "c")], [link("a", "e"), link("c", "e")]])
def test_a_new_link_or_transit_router_levels_nothing(tmp_path, platform, more):
    routers = {"e": {"role": "transit"}} if len(more) > 1 else None
    plain = {"hash": {"plain": True}}  # a fresh plan could else choose another hash
    after = ring(platform, links=RING + more, routers=routers, **plain)
    old, new = plans(tmp_path, ring(platform, **plain), after)
    assert "level-metrics" not in kinds(phases_of(opposed(old), new) + phases_of(new, opposed(old)))


@pytest.mark.parametrize("platform", ["comware", "junos"])
def test_a_new_hash_with_a_new_prefix_levels_to_the_base_metrics(tmp_path, platform):
    """Routers with the old classifier route the new prefix by base, so no other metrics will do."""
    links = with_base_metrics(10, 10, 10, 50)
    before = ring(platform, links=links, routers=customers(platform))
    after = ring(platform, links=links, routers=customers(platform, (50, 2)), hash={"offset": 2})
    old, new = plans(tmp_path, before, after)
    base = Stratum(1, {arc.id: arc.base_metric for arc in old.network.arcs})
    on_base = loads_under(new, [base])
    singles = [loads_under(new, [replace(s, share=1)]) for s in old.strata]
    assert min(max(loads.values()) for loads in singles) < max(on_base.values())
    level = next(phase for phase in phases_of(old, new) if phase.levelled)
    assert (kinds([level]), level.loads) == (["level-metrics"], pytest.approx(on_base))
    round_trip(old, new)


def test_routers_leave_from_the_far_end(tmp_path):
    spur = ring("junos", links=[*RING, link("d", "e"), link("e", "f")])
    rollout = round_trip(*plans(tmp_path, ring("junos"), spur)[::-1])
    waves = [list(phase.scripts) for phase in rollout.phases if phase.name == "retire-routers"]
    assert waves == [["f.set"], ["e.set"]]


def with_base_metrics(*metrics):
    return [each | {"metric": metric} for each, metric in zip(RING, metrics, strict=True)]


def test_base_metrics_beyond_ospf_are_scaled_or_refused(tmp_path):
    links = with_base_metrics(400_000, 100_000, 100_000, 100_000)
    round_trip(None, plan_after(tmp_path / "scaled", None, ring("junos", links=links)))
    links = with_base_metrics(400_001, 100_000, 100_000, 100_000)
    with pytest.raises(PlanRejectedError, match=r"end at 65535 .* has base metric 400001"):
        phases_of(None, plan_after(tmp_path / "refused", None, ring("junos", links=links)))


def test_a_deployment_is_refused_while_base_uses_a_link_that_the_plan_lacks(tmp_path):
    wider, plan = plans(tmp_path, ring("junos", links=[*RING, link("a", "c")]), ring("junos"))
    change = Change(None, plan, plan.traffic, PLATFORMS, Renderer(PLATFORMS), wider.network)
    with pytest.raises(PlanRejectedError, match="routes over a~c, which the mt plan lacks"):
        mt_phases(change)


def test_removal_leaves_no_ospf_and_keeps_other_filters(tmp_path):
    plan = plan_after(tmp_path, None, ring("junos", routers=customers("junos", (50, 2))))
    own = [
        "set firewall family inet filter MINE term all then accept",
        "set interfaces et-0/0/0 unit 0 family inet filter input-list MINE",
    ]
    files = tegen.render_configs(plan)
    files["c.set"] = "\n".join([*own, files["c.set"]])
    for phase in plan_rollout(plan, None, PLATFORMS).phases:
        files = apply_scripts(files, phase.scripts, dict.fromkeys("abcd", "junos"))
    left = set(files["c.set"].splitlines()) - set(underlay_files(plan)["c.set"].splitlines())
    assert left == {
        *own,
        "set routing-options static route 10.50.0.0/16 next-hop 172.30.0.2",
        "set policy-options policy-statement TG-LB then load-balance per-packet",
        "set routing-options forwarding-table export TG-LB",
    }


def loads_under(plan, strata):
    arcs = [{"id": a.id, "source": a.source, "target": a.target} for a in plan.network.arcs]
    parts = [(s.share, ecmp_loads(arcs, s.metrics, plan.traffic.demands)) for s in strata]
    return {arc["id"]: sum(share * part[arc["id"]] for share, part in parts) for arc in arcs}


def test_predicted_loads_and_the_choice_of_common_metrics(tmp_path):
    links = with_base_metrics(10, 10, 10, 50)
    old, new = plans(tmp_path, ring("junos", links=links), ring("junos", links=links, strata=3))
    base = Stratum(1, {arc.id: arc.base_metric for arc in old.network.arcs})
    singles = [loads_under(new, [replace(s, share=1)]) for s in (*old.strata, *new.strata, base)]
    best = min(singles, key=lambda loads: max(loads.values()))
    assert max(best.values()) < max(singles[-1].values())
    *earlier, last = plan_rollout(old, new, PLATFORMS).phases
    level = [phase for phase in earlier if phase.levelled]
    assert kinds(level) == ["level-metrics", "build-tables", "set-classifiers"]
    assert all(phase.loads == pytest.approx(best) for phase in level)
    assert last.loads == pytest.approx(loads_under(new, new.strata))
    first = phases_of(None, new)[:2]
    assert [phase.loads for phase in first] == [pytest.approx(singles[-1])] * 2


@pytest.mark.parametrize("platform", ["comware", "junos"])
def test_golden_change_of_strata(tmp_path, platform):
    two = {"links": [link("a", "b"), link("a", "b", "2.5G")], "demands": {("a", "b"): "9G"}}
    keys = [ring(platform, strata=n, hash={"bits": 1}, method="paper") | two for n in (2, 3)]
    check_golden(f"mt-{platform}-strata", *plans(tmp_path, *keys), tmp_path)

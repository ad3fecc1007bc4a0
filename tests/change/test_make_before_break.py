"""A pair always keeps an LSP that is up. `checked` holds every phase and undo to that."""

import shutil
from dataclasses import replace

import pytest
import yaml

import tegen
from tegen.platforms import BUILT_IN, Platforms
from tegen.review.extent import extent_of
from tegen.rollout.rsvp import rsvp_phases
from tests.support.changes import plan_after
from tests.support.project import ROOT, link
from tests.support.rsvp_changes import (
    change_of,
    checked,
    every_platform,
    renamed,
    routed,
    two_ways,
    waves,
    with_lsps,
)
from tests.support.rsvp_states import simulate

pytestmark = pytest.mark.slow


def counts(phases):
    """How many LSPs a has to z after each wave. It has one to each of two other tails."""
    return [phase.lsp_counts["a"] - 2 for phase in waves(phases)]


def one_move(folder, platform):
    plan = two_ways(folder, platform, {("a", "z"): "2G"})
    return routed(plan, az=[(1, 1, 2)]), routed(plan, az=[(2, 1, 2)])


@every_platform
def test_the_old_lsp_goes_a_phase_after_the_new_one_comes(tmp_path, platform):
    old, new = one_move(tmp_path, platform)
    phases = checked(old, renamed(new))
    assert counts(phases) == [2, 1]
    first, second = waves(phases)
    assert ["deletes LSPs" in " ".join(p.warnings) for p in (first, second, first.undo)] == [
        False,
        True,
        True,
    ]


@every_platform
def test_a_name_and_id_on_another_path_take_a_stand_in(tmp_path, platform):
    expected = [1] if platform == "iosxr" else [2, 1, 2, 1]
    assert counts(checked(*one_move(tmp_path, platform))) == expected


@every_platform
def test_ids_that_pass_to_another_tail(tmp_path, platform):
    old, _ = one_move(tmp_path, platform)
    swapped = {1040: 1060, 1060: 1040}
    lsps = [replace(p, tunnel_id=swapped.get(p.tunnel_id, p.tunnel_id)) for p in old.lsps]
    phases = checked(old, with_lsps(old, lsps))
    assert len(phases) == (0 if platform in ("junos", "sros") else 4)


@every_platform
def test_a_renamed_lsp_is_made_anew_where_its_name_is_signalled(tmp_path, platform):
    old, _ = one_move(tmp_path, platform)
    new = with_lsps(old, [replace(lsp, name=f"{lsp.name}x") for lsp in old.lsps])
    expected = {"ios": 1, "vrp": 1, "junos": 2, "sros": 2, "iosxr": 4}
    assert len(checked(old, new)) == expected[platform]


@every_platform
def test_a_pair_at_the_ecmp_limit_moves_in_batches(tmp_path, platform):
    plan = two_ways(tmp_path, platform, {("a", "z"): "8G"})
    old, new = (routed(plan, az=[(number, 1, 0.5)] * 16) for number in (1, 2))
    change = change_of(old, renamed(new))
    phases = {phase.name: phase for phase in rsvp_phases(change)}
    assert simulate(change, phases.values()).peak == pytest.approx(0.8)
    assert counts(phases) == [8, 16, 8, 16]


def test_without_a_spare_id_the_change_is_refused(tmp_path):
    old, new = one_move(tmp_path, "ios")
    full = replace(new.settings, first_tunnel_id=1060, last_tunnel_id=1060)
    with pytest.raises(tegen.PlanRejectedError, match=r"a has no spare .* widen `te.tunnel_ids`"):
        rsvp_phases(change_of(old, replace(new, settings=full)))


@pytest.mark.parametrize("platform", ["iosxr", "junos"])
def test_a_platform_that_states_no_rule_never_repoints(tmp_path, platform):
    folder = shutil.copytree(BUILT_IN / platform, tmp_path / "templates/mine")
    data = yaml.safe_load((folder / "platform.yaml").read_text())
    data["changes"] = {"tunnel_identity": data["changes"]["tunnel_identity"]}
    (folder / "platform.yaml").write_text(yaml.safe_dump(data))
    plans = one_move(tmp_path, platform)
    routers = tuple(replace(router, platform="mine") for router in plans[0].network.routers)
    old, new = (replace(plan, network=replace(plan.network, routers=routers)) for plan in plans)
    phases = rsvp_phases(change_of(old, new, Platforms(folder.parent)))
    assert counts({phase.name: phase for phase in phases}) == [2, 1, 2, 1]


@pytest.mark.parametrize("platform", ["junos", "sros"])
def test_abilene_from_one_stratum_to_three(tmp_path, platform):
    source = ROOT / "inventories/abilene"
    shutil.copy(source / "traffic.csv", tmp_path)
    keys = yaml.safe_load((source / "inventory.yaml").read_text())
    keys["defaults"]["platform"], old = platform, None
    for strata in (1, 3):
        keys["te"] = {"strata": strata, "effort": 0.05}
        (tmp_path / "inventory.yaml").write_text(yaml.safe_dump(keys))
        inventory = tegen.load_inventory(tmp_path / "inventory.yaml", previous=old)
        inventory = replace(inventory, previous=None)
        new = tegen.make_plan(inventory, allow_overload=True)
        old = old or new
    stays = {(lsp.name, lsp.arcs) for lsp in new.lsps}
    assert any((lsp.name, lsp.arcs) not in stays for lsp in old.lsps)  # a pair keeps no LSP
    change = change_of(old, new)
    simulate(change, rsvp_phases(change))


def drained(folder, platform, **te):
    """Draining ams~fra moves the two LSPs on it."""
    links = [link("ams", "fra"), link("ams", "par"), link("fra", "par")]
    keys = {"demands": {("ams", "fra"): "1G"}, "defaults": {"platform": platform}}
    keys["te"] = {"strata": 1, **te}
    old = plan_after(folder / "old", None, keys | {"links": links})
    keys["links"] = [links[0] | {"drained": True}, *links[1:]]
    new = plan_after(folder / "new", old, keys, replan=True)
    assert plan_after(folder / "new", new, keys, replan=True).lsps == new.lsps
    return old, new


@every_platform
def test_planning_from_a_build_renews_only_what_must_be_made_anew(tmp_path, platform):
    old, new = drained(tmp_path, platform)
    had = {(lsp.name, lsp.tunnel_id) for lsp in old.lsps}
    fresh = {lsp.name for lsp in new.lsps if (lsp.name, lsp.tunnel_id) not in had}
    assert fresh == (set() if platform == "iosxr" else {"TG-ams-fra-2", "TG-fra-ams-2"})
    assert len(waves(checked(old, new))) == (1 if platform == "iosxr" else 2)
    review = tegen.diff_plans(old, new)
    assert [change.kinds for change in review.lsps] == [("moved",)] * 2
    assert "renumbering" not in {risk.kind for risk in review.risks}
    assert extent_of(old, new).lsps_changed == 2


def test_a_moved_lsp_keeps_its_id_when_none_is_free(tmp_path):
    old, new = drained(tmp_path, "junos", tunnel_ids={"first": 1000, "last": 1001})
    assert [lsp.tunnel_id for lsp in new.lsps] == [lsp.tunnel_id for lsp in old.lsps]
    assert len(waves(checked(old, new))) == 2

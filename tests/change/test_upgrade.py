"""An upgrade from the first release, and the settings that change only lines."""

from dataclasses import replace

import pytest

import tegen
from tegen.verify.driver import verify_configs
from tests.support.apply.compare import lines_of
from tests.support.operator_configs import Operator, commands, five_vendors, write_saved
from tests.support.project import ROOT
from tests.support.rollouts import Written, assert_all_same, configs

pytestmark = pytest.mark.slow

STORED = ROOT / "tests" / "stored"
SERVICES = {"ldp": True, "multicast": True, "priority": 4, "soft_preemption": True}


def underlay_of(plan):
    """What a live network has without tegen, and nothing that tegen would write."""
    return (
        {} if plan.network.underlay else commands(plan, Operator(ldp=False, pim=False, rsvp=False))
    )


def rebuilt(old, folder):
    inventory = tegen.load_inventory(old / "inventory.yaml", previous=tegen.read_plan(old))
    tegen.write_build(tegen.make_plan(inventory), folder)
    return folder


@pytest.mark.parametrize("name", ["rsvp-build", "rsvp-live-build", "mt-build"])
def test_an_upgrade_is_scripted_and_moves_no_traffic(tmp_path, name):
    old, new = STORED / name, rebuilt(STORED / name, tmp_path / "new")
    rollout, written = tegen.write_rollout(old, new, tmp_path / "out"), Written(tmp_path / "out")
    assert [phase.name for phase in rollout.phases] == ["update-lines"] * (
        configs(old) != configs(new)
    )
    for phase in rollout.phases:
        assert phase.worst_loads == phase.loads == pytest.approx(tegen.read_plan(old).loads)
    plan = tegen.read_plan(new)
    start = written.load(underlay_of(plan), configs(old))
    end = written.states(start)[-1]
    assert_all_same(end, written.load(underlay_of(plan), configs(new)))
    assert verify_configs(plan, end).findings == ()
    undone = written.load(end, *written.undo[::-1])
    for file, text in undone.items():
        left = set(lines_of(text)) ^ set(lines_of(start[file]))
        listed = rollout.staying_after_rollback.get(file.partition(".")[0], ())
        assert {line.removeprefix("set ") for line in left} == set(listed)


def test_a_live_upgrade_rolls_back_exactly_with_saved_configs(tmp_path):
    old = STORED / "rsvp-live-build"
    plan, new = tegen.read_plan(old), rebuilt(old, tmp_path / "new")
    tegen.write_rollout(old, new, tmp_path / "out")
    present = Written(tmp_path / "out").load(commands(plan), configs(old))
    saved = write_saved(tmp_path / "saved", plan, present)
    rollout = tegen.write_rollout(old, new, tmp_path / "out", running=saved)
    assert "anew" in rollout.phases[0].warnings[0]
    Written(tmp_path / "out").check_exact(present)


@pytest.mark.parametrize("underlay", [True, False])
@pytest.mark.parametrize("setting", SERVICES)
def test_a_setting_that_changes_only_lines_is_switched_on_and_off(tmp_path, setting, underlay):
    plan = five_vendors(tmp_path, fast_reroute=True)
    off = replace(plan, network=replace(plan.network, underlay=underlay))
    on = replace(off, settings=replace(off.settings, **{setting: SERVICES[setting]}))
    for old, new in ((off, on), (on, off)):
        rollout = tegen.write_rollout(old, new, tmp_path / "out")
        assert {phase.name for phase in rollout.phases} <= {"update-lines"}
        written = Written(tmp_path / "out")
        end = written.states(written.load(underlay_of(old), tegen.render_configs(old)))[-1]
        for file, text in written.load(underlay_of(new), tegen.render_configs(new)).items():
            found, wanted = set(lines_of(end[file])), set(lines_of(text))
            staying = " ".join(rollout.staying.get(file.partition(".")[0], ())).replace('"', "")
            assert wanted <= found
            extra = (
                line.removeprefix("set ").removeprefix("/configure ") for line in found - wanted
            )
            assert [line for line in extra if line not in staying] == []
        # LDP is the operator's even where the underlay is tegen's.
        scripts = "".join(text for phase in rollout.phases for text in phase.scripts.values())
        assert not {"no mpls ldp", "undo mpls ldp"} & set(scripts.splitlines())


def test_the_level_of_an_underlay_is_not_scripted(tmp_path):
    plan = five_vendors(tmp_path)
    old, new = (
        replace(plan, network=replace(plan.network, underlay=True, isis_level=n)) for n in (2, 1)
    )
    with pytest.raises(tegen.PlanRejectedError, match="level"):
        tegen.write_rollout(old, new, tmp_path / "out")

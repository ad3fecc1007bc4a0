"""Nothing of the operator's is lost. The independent model of routers loads every script."""

import re
from dataclasses import replace

import pytest

import tegen
from tegen.model.renaming import renamed_plan
from tegen.verify.driver import verify_configs
from tests.support.apply import apply_scripts
from tests.support.apply.compare import lines_of
from tests.support.changes import random_change, underlay_files
from tests.support.operator_configs import Operator, commands, five_vendors, live, write_saved
from tests.support.project import run
from tests.support.random_networks import MT_PLATFORMS, RSVP_PLATFORMS
from tests.support.rollouts import Written, assert_all_same

KINDS = ("deployment", "strata", "add-link", "remove-link", "remove-router", "fast-reroute")
CASES = [(platform, kind) for platform in RSVP_PLATFORMS for kind in (*KINDS, "removal")]


def change(folder, platform, kind, mode="rsvp"):
    """Two live plans, and a plan that has the routers and links of both."""
    seed = sum(map(ord, platform + kind))
    old, new = map(live, random_change(folder, seed, mode, kind, platform=platform))
    return old, new, max(filter(None, (old, new)), key=lambda plan: len(plan.network.links)), seed


def rollout(old, new, folder, plan=None, files=None, **options):
    if files:
        options["running"] = write_saved(folder.with_suffix(".saved"), plan, files)
    return tegen.write_rollout(old, new, folder, **options), Written(folder)


def deployed(plan, files):
    platforms = {router.name: router.platform for router in plan.network.routers}
    return apply_scripts(files, tegen.render_configs(plan), platforms)


def all_lines(files):
    return {(name, line) for name, text in files.items() for line in lines_of(text)}


@pytest.mark.parametrize(("platform", "kind"), CASES)
@pytest.mark.slow
def test_the_rollback_is_exact_and_what_is_replaced_is_listed(tmp_path, platform, kind):
    old, new, whole, seed = change(tmp_path, platform, kind)
    theirs = commands(whole, Operator.seeded(seed, hazards=True))
    start = theirs
    if old:
        _, first = rollout(None, old, tmp_path / "out", whole, theirs)
        start = first.check_exact(theirs)
    result, written = rollout(old, new, tmp_path / "out", whole, start)
    end = written.check_exact(start)
    if new is None:
        assert_all_same(end, written.printed(theirs))
        return
    assert not [f for f in verify_configs(new, end).findings if f.kind in ("missing", "reference")]
    for name, line in all_lines(written.printed(theirs)) & all_lines(start) - all_lines(end):
        listed = " ".join(result.replaced[name.partition(".")[0]]).replace('"', "")
        assert re.sub(r"^(set|/configure) ", "", line) in listed.replace("750m", "750000000")


@pytest.mark.parametrize(("platform", "kind"), CASES)
def test_without_saved_configs_no_line_of_the_operators_is_removed(tmp_path, platform, kind):
    old, new, whole, _ = change(tmp_path, platform, kind)
    theirs = commands(whole, Operator(ldp=True, pim=True))
    _, written = rollout(old, new, tmp_path / "out")
    state = deployed(old, theirs) if old else theirs
    for scripts in (*written.forward, *written.undo[::-1]):
        state = written.load(state, scripts)
        assert all_lines(written.printed(theirs)) <= all_lines(written.printed(state))


@pytest.mark.parametrize("kind", ["deployment", "remove-link", "removal", "strata"])
@pytest.mark.parametrize("platform", MT_PLATFORMS)
@pytest.mark.slow
def test_mt_mode_spares_the_underlay_and_rolls_back_exactly(tmp_path, platform, kind):
    old, new, whole, _ = change(tmp_path, platform, kind, "mt")
    theirs = underlay_files(replace(whole, network=replace(whole.network, underlay=True)))
    if platform == "junos":
        ospf = "set protocols ospf area 0.0.0.0 interface lo0.0 passive\n"
        theirs = {name: text + ospf for name, text in theirs.items()}
    _, blind = rollout(old, new, tmp_path / "blind")
    start = state = blind.printed(deployed(old, theirs) if old else theirs)
    for scripts in (*blind.forward, *blind.undo[::-1]):
        state = blind.load(state, scripts)
        assert all_lines(blind.printed(theirs)) <= all_lines(state)
    (tmp_path / "saved").mkdir()
    for name, text in start.items():
        (tmp_path / "saved" / name).write_text(text)
    _, written = rollout(old, new, tmp_path / "out", running=tmp_path / "saved")
    commands_only = {name for name in start if name.endswith((".cfg", ".set", ".frr.conf"))}
    undone = written.load(start, *written.forward, *written.undo[::-1])
    if (platform, kind) == ("frr", "deployment"):
        # A running zebra loses routes if this is undone, so it stays and the runbook says so.
        stays = "no zebra nexthop kernel enable"
        assert stays in (tmp_path / "out/RUNBOOK.md").read_text()
        start = written.load(start, dict.fromkeys(commands_only, f"{stays}\n"))
    assert_all_same(*({name: files[name] for name in commands_only} for files in (undone, start)))


@pytest.mark.parametrize("kind", ["deployment", "add-router", "remove-link"])
@pytest.mark.parametrize("platform", RSVP_PLATFORMS)
def test_saved_configs_also_make_the_underlays_rollback_exact(tmp_path, platform, kind):
    old, new = random_change(tmp_path, 5, "rsvp", kind, platform=platform)
    start = tegen.render_configs(old) if old else {}
    (tmp_path / "saved").mkdir()
    for name, text in start.items():
        (tmp_path / "saved" / name).write_text(text)
    _, written = rollout(old, new, tmp_path / "out", running=tmp_path / "saved")
    assert verify_configs(new, written.check_exact(start)).findings == ()


HAZARDS = Operator(
    ldp=True, pim=True, bandwidths=True, ecmp=32, both_levels=True, bypass_range=True
)


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return five_vendors(
        tmp_path_factory.mktemp("plan"), fast_reroute=True, ldp=True, multicast=True
    )


def test_higher_limits_levels_and_bypass_ranges_stay(tmp_path, plan):
    theirs = commands(plan, HAZARDS)
    _, written = rollout(None, plan, tmp_path / "out", plan, theirs)
    end = written.check_exact(theirs)
    for name, lines in {
        "ios.cfg": ["maximum-paths 32", "tunnel-num min 50000 max 50500"],
        "iosxr.cfg": ["maximum-paths 32", "level-1-2", "tunnel-id min 50000 max 50500"],
        "junos.set": ["maximum-ecmp 32", "export ECMP"],
        "sros.cfg": ["ecmp 32"],
        "vrp.cfg": ["maximum load-balancing 32", "traffic-eng level-1-2"],
    }.items():
        assert all(line in end[name] for line in lines), name


def test_a_higher_limit_from_a_group_stays(tmp_path, plan):
    theirs = commands(plan)
    theirs["sros.cfg"] += '/configure groups group "G" router "Base" ecmp 64\n'
    theirs["sros.cfg"] += '/configure apply-groups ["G"]\n'
    group = "group G\n router isis '.*'\n  address-family ipv4 unicast\n   maximum-paths 64\n"
    theirs["iosxr.cfg"] = f"{group}end-group\napply-group G\n{theirs['iosxr.cfg']}"
    _, written = rollout(None, plan, tmp_path / "out", plan, theirs)
    end = written.check_exact(theirs)
    assert " ecmp 16" not in end["sros.cfg"]
    assert "maximum-paths 16" not in end["iosxr.cfg"]
    assert "maximum-paths 16" in end["ios.cfg"]


def test_a_lower_limit_is_raised_and_listed(tmp_path, plan):
    result, _ = rollout(None, plan, tmp_path / "out", plan, commands(plan, Operator(ecmp=2)))
    assert "router isis CORE > maximum-paths 2 (becomes maximum-paths 16)" in result.replaced["ios"]


@pytest.mark.parametrize("known_from", ["earlier copies", "copies beside", "record"])
@pytest.mark.parametrize("operator", [HAZARDS, Operator(rsvp=False, ecmp=2)])
def test_a_removal_restores_everything(tmp_path, plan, operator, known_from):
    theirs = commands(plan, operator)
    _, first = rollout(None, plan, tmp_path / "first", plan, theirs)
    present = first.states(theirs)[-1] if known_from == "record" else deployed(plan, theirs)
    files, options = {
        "earlier copies": (theirs, {}),
        "copies beside": (present, {"before": tmp_path / "first.saved"}),
        "record": (present, {"before": tmp_path / "first"}),
    }[known_from]
    result, removal = rollout(plan, None, tmp_path / "out", plan, files, **options)
    assert_all_same(removal.states(present)[-1], first.printed(theirs))
    assert not result.staying


def test_a_removal_that_cannot_know_leaves_shared_lines_and_lists_them(tmp_path, plan):
    theirs = commands(plan)
    present = deployed(plan, theirs)
    result, removal = rollout(plan, None, tmp_path / "out", plan, present)
    end = removal.check_exact(present)
    assert all_lines(removal.printed(theirs)) <= all_lines(end)
    assert "router isis CORE > maximum-paths 16" in result.staying["ios"]
    assert "TG-" not in "".join(end.values()).replace("TG-LB", "")


def test_a_value_changed_since_the_first_rollout_stays(tmp_path, plan):
    theirs = commands(plan, Operator(ecmp=2))
    _, first = rollout(None, plan, tmp_path / "out", plan, theirs)
    present = first.load(
        first.states(theirs)[-1], {"ios.cfg": "router isis CORE\n maximum-paths 24"}
    )
    _, removal = rollout(plan, None, tmp_path / "out", plan, present)
    assert " maximum-paths 24\n" in removal.states(present)[-1]["ios.cfg"]


def test_the_record_and_the_status_follow_a_renamed_router(tmp_path, plan):
    theirs, renamed = commands(plan, Operator(ecmp=2)), renamed_plan(plan, {"ios": "ams"})
    _, first = rollout(None, plan, tmp_path / "out", plan, theirs)
    present = first.states(theirs)[-1]
    _, second = rollout(plan, renamed, tmp_path / "out", plan, present)
    present = second.states(present)[-1]
    present["ams.cfg"] = present.pop("ios.cfg")
    saved = write_saved(tmp_path / "renamed", renamed, present)
    assert tegen.rollout_status(tmp_path / "out", saved).way_on == ()
    _, removal = rollout(renamed, None, tmp_path / "out", running=saved)
    assert " maximum-paths 2\n" in removal.states(present)[-1]["ams.cfg"]


def test_a_tunnel_in_use_is_refused_with_its_line(tmp_path, plan):
    with pytest.raises(tegen.PlanRejectedError) as refusal:
        rollout(None, plan, tmp_path / "out", plan, commands(plan, Operator(clash=True)))
    for platform in RSVP_PLATFORMS:
        found = re.search(rf"(\S+/{platform}):(\d+): .* is in use", str(refusal.value))
        line = (tmp_path / found[1]).read_text().splitlines()[int(found[2]) - 1]
        assert re.search("(?i)tunnel|TG-|to 203|admin-state", line)


@pytest.mark.parametrize(
    ("name", "line", "reason"),
    [
        ("ios.cfg", "mpls traffic-eng auto-tunnel backup tunnel-num min 1 max 40000", "automatic"),
        ("junos.set", "deactivate protocols rsvp interface et-0/0/0.0", "is inactive"),
        ("junos.set", "set protocols isis traffic-engineering shortcuts", "cannot stand beside"),
    ],
)
def test_other_obstacles_are_refused(tmp_path, plan, name, line, reason):
    saved = write_saved(tmp_path / "saved", plan, form="flat")
    with (saved / name.partition(".")[0]).open("a") as file:
        file.write(f"{line}\n")
    with pytest.raises(tegen.PlanRejectedError, match=reason):
        tegen.write_rollout(None, plan, tmp_path / "out", running=saved)


@pytest.mark.parametrize(
    ("router", "spoil", "message"),
    [
        ("vrp", None, "has no config of vrp"),
        ("ios", lambda text: text[: text.index("\nrouter isis")], "has no IGP"),
        ("junos", lambda text: text[:-40], "ends inside braces"),
        ("sros", lambda _: "configure\n    router Base\n        isis 0\n        exit\n", "no IGP"),
    ],
)
def test_a_missing_or_unreadable_config_is_bad_input(tmp_path, plan, router, spoil, message):
    file = write_saved(tmp_path / "saved", plan, form="nested") / router
    file.write_text(spoil(file.read_text())) if spoil else file.unlink()
    tegen.write_build(plan, tmp_path / "build")
    result = run(
        "diff", "none", tmp_path / "build", "-o", tmp_path / "out", "--running", file.parent
    )
    assert (result.exit_code, message in result.output, "fix:" in result.output) == (2, True, True)
    assert not (tmp_path / "out").exists()

"""FRR's change scripts, on the simulator and through vtysh's own syntax check."""

import re
from dataclasses import replace

import pytest

import tegen
from tests.support.apply.frr import apply_frr
from tests.support.changes import KINDS, check_round_trip, random_change, underlay_files
from tests.support.frr_changes import customers, more_strata, other_shape, square
from tests.support.lab import vtysh_accepts
from tests.support.project import ROOT

PORT_LEFT_UP = re.compile(r"link set dev (eth|cust)\d+ up")

NO_GROUPS = "no zebra nexthop kernel enable"


def held(files):
    """Each command with its stanza, in any order."""
    found = set()
    for name, text in files.items():
        stanza = None
        for line in text.splitlines():
            stanza = stanza if line.startswith(" ") else line
            found.add((name, stanza, line))
    return found


def loaded(plan, files, phases=()):
    routers = [router.name for router in plan.network.routers]
    for scripts in ({}, *(phase.scripts for phase in phases)):
        files = {n: text for r in routers for n, text in apply_frr(r, files, scripts).items()}
    return held(files)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS["mt"])))
@pytest.mark.slow
def test_random_changes_go_there_and_back(tmp_path, seed, kind):
    check_round_trip(*random_change(tmp_path, seed, "mt", kind, platform="frr", strata=2), seed)


def other_roles(folder):
    old = square(folder / "old")
    routers = {"b": {"role": "transit"}, "c": customers(3), "d": customers(4, p17=4)}
    return old, square(folder / "new", old, strata=1, demands={("a", "d"): "1G"}, **routers)


@pytest.mark.parametrize("change", [more_strata, other_shape, other_roles])
def test_the_routers_end_with_a_fresh_builds_lines(tmp_path, change):
    """No read-back in between: a prefix that moves has two ways out, which neither plan knows."""
    old, new = change(tmp_path)
    rollout = tegen.write_rollout(old, new, tmp_path / "scripts")
    for start, phases, end in ((old, rollout.phases, new), (new, rollout.rollback, old)):
        reached = loaded(end, tegen.render_configs(start), phases)
        fresh = loaded(end, tegen.render_configs(end))
        assert fresh - reached == set()
        assert [line for *_, line in reached - fresh if not PORT_LEFT_UP.fullmatch(line)] == []


@pytest.mark.parametrize("underlay", [True, False])
def test_removal_leaves_the_underlay_and_nothing_else(tmp_path, underlay):
    plan = square(tmp_path)
    plan = replace(plan, network=replace(plan.network, underlay=underlay))
    phases = (rollout := check_round_trip(plan, None)).phases
    assert [phase.name for phase in phases] == ["remove-classifiers", "stop-isis", "delete-devices"]
    left, bare = loaded(plan, tegen.render_configs(plan), phases), underlay_files(plan)
    assert rollout.staying["a"] == (NO_GROUPS,)
    assert {x for x in left if "sysctl" not in x[0] and x[1] != NO_GROUPS} == loaded(plan, bare)
    assert ("a.sysctl.conf", *["net/ipv4/ip_forward = 1"] * 2) in left


@pytest.mark.parametrize("running", [False, True])
def test_an_upgrade_turns_next_hop_groups_off_for_good(tmp_path, running):
    plan = square(tmp_path)
    tegen.write_build(plan, old := tmp_path / "old")
    saved = tmp_path / "saved"
    saved.mkdir()
    for file in (old / "configs").glob("*.frr.conf"):
        file.write_text(released := file.read_text().replace(f"{NO_GROUPS}\n", ""))
        (saved / file.name).write_text(released)
    rollout = tegen.write_rollout(old, plan, tmp_path / "out", running=saved if running else None)
    (phase,) = rollout.phases
    assert phase.scripts == {f"{name}.frr.conf": f"{NO_GROUPS}\n" for name in "abcd"}
    assert rollout.rollback == ()


def test_vtysh_accepts_every_script(tmp_path):
    old, new = other_shape(tmp_path)
    changes = [(old, new), (None, old), more_strata(tmp_path), other_roles(tmp_path)]
    changes.append((None, ROOT / "golden" / "mt-frr-bgp"))
    rollouts = [tegen.write_rollout(*change, tmp_path / "scripts") for change in changes]
    phases = [phase for each in rollouts for phase in (*each.phases, *each.rollback)]
    texts = [text for p in phases for name, text in p.scripts.items() if name.endswith("frr.conf")]
    whole = "".join(texts)
    assert all(f"no {what}" in whole for what in ("ip route ", "router isis", "redistribute"))
    assert vtysh_accepts(whole, tmp_path)
    assert not vtysh_accepts(whole + "no router isis\n", tmp_path)


@pytest.mark.parametrize(
    ("extension", "script", "complaint"),
    [
        ("interfaces", "link delete dev eth1.s1", "IS-IS still runs"),
        ("interfaces", "link add name s1 type vrf table 3001", "it exists"),
        ("interfaces", "route delete 10.9.0.0/24 dev cust1 table 3001", "nothing to delete"),
        ("sysctl.conf", "net/ipv4/conf/s9/rp_filter = 0", "no such key"),
        ("frr.conf", "no router isis s1 vrf s1", "interfaces still use"),
        ("nft", "delete table ip tegen\ndelete table ip tegen", "no table"),
    ],
)
def test_the_simulator_refuses(tmp_path, extension, script, complaint):
    with pytest.raises(AssertionError, match=complaint):
        apply_frr("a", tegen.render_configs(square(tmp_path)), {f"a.{extension}": script})

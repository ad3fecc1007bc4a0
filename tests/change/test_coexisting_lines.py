"""Change scripts keep right the lines that follow a pair or a link, and take them away again."""

import copy
import re
from collections import Counter

import pytest

import tegen
from tests.support.apply import apply_scripts
from tests.support.changes import check_round_trip, combined_change, plan_after, random_change
from tests.support.project import link
from tests.support.random_networks import RSVP_PLATFORMS

EMPTY_PORT = r"interface (?!(?i:tunnel))| (no|undo) shutdown|/configure port "
# It goes by its address, so it may be the operator's.
SHARED_PEER = r"/configure .* ldp targeted-session peer "
SERVICES = {"ldp": True, "multicast": True, "priority": 3, "soft_preemption": True}


def lines_of(text):
    """Counts the lines, less those that stay: on a port whose link has gone, and SR OS's peers."""
    lines = (line for line in text.splitlines() if line.strip()[:1] not in "!#")
    return Counter(line for line in lines if not re.match(f"{EMPTY_PORT}|{SHARED_PEER}", line))


def check_exact(old, new):
    """Holds the configs after the rollout, and after its rollback, to freshly built ones."""
    rollout = check_round_trip(old, new)
    platforms = {r.name: r.platform for plan in (old, new) for r in plan.network.routers}
    files = tegen.render_configs(old)
    for phases, plan in ((rollout.phases, new), (rollout.rollback, old)):
        for phase in phases:
            files = apply_scripts(files, phase.scripts, platforms)
        built = apply_scripts({}, tegen.render_configs(plan), platforms)
        own = apply_scripts({}, {name: files[name] for name in built}, platforms)
        for name in built:
            assert lines_of(own[name]) == lines_of(built[name]), name
    return rollout


def square(platform, **te):
    links = [link("a", "b"), link("b", "c"), link("c", "d", members=["5G", "5G"]), link("a", "d")]
    top = {"defaults": {"platform": platform}, "te": SERVICES | {"effort": 0.05} | te}
    return {"links": links, "demands": {("a", "c"): "12G", ("b", "d"): "1G"}, **top}


def _metric(keys):
    keys["links"][0]["metric"] = 44


def _share(keys):
    keys["te"]["reservable"] = "70%"


def _faster(keys):
    keys["links"][0]["capacity"] = "400G"


def _lost_member(keys):
    keys["links"][2] |= {"members": ["5G"], "capacity": "5G"}


def _tail(keys):
    keys["links"] += [link("a", "e"), link("c", "e")]


@pytest.mark.parametrize("platform", RSVP_PLATFORMS)
@pytest.mark.parametrize("edit", [_metric, _share, _faster, _lost_member, _tail])
@pytest.mark.slow
def test_a_change_ends_on_the_very_lines_of_a_fresh_build(tmp_path, platform, edit):
    keys = square(platform)
    old = plan_after(tmp_path, None, keys)
    edit(keys := copy.deepcopy(keys))
    check_exact(old, plan_after(tmp_path, old, keys, replan=True))


@pytest.mark.parametrize("platform", RSVP_PLATFORMS)
def test_a_removal_leaves_no_tunnel_or_peer_under_ldp(tmp_path, platform):
    plan = plan_after(tmp_path, None, square(platform))
    files, platforms = tegen.render_configs(plan), dict.fromkeys("abcd", platform)
    rollout = check_round_trip(plan, None)
    for phase in rollout.phases:
        files = apply_scripts(files, phase.scripts, platforms)
    left = [
        x
        for x in files["a.set" if platform == "junos" else "a.cfg"].splitlines()
        if re.search("tunnel-te|[ -]peer", x)
    ]
    assert all(re.match(SHARED_PEER, line) for line in left)
    assert len(left) == sum(" peer " in line for line in rollout.staying.get("a", ()))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_seeded_changes_with_every_service_on(tmp_path, seed):
    check_round_trip(*combined_change(tmp_path, seed, "rsvp", reservable="40%", **SERVICES), seed)


def test_a_template_with_a_fixed_metric_gets_no_other_from_a_change(tmp_path):
    folder = tmp_path / "templates/vrp"
    folder.mkdir(parents=True)
    built_in = tegen.platforms.Platforms().find("vrp/tunnels.j2").text
    (folder / "tunnels.j2").write_text(built_in.replace("{{ tunnel.metric }}", "1"))
    old, new = random_change(tmp_path, 1, "rsvp", "metric", platform="vrp", replan=True)
    for templates, expected in ((None, True), (folder.parent, False)):
        out = tmp_path / f"out-{expected}"
        tegen.write_rollout(old, new, out, templates=templates)
        assert any("igp metric" in file.read_text() for file in out.rglob("*.cfg")) == expected

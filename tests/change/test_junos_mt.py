"""mt mode on Junos beside the operator's filters, and the OSPF that carries the strata."""

from dataclasses import replace

import pytest

import tegen
from tegen.model.errors import InputError, PlanRejectedError
from tegen.platforms import Platforms
from tegen.review.caveats import caveats
from tegen.rollout.driver import plan_rollout
from tegen.verify.driver import verify_configs
from tests.change.test_mt_rollout import RING, plans, ring, round_trip
from tests.support.apply import apply_scripts
from tests.support.changes import PLATFORMS, plan_after
from tests.support.project import ROOT, link

ON_JUNOS = dict.fromkeys("abcd", "junos")
WIDER = [*RING, link("a", "c")]


def attachments(files):
    return [line for line in files["a.set"].splitlines() if " filter input" in line]


def test_the_hash_leaves_the_ports_lists_in_an_upgrade_and_in_a_removal(tmp_path):
    plan = plan_after(tmp_path, None, ring("junos"))
    stored = replace(plan, format=1)
    deployed = tegen.render_configs(replace(plan, templates=in_port_lists()))
    assert len(attachments(deployed)) == 3
    assert verify_configs(stored, deployed).ok
    for new, left in ((plan, attachments(tegen.render_configs(plan))), (None, [])):
        rollout, files = tegen.write_rollout(stored, new, tmp_path / "change"), deployed
        for phase in rollout.phases:
            files = apply_scripts(files, phase.scripts, ON_JUNOS)
        assert attachments(files) == left
        for phase in rollout.rollback:
            files = apply_scripts(files, phase.scripts, ON_JUNOS)
        assert sorted(attachments(files)) == attachments(deployed)


def in_port_lists():
    released = ROOT / "templates" / "format-1" / "junos" / "classifier.j2"
    return {"junos/classifier.j2": released.read_text()}


def test_a_classifier_of_your_own_in_the_ports_lists_reaches_a_new_link_in_time(tmp_path):
    sides = plans(tmp_path, ring("junos"), ring("junos", links=WIDER))
    old, new = (replace(plan, templates=in_port_lists()) for plan in sides)
    phases = {p.name: p for p in plan_rollout(old, new, Platforms.of(new)).phases}
    (added,) = attachments(phases["build-tables"].scripts)
    assert attachments(phases["build-tables"].undo.scripts) == [added.replace("set", "delete")]
    live = replace(new, network=replace(new.network, underlay=False))
    assert "replaces a port's `filter input`" in " ".join(caveats(live, Platforms.of(live)))


def test_an_accept_ahead_of_the_hash_in_a_ports_list_is_still_a_finding(tmp_path):
    plan = plan_after(tmp_path, None, ring("junos"))
    own = (
        "set firewall filter MINE term all then accept\n"
        "set interfaces et-0/0/0 unit 0 family inet filter input-list MINE\n"
    )
    for templates, kinds in ((in_port_lists(), {"classifier"}), ({}, set())):
        files = tegen.render_configs(replace(plan, templates=templates))
        findings = verify_configs(plan, files | {"a.set": own + files["a.set"]}).findings
        assert {finding.kind for finding in findings} - {"loop"} == kinds


def test_every_link_names_the_keychain(tmp_path):
    keys = [ring("junos", links=links, keychain="CORE-1") for links in (RING, WIDER)]
    old, new = plans(tmp_path, *keys)
    round_trip(old, new)
    files = tegen.render_configs(new)
    assert files["a.set"].count(" authentication keychain CORE-1\n") == 3
    other = files | {"a.set": files["a.set"].replace("CORE-1", "CORE-2", 1)}
    (finding,) = verify_configs(new, other).findings
    assert "has keychain CORE-2; the plan has CORE-1" in finding.message
    bare = replace(old, settings=replace(old.settings, keychain=""))
    with pytest.raises(PlanRejectedError, match=r"te\.keychain changes"):
        plan_rollout(bare, old, PLATFORMS)


@pytest.mark.parametrize(
    ("platform", "name", "complaint"),
    [("junos", "a b", "not a name for a keychain"), ("ios", "CORE", "no keychain for ios")],
)
def test_a_keychain_that_cannot_be_written(tmp_path, platform, name, complaint):
    with pytest.raises(InputError, match=complaint):
        plan_after(tmp_path, None, ring(platform, keychain=name))


def test_a_build_for_a_live_network_states_the_hazards(tmp_path):
    plan = plan_after(tmp_path, None, ring("junos"))
    live = replace(plan, network=replace(plan.network, underlay=False))
    keyed = replace(live, settings=replace(live.settings, keychain="CORE"))
    hazards = ["filter input` of yours", "drained: true", "ospf overload", "te.keychain"]
    said = (" ".join(caveats(each, PLATFORMS)) for each in (plan, live, keyed))
    assert [[x for x in hazards if x in text] for text in said] == [[], hazards, hazards[:3]]


@pytest.mark.parametrize("platform", ["junos", "frr"])
def test_a_live_build_says_how_it_can_lose_packets(tmp_path, platform):
    plan = plan_after(tmp_path, None, ring(platform))
    first, *others = plan.network.routers
    ports = tuple(replace(port, address=None) for port in first.edge_interfaces)
    routers = (replace(first, edge_interfaces=ports), *others)
    live = replace(plan, network=replace(plan.network, underlay=False, routers=routers))
    said = " ".join(caveats(live, PLATFORMS))
    assert ("router by router can loop" in said) == (platform == "junos")
    assert (f"own addresses on a {ports[0].name} are" in said) == (platform == "frr")

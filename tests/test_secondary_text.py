"""Secondary paths from the plan on: plan.json, configs, verify, diff and rollout."""

import json
import re
from dataclasses import replace

import pytest

import tegen
from tegen.render.renderer import Renderer
from tegen.report.review_sections import review_sections
from tegen.review.caveats import caveats
from tegen.review.extent import extent_of
from tegen.rollout.change import Change
from tegen.rollout.rsvp import rsvp_phases
from tegen.store.plan_writer import plan_text
from tegen.verify.driver import verify_configs
from tests.support.changes import PLATFORMS, check_round_trip
from tests.support.project import ROOT
from tests.support.random_networks import RSVP_PLATFORMS
from tests.support.read_back import edited, golden_build, places
from tests.support.rsvp_states import check_states
from tests.support.secondaries import WAYS, over, three_ways


@pytest.fixture(scope="module")
def plans(tmp_path_factory):
    return {name: three_ways(tmp_path_factory.mktemp(name), name) for name in RSVP_PLATFORMS}


@pytest.fixture(params=RSVP_PLATFORMS)
def plan(request, plans):
    return plans[request.param]


def stored(folder, plan):
    (folder / "plan.json").write_text("".join(plan_text(plan)))
    return folder / "plan.json"


def test_only_an_lsp_with_a_secondary_has_its_keys(tmp_path, plans):
    plan = over(plans["ios"], "pq", "q")
    file = stored(tmp_path, plan)
    first, second, _ = json.loads(file.read_text())["lsps"]
    assert first.keys() - second.keys() == {"secondary", "secondary_name"}
    assert tegen.read_plan(file).lsps == plan.lsps


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"secondary": ("a>q",)}, "is no path"),
        ({"secondary": WAYS["p"]}, "same path as the primary"),
        ({"secondary_name": ""}, "cannot be written"),
        ({"secondary_name": "TG-z q"}, "cannot be written"),
        ({"secondary_name": "TG-z-p"}, "two different paths"),
    ],
)
def test_a_damaged_secondary_is_refused(tmp_path, plans, damage, message):
    plan = over(plans["ios"], "pq")
    plan = replace(plan, lsps=(replace(plan.lsps[0], **damage), *plan.lsps[1:]))
    with pytest.raises(tegen.InputError, match=message):
        tegen.read_plan(stored(tmp_path, plan))


def test_only_builds_with_secondaries_warn_of_them(plan):
    extra = set(caveats(over(plan, "pq"), PLATFORMS)) - set(caveats(over(plan, "p"), PLATFORMS))
    assert len(extra) == (plan.network.routers[0].platform == "vrp")


def head_end(plan):
    """The name and text of a's file."""
    (found,) = (item for item in tegen.render_configs(plan).items() if item[0].startswith("a."))
    return found


def verified(plan, text):
    return verify_configs(plan, tegen.render_configs(plan) | {head_end(plan)[0]: text})


def messages(plan, text):
    return "\n".join(finding.message for finding in verified(plan, text).findings)


def hops(plan, middle):
    return [plan.network.arc_by_id[arc].far.address for arc in WAYS[middle]]


def test_a_path_that_is_primary_and_secondary_is_defined_once(plan):
    both, plain = over(plan, "pq", "qp"), over(plan, "p", "q")
    text = head_end(both)[1]
    assert text.count(hops(plan, "q")[1]) == head_end(plain)[1].count(hops(plan, "q")[1]) == 1
    result = verified(both, text)
    assert result.findings == ()
    assert any(line.startswith("2 of them") for line in result.proved)


def test_swapped_hops_of_a_secondary_are_found(plan):
    plan = over(plan, "pq")
    file, text = head_end(plan)
    first, second = map(re.escape, hops(plan, "q"))
    text, line = edited(text, rf"({first})\b((?:.*\n){{1,2}}?.*)({second})\b", r"\3\2\1")
    assert places(verified(plan, text), "path") == {(file, line)}


@pytest.mark.parametrize(
    ("planned", "configured", "message"),
    [
        ("pq", "p", "TG-a-z-1 has no explicit secondary|Tunnel1 has no|te1 has no"),
        ("pq", "pr", "secondary of .* takes a>r r>z; the plan has a>q q>z"),
        ("pq", "qp", r"^\S+ takes a>q q>z; the plan has a>p p>z"),
        ("p", "pq", "falls back to the hops of TG-z-q"),
    ],
)
def test_another_secondary_is_found(plan, planned, configured, message):
    text = head_end(over(plan, configured))[1]
    assert re.search(message, messages(over(plan, planned), text), re.MULTILINE)


def test_an_undefined_secondary_is_found(plan):
    plan = over(plan, "pq")
    text = re.sub(
        r'(15 explicit name |secondary "?)TG-z-q|TG-z-q(?= sec)', r"\1X", head_end(plan)[1]
    )
    assert places(verified(plan, text), "reference")


@pytest.mark.parametrize(
    ("platform", "pattern", "replacement", "message"),
    [
        ("ios", "path-option 15", "path-option 5", "takes a>q q>z; the plan has a>p"),
        ("ios", "path-option 15", "path-option 25", "dynamic path before its secondary"),
        ("ios", r".*path-option 20.*\n", "", "no dynamic fallback"),
        ("iosxr", "path-option 15", "path-option 25", "dynamic path before its secondary"),
        ("junos", r"(.*secondary TG-z-q\n)(.*\n)", r"\2\1", "dynamic path before its secondary"),
        ("junos", "secondary TG-z-q", r"\g<0> standby", "standby"),
        ("sros", r".*standby true\n", "", "standby true"),
        ("sros", r".*standby true\n(.*) path-preference 1", r"\1", "standby true"),
        ("sros", r'("TG-ANY") admin-state enable\n\Z', r"\1 standby true\n", "standby"),
        ("sros", "path-preference 1", "bandwidth 2000", "bandwidth"),
        ("sros", '(path "TG-z-q" admin-state) enable', r"\1 disable", "not enabled"),
        ("vrp", r".*hot-standby.*\n", "", "hot-standby"),
        ("vrp", " dynamic-bandwidth", "", "dynamic-bandwidth"),
        ("vrp", "ordinary best-effort", "ordinary", "no dynamic fallback"),
    ],
)
def test_a_changed_preference_or_reservation_is_found(
    plans, platform, pattern, replacement, message
):
    plan = over(plans[platform], "pq")
    assert message in messages(plan, edited(head_end(plan)[1], pattern, replacement)[0])


def test_a_standby_that_the_plan_lacks_is_found(plans):
    plan = over(plans["vrp"], "p")
    text, _ = edited(head_end(plan)[1], ".*best-effort\n", r"\g<0> mpls te backup hot-standby\n")
    assert "has a standby path" in messages(plan, text)


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        ("p", "pq", ("secondary-added",)),
        ("pq", "p", ("secondary-removed",)),
        ("pq", "pr", ("secondary-moved",)),
        ("pq", "qp", ("moved", "secondary-moved")),
    ],
)
def test_the_review_reports_secondaries(plan, old, new, kinds):
    before, after = over(plan, old), over(plan, new)
    review = tegen.diff_plans(before, after)
    assert [change.kinds for change in review.lsps] == [kinds]
    assert review.routers_touched == ("a",)
    assert (review.traffic.moved_bps > 0) == ("moved" in kinds)
    assert extent_of(before, after).lsps_changed == 1
    (table,) = (section for section in review_sections(review, 5) if section.title == "LSPs")
    cells = dict(zip(table.headers, table.rows[0], strict=True))
    assert cells.get("new secondary") == (f"a > {new[1]} > z" if new[1:] else None)
    assert cells.get("new hops") == (f"a > {new[0]} > z" if "moved" in kinds else None)


# Each is rolled out and back. A space parts the LSPs.
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("p", "pq"),
        ("pq", "pr"),
        ("pq", "qp"),
        ("pq", "q"),
        ("pq", "qr"),
        ("pq", "rq"),
        ("pq", "pr qp"),
        ("", "pq"),
    ],
)
def test_round_trip(plan, old, new):
    old, new = over(plan, *old.split()) if old else None, over(plan, *new.split())
    check_round_trip(old, new)
    change = Change(old, new, plan.traffic, PLATFORMS, Renderer(PLATFORMS))
    text = "".join(check_states(change, rsvp_phases(change)).values())
    target = "".join(tegen.render_configs(new).values())
    assert set(re.findall(r"TG-z-\w+", text)) == set(re.findall(r"TG-z-\w+", target))


def test_paths_swap_roles_on_a_new_tunnel_except_on_xr(plan):
    rollout = check_round_trip(over(plan, "pq"), over(plan, "qp"))
    counts = [phase.lsp_counts["a"] for phase in rollout.phases]
    assert counts == ([1] if plan.network.routers[0].platform == "iosxr" else [2, 1, 2, 1])


def test_the_setting_is_turned_on_and_off_in_a_mixed_network():
    protected, _ = golden_build("rsvp-secondaries")
    inventory = tegen.load_inventory(ROOT / "golden" / "inventories" / "rsvp-secondaries.yaml")
    settings = replace(inventory.settings, plan_for_failures=False, method="paper")
    plain = tegen.make_plan(replace(inventory, settings=settings))
    assert not any(lsp.secondary for lsp in plain.lsps)
    # The simulated routers have no interfaces but those that the build gives them.
    sides = (replace(p, network=replace(p.network, underlay=True)) for p in (plain, protected))
    rollout = check_round_trip(*sides)
    assert rollout.phases[0].name == "create-paths"
    assert rollout.rollback[-1].name == "delete-paths"

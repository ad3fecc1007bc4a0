"""A rollout follows only the lines that a change concerns, and comes out as on whole configs."""

from dataclasses import replace

import pytest

from tegen.configtree import Rules, without_settled
from tegen.platforms import Platforms
from tegen.rollout.deployed.unexplained import Ends, RouterLines
from tegen.rollout.driver import plan_rollout
from tests.support.changes import random_change
from tests.support.random_networks import RSVP_PLATFORMS


def xr_tunnel(number, bandwidth):
    header = f"interface tunnel-te{number}\n"
    return f"{header} destination 10.0.0.{number}\n signalled-bandwidth {bandwidth}\n"


def junos_tunnel(number, bandwidth):
    lsp = f"set protocols mpls label-switched-path TG-{number}"
    return f"{lsp} to 10.0.0.{number}\n{lsp} priority 7 7\n{lsp} bandwidth {bandwidth}\n"


def xr_edit(bandwidth, more=""):
    return f"interface tunnel-te2\n signalled-bandwidth {bandwidth}\n{more} root\n"


def junos_edit(bandwidth):
    return f"set protocols mpls label-switched-path TG-2 bandwidth {bandwidth}\n"


def narrowed(platform, old, new, *steps):
    return without_settled(old, new, steps, Rules(Platforms()[platform]))


@pytest.mark.parametrize(("platform", "tunnel"), [("iosxr", xr_tunnel), ("junos", junos_tunnel)])
def test_an_object_goes_only_if_it_is_alike_and_in_no_script(platform, tunnel):
    first, settled, scripted = (tunnel(number, 5) for number in (1, 2, 3))
    old, new = (first + settled + scripted + tunnel(4, rate) for rate in (5, 6))
    expected = old.replace(settled, ""), new.replace(settled, ""), [(scripted, "")]
    assert narrowed(platform, old, new, (scripted, "")) == expected


@pytest.mark.parametrize(
    ("platform", "tunnel", "edit"),
    [("iosxr", xr_tunnel, xr_edit), ("junos", junos_tunnel, junos_edit)],
)
def test_a_tunnel_goes_if_its_scripts_state_just_the_line_that_differs(platform, tunnel, edit):
    first = tunnel(1, 5)
    old, new = first + tunnel(2, 5), first + tunnel(2, 6)
    assert narrowed(platform, old, new, (edit(6), edit(5))) == (first, first, [("", "")])


@pytest.mark.parametrize(
    "steps",
    [
        [(xr_edit(7), xr_edit(5))],
        [(xr_edit(6), xr_edit(4))],
        [(xr_edit(5), xr_edit(6))],
        [(xr_edit(6), "")],
        [(xr_edit(6), ""), ("", xr_edit(5))],
        [("", xr_edit(6)), (xr_edit(5), "")],
        [(xr_edit(6), xr_edit(5)), ("no interface tunnel-te2\n", "")],
        [(xr_edit(6, " no destination\n"), xr_edit(5))],
        [(xr_edit(6), xr_edit(5, " destination 10.0.0.9\n"))],
    ],
)
def test_a_tunnel_stays_if_the_scripts_do_anything_else(steps):
    sides = [xr_tunnel(1, 5) + xr_tunnel(2, rate) for rate in (5, 6)]
    assert narrowed("iosxr", *sides, *steps) == (*sides, steps)


@pytest.mark.parametrize("more", [" description {}k\n", " signalled-bandwidth 9\n"])
def test_a_tunnel_stays_if_another_line_differs_or_overrides_the_setting(more):
    sides = [xr_tunnel(1, 5) + xr_tunnel(2, rate) + more.format(rate) for rate in (5, 6)]
    step = xr_edit(6), xr_edit(5)
    assert narrowed("iosxr", *sides, step) == (*sides, [step])


@pytest.mark.parametrize(
    "step",
    [("delete protocols mpls\n", ""), (junos_edit(6) + junos_tunnel(3, 5), junos_edit(5))],
    ids=["a shared line goes", "only the settled have an undo"],
)
def test_whole_configs_are_checked_where_the_settled_could_matter(step):
    old, new = (junos_tunnel(1, 5) + junos_tunnel(2, rate) for rate in (5, 6))
    lines = RouterLines(Ends(old, old, new, new, continues=True), Rules(Platforms()["junos"]))
    assert lines.narrowed([(junos_edit(6), junos_edit(5))])
    assert lines.narrowed([step]) is None


@pytest.mark.parametrize("platform", RSVP_PLATFORMS)
def test_the_rollout_is_that_of_the_whole_configs(tmp_path, monkeypatch, platform):
    old, new = random_change(tmp_path, 1, "rsvp", "add-router", platform=platform, replan=True)
    halved = [replace(lsp, bandwidth_bps=lsp.bandwidth_bps // 2000 * 1000) for lsp in old.lsps]
    old = replace(old, lsps=(*halved[:6], *old.lsps[6:]))
    rollout = plan_rollout(old, new, Platforms())
    monkeypatch.setattr(RouterLines, "narrowed", lambda whole, scripts: None)
    assert rollout.phases
    assert rollout == plan_rollout(old, new, Platforms())

"""A rollout follows only the lines that a change concerns, and comes out as on whole configs."""

from dataclasses import replace

import pytest

from tegen.configtree import Rules, read_commands, without_settled
from tegen.platforms import Platforms
from tegen.rollout.deployed.unexplained import RouterLines
from tegen.rollout.driver import plan_rollout
from tests.support.changes import random_change
from tests.support.random_networks import RSVP_PLATFORMS


def xr_tunnel(number, bandwidth):
    header = f"interface tunnel-te{number}\n"
    return f"{header} destination 10.0.0.{number}\n signalled-bandwidth {bandwidth}\n"


def junos_tunnel(number, bandwidth):
    lsp = f"set protocols mpls label-switched-path TG-{number}"
    return f"{lsp} to 10.0.0.{number}\n{lsp} priority 7 7\n{lsp} bandwidth {bandwidth}\n"


def narrowed(platform, old, new, script):
    rules = Rules(Platforms()[platform])
    return without_settled(old, new, read_commands(script, rules), rules)


@pytest.mark.parametrize(("platform", "tunnel"), [("iosxr", xr_tunnel), ("junos", junos_tunnel)])
def test_an_object_goes_only_if_it_is_alike_and_in_no_script(platform, tunnel):
    first, settled, scripted = (tunnel(number, 5) for number in (1, 2, 3))
    old, new = (first + settled + scripted + tunnel(4, rate) for rate in (5, 6))
    expected = old.replace(settled, ""), new.replace(settled, "")
    assert narrowed(platform, old, new, scripted) == expected


def test_a_tunnel_whose_bandwidth_is_scripted_keeps_that_line():
    sides = tuple(f"interface tunnel-te1\n signalled-bandwidth {rate}\n" for rate in (5, 6))
    assert narrowed("iosxr", xr_tunnel(1, 5), xr_tunnel(1, 6), "".join(sides)) == sides


@pytest.mark.parametrize(
    "script",
    [
        " signalled-bandwidth 5\n signalled-bandwidth 7\n",
        " signalled-bandwidth 5\n signalled-bandwidth 6\n no destination\n",
        " signalled-bandwidth 5\n signalled-bandwidth 6\n destination 10.0.0.9\n",
    ],
)
def test_a_tunnel_stays_whole_if_the_script_does_anything_else(script):
    sides = xr_tunnel(1, 5), xr_tunnel(1, 6)
    assert narrowed("iosxr", *sides, f"interface tunnel-te1\n{script}") == sides


def test_nothing_goes_if_a_shared_line_is_removed():
    text = junos_tunnel(1, 5) + junos_tunnel(2, 5)
    assert narrowed("junos", text, text, "delete protocols mpls\n") == (text, text)


@pytest.mark.parametrize("platform", RSVP_PLATFORMS)
def test_the_rollout_is_that_of_the_whole_configs(tmp_path, monkeypatch, platform):
    old, new = random_change(tmp_path, 1, "rsvp", "add-router", platform=platform, replan=True)
    halved = [replace(lsp, bandwidth_bps=lsp.bandwidth_bps // 2000 * 1000) for lsp in old.lsps]
    old = replace(old, lsps=(*halved[:6], *old.lsps[6:]))
    rollout = plan_rollout(old, new, Platforms())
    monkeypatch.setattr(RouterLines, "narrowed", lambda whole, planned: whole)
    assert rollout.phases
    assert rollout == plan_rollout(old, new, Platforms())

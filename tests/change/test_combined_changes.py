"""Several kinds of change at once, applied to config text there and back."""

import pytest

from tegen.render.renderer import Renderer
from tegen.rollout.change import Change
from tegen.rollout.rsvp import rsvp_phases
from tests.support.changes import PLATFORMS, check_round_trip, combined_change
from tests.support.random_networks import MT_PLATFORMS
from tests.support.rsvp_states import check_states


# In the last, a router leaves while another swaps its prefix and N changes.
@pytest.mark.parametrize(("seed", "platform"), [*enumerate(MT_PLATFORMS * 2), (103, "junos")])
@pytest.mark.slow
def test_in_mt_mode(tmp_path, seed, platform):
    check_round_trip(*combined_change(tmp_path, seed, "mt", platform=platform, strata=2), seed)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_in_rsvp_mode(tmp_path, seed):
    old, new = combined_change(tmp_path, seed, "rsvp")
    check_round_trip(old, new, seed)
    change = Change(old, new, new.traffic, PLATFORMS, Renderer(PLATFORMS))
    check_states(change, rsvp_phases(change))

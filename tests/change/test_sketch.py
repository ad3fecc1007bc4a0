"""A review comes out the same whether or not the scripts are made whole and checked."""

from dataclasses import replace

import pytest

from tegen.change.builds import open_builds
from tegen.report.review_rollout import phase_table, summarise
from tegen.review.reviewer import review_builds
from tegen.rollout.driver import attempt_rollout
from tests.support.changes import random_change
from tests.support.random_networks import RSVP_PLATFORMS


def reviewed(builds, *, to_write):
    rollout = attempt_rollout(builds, to_write=to_write)
    phases = summarise(rollout, "").steps
    seen = review_builds(builds, rollout), phase_table("", phases), [p.routers for p in phases]
    return rollout, seen


@pytest.mark.parametrize(("seed", "platform"), list(enumerate(RSVP_PLATFORMS)))
def test_a_sketch_gives_the_review_of_the_whole_rollout(tmp_path, seed, platform):
    plans = random_change(tmp_path, seed, "rsvp", "traffic", platform=platform, replan=seed % 2)
    (sketch, seen), (whole, expected) = (
        reviewed(open_builds(*plans), to_write=each) for each in (False, True)
    )
    assert (sketch.sketch, whole.sketch) == (True, False)
    assert whole.phases
    assert seen == expected


def test_an_edited_config_or_another_network_is_checked_for_a_review_too(tmp_path):
    old, new = random_change(tmp_path, 1, "rsvp", "traffic", platform="iosxr")
    builds = open_builds(old, new)
    file, text = next(iter(builds.new.files.items()))
    edited = replace(builds.new, stored={file: f"{text}ntp server 192.0.2.1\n"})
    rollout = attempt_rollout(replace(builds, new=edited), to_write=False)
    assert rollout.phases[-1].scripts[file].startswith("ntp server")
    renamed = replace(new, network=replace(new.network, name="other"))
    assert not attempt_rollout(open_builds(old, renamed), to_write=False).sketch

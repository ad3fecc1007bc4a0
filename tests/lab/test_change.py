"""A rollout and its rollback, loaded from their files into running routers."""

import re
from dataclasses import replace
from itertools import chain, groupby
from operator import itemgetter

import pytest

import tegen
from tegen.lab.lab import EXTENSIONS, Lab
from tests.support.frr_changes import more_strata
from tests.support.lab import need_lab


def load_phase(lab, folder):
    for router in lab.nodes:
        for extension in EXTENSIONS:
            if (file := folder / f"{router}.{extension}").exists():
                assert lab.load(router, extension, file.read_text()) == [], file


def states(old, new):
    """By phase: the plan whose routes to await, and the plan that packets then follow."""
    mixed = replace(new, strata=old.strata + new.strata[len(old.strata) :])
    return {
        "add-devices": (old, old),
        "start-isis": (mixed, old),
        "set-classifiers": (mixed, mixed),
        "set-metrics": (new, new),
        "restore-metrics": (mixed, mixed),
        "restore-classifiers": (mixed, old),
        "stop-isis": (old, old),
        "delete-devices": (old, old),
    }


@pytest.mark.lab
def test_more_strata_and_other_metrics_then_the_rollback(tmp_path):
    need_lab()
    old, new = more_strata(tmp_path)
    tegen.write_rollout(old, new, tmp_path / "change")
    folders = [sorted((tmp_path / "change" / way).iterdir()) for way in ("rollout", "rollback")]
    phases = [(folder, re.sub(r"^\d+-|-\d+$", "", folder.name)) for folder in chain(*folders)]
    by_name = [
        (name, [folder for folder, _ in same]) for name, same in groupby(phases, itemgetter(1))
    ]
    assert [name for name, _ in by_name] == list(states(old, new))
    with Lab(old) as lab:
        assert lab.boot(tegen.render_configs(old)) + lab.converge() == []
        for name, parts in by_name:
            if name == "set-metrics":
                assert not lab.measure(new, flows=64).ok, "the new metrics move no packet"
            for folder in parts:
                load_phase(lab, folder)
            awaited, plan = states(old, new)[name]
            assert lab.converge(awaited) == [], name
            measurement = lab.measure(plan, flows=64)
            assert measurement.delivered == measurement.sent > 0, name
            assert [count for count in measurement.counts if not count.ok] == [], name

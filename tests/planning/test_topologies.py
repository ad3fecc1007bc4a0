import pytest

import tegen
from tegen.model.flowhash import FlowHash
from tests.support.project import TRIANGLE, link, plan_of

MT = {"mode": "mt", "method": "paper"}


@pytest.mark.parametrize(
    ("bits", "strata", "error"),
    [(2, 3, 0.125), (2, 4, 0), (2, 7, 0.75), (3, 5, 0.094), (4, 7, 0.039)],
)
def test_the_hash_misses_equal_shares_by_the_known_amount(bits, strata, error):
    shares = FlowHash(strata, bits, 0).shares
    assert max(abs(share * strata - 1) for share in shares) == pytest.approx(error, abs=5e-4)


def test_the_offset_moves_the_compared_bits():
    flow_hash = FlowHash(3, 2, 8)
    assert flow_hash.mask == 0x300
    assert {(b.source, b.destination): b.stratum for b in flow_hash.buckets}[0x300, 0x200] == 2


def test_loads_follow_the_true_shares(tmp_path):
    plan = plan_of(tmp_path, demands={("ams", "fra"): "8G"}, te=MT)
    assert [stratum.share for stratum in plan.strata] == [6 / 16, 5 / 16, 5 / 16]
    # Derivatives 1/49 against 2/100 send the second stratum round; the third goes direct.
    assert plan.loads["ams>fra"] == 8e9 * 11 / 16
    assert plan.loads["ams>par"] == plan.loads["par>fra"] == 8e9 * 5 / 16


def test_a_drained_link_is_dearer_than_the_way_round(tmp_path):
    links = [link("ams", "fra", drained=True), link("ams", "par", "1G"), link("fra", "par", "1G")]
    links.append(link("par", "lon", "400G"))
    plan = plan_of(tmp_path, links, {("ams", "fra"): "999M"}, te=MT)
    assert plan.loads["ams>fra"] == plan.base_loads["ams>fra"] == 0
    for metrics in (stratum.metrics for stratum in plan.strata):
        assert metrics["ams>par"] + metrics["par>fra"] < metrics["ams>fra"] == 65535


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"defaults": {"platform": "iosxr"}}, "--mode rsvp"),
        ({"routers": {"ams": {"platform": "comware"}}}, "would not flood or classify alike"),
        ({"defaults": {"platform": "ios"}}, "rewrite_dscp"),
        ({"te": MT | {"strata": 8, "hash": {"bits": 2}}}, "too few"),
        ({"te": MT | {"strata": 97}}, "at most 96"),
        ({"te": {"mode": "rsvp"}, "defaults": {"platform": "frr"}}, "cannot run rsvp"),
        ({"te": {"strata": 17, "merge_lsps": False}}, "17 unmerged LSPs per pair"),
    ],
)
def test_what_routers_cannot_do_is_refused(tmp_path, keys, words):
    with pytest.raises(tegen.InputError, match=words):
        plan_of(tmp_path, **{"links": TRIANGLE, "te": MT} | keys)


def test_ties_wider_than_the_platforms_ecmp_are_broken(tmp_path):
    plan = plan_of(
        tmp_path, [link("ams", "fra")] * 20, {("ams", "fra"): "16G"}, te=MT | {"strata": 1}
    )
    loads = [plan.loads[arc.id] for arc in plan.network.arcs_from["ams"]]
    assert loads == [1e9] * 16 + [0] * 4

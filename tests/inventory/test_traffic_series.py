import datetime
from itertools import combinations, pairwise

import openpyxl
import pytest

import tegen
from tests.support.project import run

G = 1e9
RING = [*pairwise("abcdef"), ("f", "a")]


def load(folder, text, entry="t.csv", links=RING, transit=""):
    names = sorted({name for link in links for name in link})
    roles = {name: "transit" if name in transit else "edge" for name in names}
    routers = (f"{n}: {{loopback: 192.0.2.{i}, role: {roles[n]}}}" for i, n in enumerate(names, 1))
    (folder / "inventory.yaml").write_text(
        f"defaults: {{capacity: 100G}}\nrouters: {{{', '.join(routers)}}}\ntraffic: {entry}\n"
        f"links: [{', '.join(f'{{a: {a}, b: {b}}}' for a, b in links)}]\n"
    )
    (folder / "t.csv").write_text(text)
    return tegen.load_inventory(folder / "inventory.yaml")


def rates(inventory):
    return [traffic.demands for traffic in inventory.matrices.values()]


@pytest.mark.parametrize(
    "text",
    [
        "Time,source,target,Gbps\n20:05,a,c,3\n20:00,a,c,1\n20:00,c,a,2\n20:05,c,a,4\n",
        "src;dst;Gbps;date;hour\na;c;1;1.3.25;9\nc;a;2;1.3.25;9\na;c;3;1.3.25;10\nc;a;4;1.3.25;10\n",
        "src,dst,Gbps,ts\na,c,1,1740859201\nc,a,2,1740859204\na,c,3,1740859503\nc,a,4,1740859501\n",
        "period,source,target,Gbps\nday,a,c,1\nday,c,a,2\nnight,a,c,3\nnight,c,a,4\n",
        "Traffic in Gbps\nsource,target,20:00,20:05\na,c,1,3\nc,a,2,4\n",
        "time,Gbps,a,c\n20:00,a,-,1\n20:00,c,2,-\n20:05,a,-,3\n20:05,c,4,-\n",
    ],
)
def test_each_time_is_a_matrix(tmp_path, text):
    inventory = load(tmp_path, text)
    assert rates(inventory) == [{("a", "c"): n * G, ("c", "a"): (n + 1) * G} for n in (1, 3)]
    assert inventory.warnings == ()


def test_a_workbook_has_times_as_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["when", "source", "target", "Gbps"])
    for hour in (0, 1):
        book.active.append([datetime.datetime(2025, 3, 1, hour), "a", "c", 1])
    book.save(tmp_path / "t.xlsx")
    names = ["t.xlsx at 2025-03-01", "t.xlsx at 2025-03-01 01:00:00"]
    assert list(load(tmp_path, "", "t.xlsx").matrices) == names


def test_a_time_for_each_pairs_peak_does_not_part_the_pairs(tmp_path):
    inventory = load(tmp_path, "source,target,Gbps,peak time\na,c,1,20:00\nc,a,2,09:00\n")
    assert inventory.traffic.demands == {("a", "c"): G, ("c", "a"): 2 * G}
    assert "one matrix" in inventory.warnings[0]


def test_a_row_without_its_time_is_refused(tmp_path):
    with pytest.raises(tegen.InputError, match=r"t.csv:3: the row has no time"):
        load(tmp_path, "time,source,target,Gbps\n20:00,a,c,1\n,c,a,2\n20:05,a,c,3\n")


def test_of_too_many_times_the_busiest_are_kept(tmp_path):
    rows = "".join(f"{1740859200 + 300 * i},a,c,{i}\n" for i in range(1, 400))
    inventory = load(tmp_path, f"time,source,target,Mbps\n1740859200,c,a,1\n{rows}")
    assert rates(inventory) == [
        {("c", "a"): 1e6},
        *({("a", "c"): i * 1e6} for i in range(101, 400)),
    ]
    assert "of 400 times only 300" in inventory.warnings[0]


def test_the_summary_of_a_long_series_lists_its_worst(tmp_path):
    rows = "".join(f"20:{i:02},a,b,{i}\n" for i in range(1, 31))
    load(tmp_path, f"time,source,target,Gbps\n{rows}", links=[("a", "b")])
    shown = run("plan", tmp_path, "--method", "paper", "-o", tmp_path / "plan.json").stdout
    assert "the worst 24 of 30" in shown
    assert ("20:06" in shown, "20:07" in shown) == (False, True)


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("source,target,rate\n192.0.2.1,192.0.2.3/32,10G\n", "t.csv"),
        ("Gbps,192.0.2.1,192.0.2.3\n192.0.2.1,-,10\n192.0.2.3,0,-\n", "t.csv"),
        ("src ip,dst ip,bytes per 5 min\n192.0.2.1,192.0.2.3,375000000000\n", "t.csv"),
        ("PEER_SRC_IP,PEER_DST_IP,BYTES\n192.0.2.1,c,375e9\n", "{file: t.csv, interval: 300s}"),
        ("source,source ip,target,rate,bytes\na,10.9.9.9,c,10G,7\n", "t.csv"),
    ],
)
def test_routers_by_loopback_and_bytes_over_an_interval(tmp_path, text, entry):
    assert load(tmp_path, text, entry).traffic.demands == {("a", "c"): 10 * G}


def test_bytes_need_an_interval_and_an_address_must_be_a_loopback(tmp_path):
    with pytest.raises(tegen.InputError, match="needs the interval"):
        load(tmp_path, "PEER_SRC_IP,PEER_DST_IP,PACKETS,BYTES\n192.0.2.1,192.0.2.3,9,375\n")
    with pytest.raises(tegen.InputError, match="is no router's loopback"):
        load(tmp_path, "source,target,rate\n192.0.2.1,192.0.2.9,10G\n")


def both_ways(pairs):
    return "from,to,Mbps\n" + "".join(f"{a},{b},5\n{b},{a},7\n" for a, b in pairs)


def test_link_loads_are_pointed_to_counters(tmp_path):
    (warning,) = load(tmp_path, both_ways(RING)).warnings
    assert "look like link loads" in warning
    assert "--counters" in warning
    assert load(tmp_path, both_ways(RING), "{file: t.csv, origin: given}").warnings == ()
    with pytest.raises(tegen.InputError, match="look like link loads"):
        load(tmp_path, both_ways(RING), transit="b")


@pytest.mark.parametrize(
    ("links", "pairs"),
    [
        (list(combinations("abcdef", 2)),) * 2,
        (list(combinations("abcdef", 2))[1:],) * 2,
        ([("a", spoke) for spoke in "bcdefg"],) * 2,
        (list(pairwise("abcda")),) * 2,
        (RING, RING[:3]),
        (RING, [*RING, ("a", "d")]),
    ],
)
def test_true_matrices_are_not_taken_for_link_loads(tmp_path, links, pairs):
    assert load(tmp_path, both_ways(pairs), links=links).warnings == ()


def test_an_import_keeps_the_times_and_the_origin(tmp_path):
    (tmp_path / "links.csv").write_text("a,b,capacity\nams,fra,10G\n")
    rows = '"Mar 1, 20:00",ams,fra,1G\n"Mar 1, 20:05",ams,fra,2G\n'
    (tmp_path / "t.csv").write_text(f"# Estimated traffic\ntime,source,target,rate\n{rows}")
    tegen.import_network(tmp_path / "links.csv", tmp_path / "out", traffic=[tmp_path / "t.csv"])
    inventory = tegen.load_inventory(tmp_path / "out")
    assert rates(inventory) == [{("ams", "fra"): G}, {("ams", "fra"): 2 * G}]
    assert inventory.traffic.origin == "estimated"

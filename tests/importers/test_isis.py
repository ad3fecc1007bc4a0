"""The frr samples are captures of `isis_lab`. The others are written in their vendor's layout."""

import re
from itertools import count
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tegen.model.rates import parse_rate
from tests.support import isis_lab
from tests.support.imported import imported, refusal, survives_damage, values
from tests.support.lab import need_lab
from tests.support.project import run

FOLDER = Path(__file__).parent / "isis"
PLAIN, TE, SAME_NAMES, HOSTNAMES, XR, JUNOS = (
    (FOLDER / f"{name}.txt").read_text()
    for name in ("frr-plain", "frr-te", "frr-same-names", "frr-hostname", "iosxr", "junos")
)
SEEDED = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def assert_is_the_lab(inventory, te):
    assert inventory["underlay"] is False
    assert inventory["routers"] == {
        name: {"loopback": address, "net": f"49.0001.0000.0000.000{address[-1]}.00"}
        | ({"drained": True} if name == "fra" else {})
        for name, address in isis_lab.ROUTERS.items()
    }
    links = sorted(inventory["links"], key=lambda link: link["metric"])
    for link, (a, b) in zip(links, sorted(isis_lab.LINKS, key=lambda k: k[0][2]), strict=True):
        assert (link["a"], link["b"]) == (a[0], b[0])
        assert link["metric"] == min(a[2], 2**24 - 2)
        assert link.get("metric_ba", link["metric"]) == b[2]
        assert link.get("drained", False) == (a[2] == 2**24 - 1)
        assert (link["a_address"], link["b_address"]) == ((a[1], b[1]) if te else ("", ""))
        if te:
            assert parse_rate(link["capacity"]) == 8 * a[3]
            assert parse_rate(link.get("capacity_ba", link["capacity"])) == 8 * b[3]
            assert link["delay_ms"] == (a[4] + b[4]) / 2000
        else:
            assert link["capacity"] == ""
    assert re.search("overload bit.*: fra\n", inventory["notes"])


@pytest.mark.lab
def test_a_fresh_capture(tmp_path):
    need_lab()
    plain, te, hostnames = isis_lab.capture(tmp_path)
    assert_is_the_lab(imported(plain), te=False)
    assert_is_the_lab(imported(te + hostnames), te=True)


def test_saved_captures():
    assert_is_the_lab(imported(TE), te=True)
    assert_is_the_lab(imported(HOSTNAMES + TE), te=True)
    assert_is_the_lab(plain := imported(PLAIN), te=False)
    assert re.search(r"metric: 20, .*# in 10\.0\.0\.2/31", plain["text"])


def test_a_build_names_every_gap_and_works_once_they_are_filled(tmp_path):
    run("import", FOLDER / "frr-te.txt", "--gravity", "-o", tmp_path)
    file = tmp_path / "inventory.yaml"
    # The capture's overloaded router is the only way to one of the others.
    assert "fra is to carry no transit traffic" in run("validate", file).stderr
    file.write_text(file.read_text().replace("{drained: true, ", "{"))
    lines = file.read_text().splitlines()
    gaps = [n for n, line in enumerate(lines, 1) for _ in range(line.count(': ""'))]
    result = run("build", file, "-o", tmp_path / "build")
    assert (result.exit_code, len(gaps)) == (2, 12)
    assert list(map(int, re.findall(r"inventory.yaml:(\d+):", result.stderr))) == gaps
    text = "\n".join(lines).replace('platform: ""', "platform: junos")
    ports = count()
    file.write_text(re.sub(': ""', lambda _: f": ae{next(ports)}", text))
    assert run("build", file, "-o", tmp_path / "build").exit_code == 0


@pytest.mark.parametrize("text", [TE, XR, JUNOS], ids=["frr", "iosxr", "junos"])
@pytest.mark.parametrize(
    "pager", [" --More-- " + "\b" * 9, "---(more 45%)---\r    \r", "\x1b[7m--More--\x1b[m\x1b[K"]
)
def test_pagers_and_crlf(text, pager):
    lines = [pager * (n % 3 == 2) + line for n, line in enumerate(text.splitlines())]
    assert imported("\r\n".join(lines))["text"] == imported(text)["text"]


def test_iosxr():
    inventory = imported(XR)
    assert inventory["routers"] == {
        "AMS-P1": {"loopback": "192.0.2.1"},
        "fra-p1.example.net": {"loopback": "192.0.2.2", "drained": True},
        "1920.0000.2003": {
            "role": "transit",
            "loopback": "192.0.2.3",
            "net": "49.0003.1920.0000.2003.00",
        },
    }
    keys = "capacity", "capacity_ba", "a_address", "b_address", "delay_ms", "drained"
    assert values(inventory, *keys) == [
        ("100G", None, "10.0.0.0/31", "10.0.0.1/31", 3.5, None),
        ("9953.28M", None, "10.0.0.2/31", "10.0.0.3/31", None, None),
        ("1G", "", "10.0.0.5/30", "10.0.0.6/30", None, True),
    ]
    assert "only in it: access1" in inventory["notes"]
    assert "one-way adjacencies dropped: AMS-P1 to 1920.0000.2003" in inventory["notes"]
    named = imported(XR + " 2   * 1920.0000.2001 AMS-P1\n")
    assert named["routers"]["AMS-P1"]["net"] == "49.0002.1920.0000.2001.00"


def test_junos():
    inventory = imported(JUNOS)
    assert values(
        inventory, "b", "capacity", "capacity_ba", "metric", "metric_ba", "a_address"
    ) == [
        ("fra", "10G", None, 10, 15, "10.0.0.1/31"),
        ("par", "2488.32M", "1G", 30, None, "10.0.0.5/30"),
    ]
    assert re.search("overload bit.*: fra\n", inventory["notes"])
    detail = imported(re.sub(r"(?s)  Header:.*?transmissions\n", "", JUNOS), capacity="40G")
    assert values(detail, "capacity", "metric") == [("40G", 10), ("40G", 30)]
    assert detail["routers"]["par"] == {"loopback": "192.0.2.3"}
    assert "use 'show isis database extensive'" in detail["notes"]


@pytest.mark.parametrize("text", [PLAIN, XR, JUNOS], ids=["frr", "iosxr", "junos"])
def test_output_cut_at_any_line_is_refused(text):
    lines = text.splitlines(keepends=True)
    last = max(n for n, line in enumerate(lines) if re.search("LSPs|LSP count|No queued", line))
    for end in range(12, last + 1):
        assert "fix: " in refusal("".join(lines[:end]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (re.sub(r"(?m)^  \w.*\n", "", PLAIN), "output of 'show isis database detail'"),
        (re.sub(r"(?m)^  +\w.*\n", "", XR), "output of 'show isis database verbose'"),
        (PLAIN.replace("5 LSPs", "6 LSPs"), "counts 6 LSPs, but 5"),
        (PLAIN + PLAIN.replace("Area CORE", "Area s1"), "instances: CORE, s1"),
        (PLAIN + TE, "a second level-2 database"),
        (TE.replace("10.0.0.3", "10.0.0.300"), "impossible address"),
        (JUNOS.replace("Hostname: par", "Hostname: fra"), "both called 'fra'"),
    ],
    ids=range(7),
)
def test_refusals(text, words):
    assert words in refusal(text)


def test_routers_that_share_a_name_stay_apart():
    inventory = imported(SAME_NAMES)
    assert [each["loopback"] for each in inventory["routers"].values()] == [
        *isis_lab.ROUTERS.values()
    ]
    assert values(inventory, "a", "b")[2] == ("vm", "vm-3")


def test_a_dead_routers_lsp_needs_the_host_names():
    stale = (
        "old.00-00  90  0x00000002  0x1111  50  0/0/0\n  Hostname: old\n"
        "  Extended Reachability: 0000.0000.0001.00 (Metric: 10)\n\n    6 LSPs"
    )
    text = PLAIN.replace("    5 LSPs", stale)
    assert "show isis hostname" in refusal(text)
    inventory = imported(text + HOSTNAMES + "2      0000.0000.0009 old\n")
    assert_is_the_lab(inventory, te=False)
    assert "no two-way link dropped: old" in inventory["notes"]


def test_the_bandwidth_that_frr_gives_an_unset_port_is_a_gap():
    assert values(imported(TE.replace("1.25e+10", "1.76258e+08")), "capacity")[1] == ("",)


def test_parallel_links_with_nothing_to_pair_them_by_are_flagged():
    inventory = imported(re.sub(r".*IP Reachability: 10\..*\n", "", PLAIN))
    assert "order of their metrics: ams~bru, ams~bru\n" in inventory["notes"]


def xr_text(nodes):
    lines = ["IS-IS 1 (Level-2) Link State Database"]
    for node, entries in nodes.items():
        lines += [f"{node}-00  0x01  0x01  900  0/0/0", *(f"  Metric: {e}" for e in entries)]
    return "\n".join([*lines, f" Total Level-2 LSP count: {len(nodes)}"])


def test_the_limit_on_parallel_adjacencies():
    assert "limit of 256" in refusal(xr_text({"a.00": ["1 IS-Extended b.00"] * 257}))


def test_a_lan_of_three_is_reported():
    nodes = {f"{name}.00": ["10 IS-Extended a.01"] for name in "abc"}
    nodes["a.01"] = [f"0 IS-Extended {name}.00" for name in "abc"]
    nodes["a.00"].append("5 IS-Extended b.00")
    nodes["b.00"].append("5 IS-Extended a.00")
    inventory = imported(xr_text(nodes))
    assert values(inventory, "a", "b", "metric") == [("a", "b", 5)]
    assert "point-to-point links: a + b + c" in inventory["notes"]


@SEEDED
@given(st.lists(st.tuples(st.integers(1, 4), st.integers(1, 4)), min_size=1, max_size=6), st.data())
def test_parallel_links_are_paired_by_their_subnets(metrics, data):
    nodes = {}
    for side, (near, far) in enumerate(("ab", "ba")):
        entries = [f"{each[side]} IS-Extended {far}.00" for each in metrics]
        entries += [f"{each[side]} IP-Extended 10.0.{n}.0/31" for n, each in enumerate(metrics)]
        nodes[f"{near}.00"] = data.draw(st.permutations(entries))
    inventory = imported(xr_text(nodes))
    subnets = map(int, re.findall(r"# in 10\.0\.(\d)", inventory["text"]))
    found = [(ab, ba or ab) for ab, ba in values(inventory, "metric", "metric_ba")]
    assert dict(zip(subnets, found, strict=True)) == dict(enumerate(metrics))


@SEEDED
@given(st.sampled_from([PLAIN, TE, XR, JUNOS]), st.data())
def test_damage_raises_only_input_errors(text, data):
    survives_damage(text, data)


@pytest.mark.parametrize("level", [1, 2])
def test_the_inventory_has_the_level_of_the_database(tmp_path, level):
    (tmp_path / "db.txt").write_text(TE.replace("Level-2", f"Level-{level}"))
    assert run("import", tmp_path / "db.txt", "-o", tmp_path / "out").exit_code == 0
    assert ("level: 1}" in (tmp_path / "out/inventory.yaml").read_text()) == (level == 1)

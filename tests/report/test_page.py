"""The report in a browser. Expected loads are worked out on paper, from the networks below."""

import re
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest

from tegen.model.plan import Lsp
from tegen.model.policy import Policy
from tests.support.project import TRIANGLE, link, plan_of

HOSTILE = "</script></title></svg><img src=x onerror=alert(1)><!--\"'&amp;{{7*7}}"
DIRECT, ROUND = ("ams>fra",), ("ams>par", "par>fra")


@pytest.fixture(scope="module")
def split(tmp_path_factory):
    """12G from ams to fra, on links of 10G: 9G direct, with a secondary, and 3G by par."""
    plan = plan_of(tmp_path_factory.mktemp("split"), demands={("ams", "fra"): "12G"})
    lsps = (
        Lsp("one", "ams", "fra", 0.75, DIRECT, "direct", 1000, 3, 9 * 10**9, ROUND, "spare"),
        Lsp("two", "ams", "fra", 0.25, ROUND, "round", 1001, 1, 3 * 10**9),
    )
    loads = dict.fromkeys(plan.loads, 0.0) | {"ams>fra": 9e9} | dict.fromkeys(ROUND, 3e9)
    others = tuple(lsp for lsp in plan.lsps if (lsp.source, lsp.target) != ("ams", "fra"))
    return replace(plan, lsps=lsps + others, loads=loads)


def rows(page, selector):
    found = page.locator(f"{selector} tr:has(td)").all()
    return [row.locator("th, td").all_text_contents() for row in found]


def arc(page, name):
    return page.locator("#map .arc", has_text=f"{name}, leaving")


def band(page, name):
    return arc(page, name).get_attribute("class").removeprefix("arc ")


def choose(page, source, target):
    page.select_option("#source", label=source)
    page.select_option("#target", label=target)


def view(page, name):
    page.locator("#views").get_by_text(name).click()


def collisions(page):
    """The number of texts in sight on the map, and the pairs of them that overlap."""
    boxes = page.locator("#map text").evaluate_all(
        "all => all.map(text => text.getBoundingClientRect().toJSON()).filter(box => box.width)"
    )

    def overlap(a, b, low, high):
        return min(a[high], b[high]) - max(a[low], b[low]) > 1

    return len(boxes), [
        pair
        for pair in combinations(boxes, 2)
        if overlap(*pair, "left", "right") and overlap(*pair, "top", "bottom")
    ]


def test_the_verdict_map_and_tables_need_no_script(show, split):
    page = show(split, scripts=False)
    verdict = page.inner_text("#verdict")
    assert verdict.startswith("Peak utilisation is 120.0% today and 90.0% with the plan, which")
    assert verdict.endswith("overloads a link to 120.0%; no policy is set.")
    assert [band(page, name) for name in ("ams>fra", "ams>par", "fra>ams")] == [
        "band4",
        "band1",
        "band0",
    ]
    assert rows(page, "#links")[0][2:] == ["10G", "120.0%", "90.0%", "12G", "9G"]
    assert ["link ams~fra", "120.0%", "120.0%", "ams>par", "2", "none"] in rows(page, "#failures")
    assert not page.is_visible("#views")


def test_views_switch_by_keyboard(show, split):
    page = show(split)
    page.focus("#views :checked")
    page.keyboard.press("ArrowLeft")
    assert (band(page, "ams>fra"), band(page, "ams>par")) == ("over", "band0")
    assert arc(page, "ams>fra").evaluate("a => getComputedStyle(a).strokeDasharray") != "none"
    assert page.text_content("#figure0") == "120%"
    view(page, "LSP 2")
    assert (band(page, "ams>fra"), band(page, "ams>par")) == ("band0", "band1")
    assert "LSP 2 of each pair" in page.inner_text("#caption")
    assert "LSP 2: 30.0%, 3G of 10G" in arc(page, "ams>par").text_content()


def test_a_pair_shows_its_lsps_beside_todays_path(show, split):
    page = show(split)
    page.click("#node0")
    page.click("#node1")
    assert page.inner_text("#demand") == "ams to fra: 12G"
    assert spelt(page, "#paths-today") == [("Shortest", "100.0%", "ams fra")]
    assert spelt(page, "#paths-plan") == [
        ("LSP 1", "75.0%", "ams fra"),
        ("secondary", "standby", "ams par fra"),
        ("LSP 2", "25.0%", "ams par fra"),
    ]
    drawn = [path.get_attribute("d").count("M") for path in page.locator("#traces path").all()]
    assert drawn == [1, 2, 3]
    page.click("#clear")
    assert not page.is_visible("#demand") and not page.locator("#traces path").count()


def spelt(page, selector):
    return [
        (name, share, " ".join(hops.split()[::2])) for name, share, hops in rows(page, selector)
    ]


def test_ecmp_splits_at_each_hop_and_tells_parallel_and_drained_links_apart(show, tmp_path):
    ends = ["ab", "ac", "bd", "cd", "cd"]
    links = [link(*pair, metric=10) for pair in ends] + [link("a", "d", metric=1, drained=True)]
    page = show(plan_of(tmp_path, links, te={"mode": "mt", "strata": 2}))
    choose(page, "a", "d")
    assert "Topology 2" in page.inner_text("#views") and "strat" not in page.content().lower()
    assert [row[1:] for row in spelt(page, "#paths-today")] == [
        ("50.0%", "a b d"),
        ("25.0%", "a c d"),
        ("25.0%", "a c d#2"),
    ]
    shares = [float(share[:-1]) for _, share, _ in spelt(page, "#paths-plan")]
    assert sum(shares) == pytest.approx(100, abs=0.3)
    assert band(page, "a>d") == "drained"
    assert arc(page, "c>d").get_attribute("d") != arc(page, "c>d#2").get_attribute("d")


def test_against_an_old_plan_today_is_its_routing_under_the_new_traffic(show, split, tmp_path):
    new = plan_of(tmp_path, TRIANGLE[:1], demands={("ams", "fra"): "8G"})
    page = show(new, against=split)
    verdict = page.inner_text("#verdict")
    assert "60.0% today (the old plan under the new traffic) and 80.0% with the plan" in verdict
    assert "traffic is cut off in 1 failure" in verdict
    assert ["par", "removed"] in [row[:2] for row in rows(page, "#changes")]
    assert band(page, "ams>par") == "absent"
    view(page, "Today")
    assert "Today: 20.0%, 2G of 10G" in arc(page, "ams>par").text_content()
    choose(page, "ams", "fra")
    assert spelt(page, "#paths-today")[-1] == ("LSP 2", "25.0%", "ams par fra")


def test_each_matrix_has_its_peak(show, tmp_path):
    (tmp_path / "night.csv").write_text("source,target,rate\nfra,ams,2G\n")
    page = show(plan_of(tmp_path, TRIANGLE[:1], traffic=["traffic.csv", "night.csv"]))
    assert sorted(row[1:4] for row in rows(page, "#matrices")) == [
        ["2G", "20.0%", "20.0%"],
        ["9G", "90.0%", "90.0%"],
    ]


def test_hostile_text_stays_text(show, split):
    network = split.network
    links = tuple(replace(each, description=HOSTILE, srlgs=(HOSTILE,)) for each in network.links)
    routers = tuple(replace(router, label=HOSTILE) for router in network.routers)
    network = replace(network, name=HOSTILE, links=links, routers=routers)
    page = show(replace(split, network=network, policy=Policy(max_gap=1)), against=split)
    view(page, "Today")
    assert page.inner_text("h1") == HOSTILE and page.title().startswith(HOSTILE)
    for place in ("#node0 title", "#arc0 title", "#failures"):
        assert HOSTILE in page.text_content(place)
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_every_view_labels_its_busiest_link_and_no_text_covers_another(show, isp):
    old, new = isp
    page = show(new, against=old)
    page.set_viewport_size({"width": 420, "height": 700})

    def check():
        peak, name = re.search(r"Peak (\S+)% on (\S+)", page.inner_text("#caption")).groups()
        label = page.locator(arc(page, name).get_attribute("id").replace("arc", "#figure"))
        assert float(label.text_content().partition("%")[0]) == pytest.approx(float(peak), abs=0.55)
        box = label.locator("rect").bounding_box()
        assert 0 < box["x"] < 420 - box["width"] and not collisions(page)[1]
        return label.text_content()

    view(page, "Today")
    assert check().endswith("% BB-114")
    for name in ("Plan", "LSP 1", "Worst case"):
        view(page, name)
        check()
    for place, row in enumerate(rows(page, "#failures")[:3], 1):
        page.select_option("#failure", index=place)
        check()
        assert f"loss of {row[0]}. Peak {row[2]} on {row[3]}" in page.inner_text("#caption")
    assert page.locator(".site").all_text_contents() == ["lon", "man", "lds"]
    assert "strat" not in page.content().lower()


def test_circuits_delay_members_and_foreign_load_are_shown(show, tmp_path):
    links = [
        link("a", "b", description="C-1", delay_ms=1.5),
        {"a": "b", "b": "c", "members": ["10G", "10G"], "description": "C-2", "delay_ms": 2.25},
    ]
    keys = {
        "foreign": [{"name": "voice", "link": "C-2", "load": "2G"}],
        "pairs": [{"a": "a", "b": "c", "tunnels": False}],
    }
    page = show(plan_of(tmp_path, links, demands={("a", "c"): "6G"}, **keys))
    assert "follow the IGP: a to c, c to a" in page.inner_text("#states")
    details = arc(page, "b>c").text_content()
    assert "C-2 · 20G (2x10G) · 2.25 ms" in details and "2G of foreign load" in details
    assert "At worst: 80.0%, after the loss of member of b~c (C-2)" in details
    row = next(row for row in rows(page, "#links details") if row[0] == "b>c")
    assert row[1:3] + row[5:9] == ["C-2", "2.25 ms", "2G", "40.0%", "40.0%", "80.0%"]
    page.select_option("#failure", label="Without member of b~c (C-2)")
    assert "Peak 80.0% on b>c (C-2)" in page.inner_text("#caption")
    choose(page, "a", "c")
    ((name, share, hops, delay),) = rows(page, "#paths-plan")
    assert (name, share, delay) == ("IGP", "100.0%", "3.75 ms")
    assert "C-1, C-2\nno tunnel of its own; enters" in hops


def test_the_security_policy_blocks_what_the_page_did_not_bring(show, split):
    page = show(split, failures=False)
    refused = page.evaluate(
        """() => new Promise(done => {
          document.addEventListener("securitypolicyviolation", e => done(e.effectiveDirective));
          const src = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>";
          Object.assign(new Image(), {onload: () => done("loaded"), src});
        })"""
    )
    assert refused == "img-src"
    show.noise.clear()


def test_abilene_is_legible_on_a_phone_and_in_print(show, abilene):
    page = show(abilene)
    assert collisions(page) == (11 + 28, [])
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    assert page.is_visible("#map") and not page.is_visible("#views")
    assert page.evaluate("document.documentElement.scrollWidth") == 688


def test_a_dense_map_shows_more_names_as_it_zooms(show, tmp_path):
    graph = nx.grid_2d_graph(9, 9)
    links = [link(*(f"router-{x}-{y}" for x, y in ends)) for ends in graph.edges]
    page = show(plan_of(tmp_path, links, te={"strata": 1, "method": "paper"}), failures=False)
    few, overlaps = collisions(page)
    assert 10 <= page.locator(".name:visible").count() <= 20 and not overlaps
    assert page.locator(".figure.hot:visible").all_text_contents() == ["90%"]
    page.focus("#map")
    for key in "+++":
        page.keyboard.press(key)
    assert page.locator(".name:visible").count() == 81 and not collisions(page)[1]
    before = page.get_attribute("#map", "viewBox")
    page.keyboard.press("ArrowRight")
    assert page.get_attribute("#map", "viewBox") != before
    page.click("text=Fit")
    assert collisions(page)[0] == few


def test_each_band_is_darker_and_wider_than_the_last(show, split):
    styles = (
        show(split, failures=False)
        .locator("#scale path")
        .evaluate_all(
            "all => all.map(path => getComputedStyle(path)).map(s => [s.stroke, s.strokeWidth])"
        )
    )
    colours = [[int(part) / 255 for part in colour[4:-1].split(",")] for colour, _ in styles]
    luminance = [0.2126 * r**2.2 + 0.7152 * g**2.2 + 0.0722 * b**2.2 for r, g, b in colours]
    widths = [float(width.removeprefix("calc(").partition("px")[0]) for _, width in styles]
    assert len(styles) == 6
    assert luminance == sorted(set(luminance), reverse=True) and widths == sorted(set(widths))

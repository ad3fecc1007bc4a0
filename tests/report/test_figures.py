"""Where the labels go, without a browser."""

from itertools import combinations

import networkx as nx
import pytest

from tegen.change.builds import open_builds
from tegen.report.page.drawing import draw
from tegen.report.page.figures import place_figures
from tegen.report.page.subject import Subject
from tegen.report.page.views import map_views
from tests.support.project import link, plan_of

CROWDED = nx.barabasi_albert_graph(50, 4, seed=1).edges
NETWORKS = {
    "parallel": [link("a", "b", description=f"circuit-{n}") for n in range(12)],
    "crowded": [link(*(f"cr{n % 5}.town{n // 5}" for n in ends)) for ends in CROWDED],
}


@pytest.mark.parametrize("links", NETWORKS.values(), ids=NETWORKS)
def test_the_busiest_links_of_each_view_have_labels_that_cover_nothing(tmp_path, links):
    demands = {(x["a"], x["b"]): f"{1000 + 17 * n}M" for n, x in enumerate(links)}
    plan = plan_of(
        tmp_path, links, demands=demands, te={"mode": "mt", "strata": 2, "method": "paper"}
    )
    subject = Subject(open_builds(None, plan))
    drawing, views = draw(subject), map_views(subject)
    names = [node.label for node in drawing.nodes] + [label for _, label in drawing.sites]
    figures = place_figures(drawing, views)
    for loads, found in zip((plan.base_loads, plan.loads), figures, strict=False):
        parts = [loads[arc.id] / arc.capacity_bps for arc in plan.network.arcs]
        labelled = [parts[each.arc] for each in found if each.label.zoom == 1]
        assert labelled[:5] == pytest.approx(sorted(parts, reverse=True)[:5])
    for found in figures:
        shown = [label for label in names + [each.label for each in found] if label.zoom == 1]
        for a, b in combinations(shown, 2):
            apart = abs(a.x + a.dx - b.x - b.dx) >= (a.width + b.width) / 2
            assert apart or abs(a.y + a.dy - b.y - b.dy) >= 11

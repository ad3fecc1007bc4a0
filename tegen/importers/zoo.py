"""The Internet Topology Zoo's GraphML and GML (Knight et al., IEEE JSAC 29(9), 2011).

Both spell the same graph, so GraphML is first given the shape of GML.
"""

import re
from itertools import chain

from tegen.importers.draft import Direction, DraftNetwork, DraftRouter, counted
from tegen.importers.gml_tree import read_gml as gml_tree
from tegen.importers.pairing import Edge, both_ways, links_of
from tegen.importers.source import Source
from tegen.importers.tree import Entry, by_id, link_ends, read_each
from tegen.importers.xml_tree import read_xml, root_tag
from tegen.model.rates import parse_rate

_GML_START = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
_POSITIONS = (("Latitude", "Longitude"), ("latitude", "longitude"), ("lat", "lon"))
_READ = ("label", "Internal", "hyperedge", "LinkSpeedRaw", "LinkLabel", *chain(*_POSITIONS))
_OC1_BPS = 51_840_000
_SPEED = re.compile(
    r"(?P<rate>[0-9]{1,6}(?:\.[0-9]{1,2})? ?[kKMGT](?:bps|bit/s|b/s))"
    r"|(?P<carrier>OC|STM)-?(?P<level>[0-9]{1,3})c?"
)


def is_graphml(source: Source) -> bool:
    return root_tag(source) == "graphml"


def is_gml(source: Source) -> bool:
    return not root_tag(source) and _GML_START.search(source.text) is not None


def read_gml(source: Source) -> DraftNetwork:
    graph = _only_graph(gml_tree(source))
    return _network(graph, source, directed=_is_true(graph, "directed"))


def read_graphml(source: Source) -> DraftNetwork:
    root = read_xml(source)
    graph = _only_graph(root)
    for unread in (*graph.all("node/graph"), *graph.all("hyperedge")):
        raise unread.error("nested graphs and hyperedge elements are not read", "flatten the graph")
    keys = by_id(root.all("key"))
    for kind in ("node", "edge"):
        defaults = {
            key.text_of("attr.name"): default
            for key in keys.values()
            if (default := key.get("default")) and key.text_of("for") in (kind, "all", "")
        }
        for entry in graph.all(kind):
            _name_data(entry, keys, defaults)
    directed = graph.text_of("edgedefault") == "directed"
    for edge in graph.all("edge"):
        if edge.get("directed") and _is_true(edge, "directed") != directed:
            raise edge.error("differs from the graph's edgedefault", "use one kind of edge")
    return _network(graph, source, directed=directed)


def _only_graph(root: Entry) -> Entry:
    graphs = root.all("graph")
    if len(graphs) != 1:
        raise root.error(f"has {len(graphs)} graphs", "give a file with one")
    return graphs[0]


def _name_data(entry: Entry, keys: dict[str, Entry], defaults: dict[str, Entry]) -> None:
    """Renames each `<data key="d34">` after its key's attribute, such as `label`."""
    values = {name: defaults[name] for name in _READ if name in defaults}
    for data in entry.all("data"):
        key = data.need("key")
        if key.text not in keys:
            raise key.refusal("declare it in a <key> element")
        values[keys[key.text].text_of("attr.name")] = data
    for name, value in values.items():
        if name in _READ:
            entry.add(name, value.line, value.text)


def _network(graph: Entry, source: Source, *, directed: bool) -> DraftNetwork:
    nodes = by_id(graph.all("node"))
    routers = read_each(nodes.values(), _router)

    def edge(entry: Entry) -> Edge:
        a, b = link_ends(entry, nodes, "source", "target")
        return Edge(a, b, Direction(_speed_bps(entry), line=entry.line))

    entries = graph.all("edge")
    edges = read_each(entries, edge)
    links = links_of(edges, source) if directed else map(both_ways, edges)
    notes = counted(
        {
            "links whose speed is read from their label, such as OC-192c": sum(
                not entry.get("LinkSpeedRaw") and bool(_speed_bps(entry)) for entry in entries
            ),
            "junctions (hyperedge) kept as transit routers": sum(r.transit for r in routers),
            "other operators' nodes (Internal 0) kept as routers that send and receive": sum(
                node.text_of("Internal") == "0" for node in nodes.values()
            ),
            "nodes with no label, named after their id": sum(not r.label for r in routers),
        }
    )
    return DraftNetwork(routers, tuple(links), ("the file has no metrics: all are equal", *notes))


def _is_true(entry: Entry, name: str) -> bool:
    return entry.text_of(name).lower() in ("1", "true")


def _router(node: Entry) -> DraftRouter:
    key, label = node.text_of("id"), node.text_of("label")
    junction = _is_true(node, "hyperedge")
    hint = label or f"node-{key}"
    if junction and label in ("", "None"):
        hint = f"junction-{key}"
    latitude, longitude = node.position(
        *next((p for p in _POSITIONS if node.get(p[0])), _POSITIONS[0])
    )
    return DraftRouter(key, hint, label, latitude, longitude, transit=junction)


def _speed_bps(edge: Entry) -> int | None:
    if raw := edge.get("LinkSpeedRaw"):
        return round(raw.amount(1)) or None
    # Only a label that is one speed and nothing else: "2x10 Gbps" or "<10 Gbps" is not guessed at.
    match = _SPEED.fullmatch(edge.text_of("LinkLabel"))
    if not match:
        return None
    if match["rate"]:
        return round(parse_rate(match["rate"])) or None
    return int(match["level"]) * _OC1_BPS * (3 if match["carrier"] == "STM" else 1) or None

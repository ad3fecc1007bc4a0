"""Checks that every pair that needs a path has one, without the drained links."""

from collections import Counter
from collections.abc import Iterable
from itertools import permutations

import networkx as nx

from tegen.inventory.graph import multigraph
from tegen.inventory.traffic import Matrix, Pair
from tegen.model.errors import Problem
from tegen.model.mode import MODES, Mode
from tegen.model.network import Network
from tegen.reading.findings import Place


def check_reachability(
    network: Network, matrices: Iterable[Matrix], mode: Mode, root: Place
) -> None:
    """Reports one error for each gap in the network, naming a pair that it separates."""
    island = islands(network, use_drained=False)
    if network.stubs:
        needed = (pair for matrix in matrices for pair in matrix.traffic.demands)
        mesh = permutations([router.name for router in network.edge_routers], 2)
        pairs = mesh if MODES[mode].by_paths else needed
        for stub, (source, target) in behind_stubs(network, pairs).items():
            key = "drained" if network.router_by_name[stub].drained else "stub"
            message = f"{stub} is to carry no transit traffic, but {source} has no way to {target}"
            fix = f"add a link round {stub}, or take back `{key}`"
            root["routers"][stub][key].error(f"{message} that avoids such routers", fix)
    sizes = Counter(island[router.name] for router in network.edge_routers)
    if len(sizes) < 2:
        return
    joined = islands(network, use_drained=True)
    if not MODES[mode].by_paths:
        for matrix in matrices:
            for source, target in parted_pairs(matrix, island):
                message, fix = _gap(source, target, joined)
                line = matrix.line(source, target)
                problem = Problem(message, f"{fix}, or remove the demand", matrix.file, line)
                root.findings.problems.append(problem)
        return
    first = {island[router.name]: router.name for router in reversed(network.edge_routers)}
    main = sizes.most_common(1)[0][0]
    for target in (first[number] for number in sizes if number != main):
        message, fix = _gap(first[main], target, joined)
        fix += f", or make {target} role: transit; {mode} mode joins every two edge routers"
        root["routers"][target].error(message, fix)


def parted_pairs(matrix: Matrix, island: dict[str, int]) -> list[Pair]:
    """Returns the first pair with a demand across each gap between connected components."""
    gaps: dict[frozenset[int], Pair] = {}
    for source, target in matrix.traffic.demands:
        if island[source] != island[target]:
            gaps.setdefault(frozenset((island[source], island[target])), (source, target))
    return list(gaps.values())


def behind_stubs(network: Network, pairs: Iterable[Pair]) -> dict[str, Pair]:
    """Returns, for each stub that is in the way, the first pair that only stubs join."""
    graph = _usable(network)
    core = graph.subgraph(set(graph) - set(network.stubs))
    parts = enumerate(nx.weakly_connected_components(core))
    part = {router: number for number, routers in parts for router in routers}
    reach = {name: {part[n] for n in (name, *graph[name]) if n in part} for name in graph}
    island, found = islands(network, use_drained=False), dict[str, Pair]()
    for source, target in pairs:
        parted = reach[source].isdisjoint(reach[target]) and target not in graph[source]
        if parted and island[source] == island[target]:
            path = nx.shortest_path(graph, source, target)
            found.setdefault(next(n for n in path[1:] if n not in part), (source, target))
    return found


def _gap(source: str, target: str, joined: dict[str, int]) -> tuple[str, str]:
    if joined[source] == joined[target]:
        return f"only drained links join {source} and {target}", "undrain one"
    return f"no path joins {source} and {target}", "add a link"


def islands(network: Network, *, use_drained: bool) -> dict[str, int]:
    """Gives each router the number of its connected component."""
    graph = multigraph(network) if use_drained else _usable(network)
    components = enumerate(nx.weakly_connected_components(graph))
    return {router: number for number, routers in components for router in routers}


def _usable(network: Network) -> "nx.MultiDiGraph[str]":
    graph = multigraph(network)
    for arc in (arc for arc in network.arcs if arc.link.drained):
        graph.remove_edge(arc.source, arc.target, arc.id)
    return graph

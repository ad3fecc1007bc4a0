"""Every published network and matrix, against the counts that come with the data."""

import re

import pytest

import tegen
from tests.support.loads import ecmp_loads

# Nodes, links, links with no speed in any form, and components.
ZOO = {
    "Abilene": (11, 14, 0, 1),
    "BtLatinAmerica": (51, 50, 50, 7),
    "Garr201201": (61, 89, 12, 1),
    "Geant2012": (40, 61, 22, 1),
    "Internetmci": (19, 45, 27, 1),
    "Kdl": (754, 899, 899, 1),
    "KentmanApr2007": (23, 24, 1, 2),
    "Rediris": (19, 32, 0, 1),
    "SwitchL3": (42, 63, 0, 1),
}


def table_rows(data_dir, first_cell):
    lines = re.findall(rf"^\| ({first_cell}.*) \|$", (data_dir / "SOURCES.md").read_text(), re.M)
    return [line.split(" | ") for line in lines]


@pytest.mark.parametrize("name", ZOO)
def test_zoo_in_both_spellings(data_dir, tmp_path, name):
    nodes, links, no_speed, components = ZOO[name]
    networks = []
    for kind in ("gml", "graphml"):
        file = data_dir / f"zoo-{kind}/{name}.{kind}"
        result = tegen.import_network(file, tmp_path / kind, capacity="10G")
        notes = "\n".join(result.notes)
        assert (f"take --capacity: {no_speed} of {links}" in notes) == bool(no_speed)
        assert ("no path to the largest part" in notes) == (components > 1)
        network = tegen.load_inventory(result.inventory).network
        assert (len(network.routers), len(network.links)) == (nodes, links)
        arcs = sorted((arc.source, arc.target, arc.capacity_bps) for arc in network.arcs)
        networks.append((network.routers, arcs))
    assert networks[0] == networks[1]


def test_totem(data_dir, tmp_path):
    rows = table_rows(data_dir, "IntraTM")
    assert len(rows) == 13
    matrices = [data_dir / "totem/traffic-matrices" / row[0] for row in rows]
    bare = data_dir / "totem/Geant-topology-anonymised.xml"
    with pytest.raises(tegen.InputError, match="no capacity: 37"):
        tegen.import_network(bare, tmp_path)
    assert tegen.import_network(bare, tmp_path, capacity="10G").links == 37
    topology = data_dir / "totem/third-party-capacities/topology-anonymised.xml"
    result = tegen.import_network(topology, tmp_path, traffic=matrices)
    assert result.matrices[1].name == "traffic-intratm-2005-03-02-00-00.csv"
    for file, count, row in zip(result.matrices, result.demands, rows, strict=True):
        _, entries, own, kbps = row
        inventory = tegen.load_inventory(result.inventory, tegen.Overrides(traffic=(file,)))
        assert count == int(entries) - int(own)
        assert sum(inventory.traffic.demands.values()) == pytest.approx(int(kbps) * 1e3, abs=1e3)
    speeds = sorted(arc.capacity_bps for arc in inventory.network.arcs)
    assert speeds == [155e6] * 8 + [2.5e9] * 28 + [10e9] * 38


def test_repetita(data_dir, tmp_path):
    rows = [row for row in table_rows(data_dir, "201") if len(row) > 2]
    assert len(rows) == 13
    for name, nodes, arcs, *_, count, demands, own, _, _ in rows:
        graph = data_dir / f"repetita/{name}.graph"
        matrices = sorted(graph.parent.glob(f"{graph.stem}.*demands"))
        result = tegen.import_network(graph, tmp_path / name, traffic=matrices)
        assert (result.routers, 2 * result.links) == (int(nodes), int(arcs))
        assert (len(result.matrices), result.demands[0]) == (int(count), int(demands) - int(own))


@pytest.mark.parametrize("name", ["BtLatinAmerica", "Garr201201", "KentmanApr2007"])
def test_gravity_peaks_where_asked_and_builds(data_dir, tmp_path, name):
    file = data_dir / f"zoo-gml/{name}.gml"
    result = tegen.import_network(file, tmp_path / "in", capacity="10G", gravity="60%")
    assert result.matrices[0].read_text().startswith("# Synthetic")
    assert "traffic: traffic.csv  # Synthetic" in result.inventory.read_text("utf-8")
    inventory = tegen.load_inventory(result.inventory)
    arcs = inventory.network.arcs
    plain = [{"id": arc.id, "source": arc.source, "target": arc.target} for arc in arcs]
    loads = ecmp_loads(plain, {arc.id: 10 for arc in arcs}, inventory.traffic.demands)
    assert 0.599 < max(loads[arc.id] / arc.capacity_bps for arc in arcs) <= 0.6
    quick = tegen.load_inventory(result.inventory, tegen.Overrides(method="paper", strata=1))
    tegen.write_build(tegen.make_plan(quick, allow_overload=True), tmp_path / "build")
    assert len(list((tmp_path / "build/configs").iterdir())) >= ZOO[name][0]

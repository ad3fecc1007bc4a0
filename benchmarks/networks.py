"""The public networks, read in place and imported as inventories into a scratch folder."""

import csv
import os
from dataclasses import dataclass
from pathlib import Path

import tegen
from tegen.engine import Instance
from tegen.planning.arrays import Indexed

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Case:
    """A graph and a matrix. The bounds bracket the optimum of wmeandelay, where it is known."""

    name: str
    graph: Path
    demands: Path
    at_least: float | None = None
    at_most: float | None = None

    def inventory(self, scratch: Path) -> Path:
        """Imports the network under `scratch`, and gives the path of its inventory."""
        folder = scratch / self.name
        return tegen.import_network(self.graph, folder, traffic=[self.demands]).inventory


def data_folder() -> Path:
    folder = (ROOT / (os.environ.get("TEGEN_DATA") or "../shared/data")).resolve()
    if not (folder / "reference.csv").is_file():
        raise FileNotFoundError(f"no reference.csv in {folder}: set TEGEN_DATA to the data sets")
    return folder


def reference_cases() -> dict[str, Case]:
    """The networks of reference.csv by short name, such as rf1755, smallest first."""
    folder = data_folder()
    cases = {}
    for row in csv.DictReader((folder / "reference.csv").read_text("utf-8").splitlines()):
        graph = folder / "repetita" / row["graph"]
        name = _short_name(graph)
        bounds = (float(row[f"wmeandelay_optimum_{side}"]) for side in ("at_least", "at_most"))
        cases[name] = Case(name, graph, graph.with_name(row["demands"]), *bounds)
    return cases


def held_out_cases(folder: Path | None = None) -> dict[str, Case]:
    """Every other REPETITA matrix, or every one in `folder`, named like Abilene.0001."""
    known = {case.demands for case in reference_cases().values()}
    found = folder.glob("*.demands") if folder else data_folder().glob("repetita/*/*.demands")
    cases = {}
    for demands in sorted(set(found) - known):
        stem, dot, number = demands.stem.partition(".")
        graph = demands.with_name(f"{stem}.graph")
        name = _short_name(graph) + dot + number
        cases[name] = Case(name, graph, demands)
    return cases


def load_instance(inventory: Path) -> Instance:
    loaded = tegen.load_inventory(inventory)
    return Indexed(loaded.network, loaded.traffic).instance


def _short_name(graph: Path) -> str:
    return graph.stem.partition("_")[0]

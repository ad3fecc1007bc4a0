"""Each matrix's figures, as `build` and `evaluate` show them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tegen.model.plan import MatrixResult, Objective
from tegen.model.wording import on_traffic, percent_at_most

if TYPE_CHECKING:
    from tegen.planning.evaluation import MatrixScore


def print_matrices(matrices: Sequence["MatrixResult | MatrixScore"]) -> None:
    from tegen.cli.tables import print_table

    headers = ("matrix", "base peak", "plan peak", matrices[0].objective.name, "gap at most")
    rows = (
        (
            m.name + on_traffic(m.traffic_origin),
            f"{m.base_max_utilisation:.1%}",
            f"{m.max_utilisation:.1%}",
            *_cells(m.objective),
        )
        for m in matrices
    )
    print_table(headers, rows, left=headers[:1])


def _cells(objective: Objective) -> tuple[str, str]:
    value = "infinite" if objective.value is None else f"{objective.value:.6g}"
    return value, "-" if objective.gap is None else percent_at_most(objective.gap)

"""Each matrix's figures, as `build` and `evaluate` show them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar

from tegen.cli.console import say
from tegen.model.plan import MatrixResult, Objective
from tegen.model.wording import OBJECTIVES, on_traffic, percent_at_most

if TYPE_CHECKING:
    from tegen.planning.evaluation import MatrixScore

Scored = TypeVar("Scored", bound="MatrixResult | MatrixScore")
_MOST_ROWS = 24


def print_matrices(matrices: Sequence["MatrixResult | MatrixScore"], limit: float | None) -> None:
    from tegen.cli.tables import print_table

    headers = (
        "matrix",
        "base peak",
        "plan peak",
        OBJECTIVES[matrices[0].objective.name],
        "gap at most",
    )
    rows = (
        (
            m.name + on_traffic(m.traffic_origin),
            f"{m.base_max_utilisation:.1%}",
            f"{m.max_utilisation:.1%}",
            *_cells(m.objective),
        )
        for m in shown_matrices(matrices)
    )
    print_table(headers, rows, left=headers[:1], limits=dict.fromkeys(headers[1:3], limit))
    if len(matrices) > _MOST_ROWS:
        say(f"these are the worst {_MOST_ROWS} of {len(matrices)}; --json lists them all")


def shown_matrices(matrices: Sequence[Scored]) -> list[Scored]:
    """Returns the matrices in their order, but of a long series only the worst."""
    worst = sorted(matrices, key=lambda matrix: -matrix.max_utilisation)[:_MOST_ROWS]
    names = {matrix.name for matrix in worst}
    return [matrix for matrix in matrices if matrix.name in names]


def _cells(objective: Objective) -> tuple[str, str]:
    value = "infinite" if objective.value is None else f"{objective.value:.6g}"
    return value, "-" if objective.gap is None else percent_at_most(objective.gap)

"""The last resort where the search leaves a failure overloading that the primaries survive.

A disjoint secondary can be worse than the IGP's detour. The LSP then keeps its dynamic path.
"""

import numpy as np

from tegen.engine.protection.table import ROUNDING, FailureTable, Route


def within_caps(
    table: FailureTable, start: list[Route], order: list[int], limit: float | None, *, keep: bool
) -> None:
    """Goes back to the `start`, and gives each LSP in `order` a secondary only if it does no harm.

    With `keep`, the start's own secondaries stay. Otherwise the routes that were found stay if
    fewer failures overload them, or if only they meet the operator's `limit`.
    """
    if not (table.peaks() > table.caps * ROUNDING).any():
        return
    found, merit = list(table.routes), _merit(table, limit)
    table.restore(start)
    if not keep and (table.peaks() > table.caps * ROUNDING).any():
        table.restore([Route(route.primary) for route in start])
    table.set_penalty(1, 8)
    # One secondary can make room for another. At the end, a later plan finds none to add.
    while sum(_add_secondary(table, lsp, start[lsp]) for lsp in order):
        pass
    if not keep and merit < _merit(table, limit):
        table.restore(found)


def _merit(table: FailureTable, limit: float | None) -> tuple[bool, int]:
    peaks = table.peaks()
    return bool(peaks.max() > (limit or np.inf) * ROUNDING), int((peaks > ROUNDING).sum())


def _add_secondary(table: FailureTable, lsp: int, earlier: Route) -> bool:
    """Tells whether an LSP that had none has one now."""
    bare, risks = table.routes[lsp], table.risks
    if len(bare.secondary):
        return False
    states = np.concatenate(
        [risks.states[risks.state_start[arc] : risks.state_start[arc + 1]] for arc in bare.primary]
    )
    allowed = np.maximum(table.caps[states], table.peaks(states)) * ROUNDING
    table.add_lsp(lsp, -1, all_states=False)
    for route in (earlier, table.with_secondary(lsp, bare.primary)):
        if len(route.secondary):
            table.routes[lsp] = route
            table.add_lsp(lsp, all_states=False)
            if (table.peaks(states) <= allowed).all():
                return True
            table.add_lsp(lsp, -1, all_states=False)
    table.routes[lsp] = bare
    table.add_lsp(lsp, all_states=False)
    return False

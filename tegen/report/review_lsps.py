"""The LSPs of a review as rows, each with only what changes."""

from collections.abc import Callable, Sequence

from tegen.model.rates import format_rate
from tegen.review.result import LspChange, LspState

LSP_HEADERS = (
    *("LSP", "change", "carries", "share", "reservation"),
    *("old hops", "new hops", "old secondary", "new secondary"),
)
_IN_PLACE = {"re-weighted", "renamed", "reservation"}


def by_path_change(changes: Sequence[LspChange]) -> dict[str, list[LspChange]]:
    """Sets the LSPs that need no hops shown apart, under a title of their own."""
    return {
        "LSPs": [each for each in changes if not _IN_PLACE.issuperset(each.kinds)],
        "LSPs that keep their paths": [x for x in changes if _IN_PLACE.issuperset(x.kinds)],
    }


def lsp_row(change: LspChange) -> tuple[str, ...]:
    states, kinds = (change.old, change.new), change.kinds
    whole = None in states

    def step(show: Callable[[LspState], str]) -> str:
        return " to ".join(dict.fromkeys(show(state) for state in states if state))

    share = step(lambda lsp: f"{lsp.share:.1%}")
    if "re-weighted" in kinds and " to " not in share:
        share = f"{share}, weight {step(lambda lsp: str(lsp.weight))}"
    booked = step(lambda lsp: format_rate(lsp.bandwidth_bps))
    if "reservation" in kinds and " to " not in booked:
        booked = step(lambda lsp: f"{lsp.bandwidth_bps:,}")
    moves, protects = whole or "moved" in kinds, whole or any("secondary" in k for k in kinds)
    return (
        step(lambda lsp: lsp.name + f" (id {lsp.tunnel_id})" * ("renamed" in kinds)),
        ", ".join(kind for kind in kinds if kind not in _IN_PLACE),  # those show in their cells
        format_rate(change.rate_bps),
        share * (whole or "re-weighted" in kinds),
        booked * (whole or "reservation" in kinds),
        *(" > ".join(state.hops) if state and moves else "" for state in states),
        *(" > ".join(state.secondary) if state and protects else "" for state in states),
    )

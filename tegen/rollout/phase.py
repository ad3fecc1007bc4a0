"""One step of a rollout."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Phase:
    """Its routers may be changed in any order; all must be done before the next phase."""

    name: str  # lower case with hyphens: part of a folder name
    purpose: str
    # Text by file name, named like the router's configs.
    scripts: dict[str, str]
    # By platform, the show commands and what each must show.
    checks: dict[str, tuple[tuple[str, str], ...]]
    # The predicted bit/s by arc id once the phase is done.
    loads: dict[str, float]
    # A bound on each arc's load from the phase's start to its end, for any order of its routers,
    # and after every line where lines apply at once. None if there is no such bound.
    worst_loads: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()
    # Leads from this phase's end back to its start, on any of its routers and in any order. It
    # has no script for a router on which the lines stay.
    undo: "Phase | None" = None
    # Work that is the operator's, with its values. A phase that has any has no scripts.
    tasks: tuple[str, ...] = ()
    # How many of tegen's LSPs each head end has once the phase is done.
    lsp_counts: dict[str, int] = field(default_factory=dict)
    # How long the routers need after the last script, before the checks mean anything.
    wait_seconds: int = 0
    # Traffic that the plans steer follows one set of metrics, such as the base ones, at its end.
    levelled: bool = False
    # A mode's phase that needs the new base metrics, and so follows the underlay's phases.
    after_underlay: bool = False
    before_underlay: bool = False
    # It can reset BGP sessions, so each router is done and checked before the next.
    in_turn: bool = False

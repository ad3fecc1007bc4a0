"""Reads the files in which platform folders held rules and checks before platform.yaml did.

No built-in platform has them. Where a user's folder does, each replaces its part of platform.yaml.
"""

from dataclasses import dataclass, field, replace
from typing import get_args

from pydantic import ConfigDict, TypeAdapter

from tegen.model.change_rules import ChangeRules, RsvpEvent, RsvpSubject, TunnelIdentity
from tegen.model.platform import Platform
from tegen.platforms.definition import read_mapping, validated
from tegen.rollout.change import Change, Context


@dataclass(frozen=True, slots=True, kw_only=True)
class _RsvpFile:
    identity: TunnelIdentity
    delays_weights: bool = False
    checks: dict[RsvpSubject, dict[str, str]]
    warnings: dict[RsvpEvent, str] = field(default_factory=dict)


def with_rsvp_file(change: Change, platform: Platform) -> Platform:
    """Returns the platform with the rules, checks and warnings of its `change/rsvp.yaml`."""
    file = change.platforms.find(f"{platform.name}/change/rsvp.yaml")
    if file is None:
        return platform
    schema = TypeAdapter(list[_RsvpFile], config=ConfigDict(extra="forbid"))
    fix = "correct it, or state the same in platform.yaml as a built-in platform does"
    own = validated(schema, read_mapping(file, fix), file, fix)
    changes = replace(
        platform.changes, tunnel_identity=own.identity, delays_weights=own.delays_weights
    )
    checks = {subject: own.checks.get(subject, {}) for subject in get_args(RsvpSubject)}
    return replace(
        platform, changes=changes, checks=platform.checks | checks, change_warnings=own.warnings
    )


def mt_checks_and_warnings(
    change: Change, platform: Platform, steps: tuple[str, ...], classifying: bool
) -> tuple[tuple[tuple[str, str], ...] | None, list[str] | None]:
    """Returns what `mt-checks.j2` and `mt-warnings.j2` say of a phase; None for an absent file."""
    context: Context = {"steps": steps, "classifying": classifying}
    checks, warnings = (
        change.renderer.render(platform.name, feature, context).splitlines()
        if change.has_template(platform.name, feature)
        else None
        for feature in ("change/mt-checks", "change/mt-warnings")
    )
    rows = (line.partition(" => ") for line in checks or ())
    return None if checks is None else tuple((run, shows) for run, _, shows in rows), warnings


def stops_isis_first(change: Change, platform: Platform) -> bool:
    """Tells the rule from the templates, for a platform that states no rules."""
    unstated = platform.changes == ChangeRules()
    return unstated and change.has_template(platform.name, "change/mt-stop.frr.conf")

"""Holds a build against the routers' present configs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from tegen.model.plan import Plan
from tegen.model.preflight_rules import Service
from tegen.preflight.bgp import check_bgp
from tegen.preflight.clashes import check_clashes
from tegen.preflight.earlier import EarlierBuilds
from tegen.preflight.findings import Preflight, PreflightFinding
from tegen.preflight.forwarding import report_saved_lines, report_the_rest, verify_loaded
from tegen.preflight.hazards import check_hazards
from tegen.preflight.lines import Lines
from tegen.preflight.ownership import Objects, sort_objects
from tegen.preflight.saved import SavedRouter, read_saved
from tegen.preflight.services import check_idle_services, check_services
from tegen.preflight.tunnels import check_tunnels
from tegen.preflight.underlay import Underlay, check_adjacencies
from tegen.preflight.values import check_values, replaced_by_build
from tegen.reading.configs.statement import Statement
from tegen.render.build import Build
from tegen.verify.accept import Patterns

# No reading of a line makes these harmless.
_NEVER_ACCEPTED = ("underlay", "metric", "service", "in-use", "clash", "bgp")


def preflight(
    build: Build, folder: Path, patterns: Patterns, deployed: Build | None = None
) -> Preflight:
    """`deployed` is the build that the routers run now, if there is one and it is at hand."""
    routers, findings = read_saved(build, folder)
    checks = _Checks(build, routers, patterns, deployed)
    check_adjacencies(routers)
    if build.plan.settings.steers_bgp:
        check_bgp(build, routers)
    for router in routers:
        checks.run(router)
    if build.plan.settings.by_paths and not findings:
        check_idle_services(build.plan.settings, routers, checks.services)
    if not (findings or any(router.findings for router in routers)):
        checks.report_unexplained(routers)
    for router in routers:
        findings += sorted(dict.fromkeys(router.findings), key=lambda found: found.line or 0)
    warnings = [f"the pattern '{pattern}' accepts no line" for pattern in patterns.unused]
    warnings += [f"{r.router.name}: {text}" for r in routers for text in r.warnings]
    checked = () if findings else _checked(build.plan, routers, bool(checks.accepted))
    return Preflight(tuple(findings), tuple(checks.accepted), tuple(warnings), checked)


class _Checks:
    """Runs on one router at a time, so that only its trees are in memory."""

    def __init__(
        self,
        build: Build,
        routers: Sequence[SavedRouter],
        patterns: Patterns,
        deployed: Build | None,
    ) -> None:
        self._build, self._patterns = build, patterns
        self.verified, self._accepted_by_verify = verify_loaded(build, routers, patterns)
        self.earlier = EarlierBuilds(build, routers, deployed)
        self.services: set[Service] = set()
        self.accepted: list[PreflightFinding] = []
        self._widths: dict[str, int] = {}
        for (source, _), count in Counter((p.source, p.target) for p in build.plan.lsps).items():
            self._widths[source] = max(count, self._widths.get(source, 0))

    def run(self, router: SavedRouter) -> None:
        lines = Lines(router, self._build.files[router.built_file])
        objects = sort_objects(router, lines.saved, lines.built)
        check_clashes(router, lines, objects)
        self._check_inventory_and_values(router, lines)
        check_hazards(router, lines, self._widths.get(router.router.name, 0))
        if router.te:
            self.services |= check_services(self._build.plan.settings, router, lines.listing)
            check_tunnels(router, router.te)
        verified = self.verified[router.built_file]
        report_saved_lines(router, verified, lambda n: self._is_tegens(router, lines, objects, n))
        if self._patterns and router.findings:
            self._accept(router)

    def report_unexplained(self, routers: Sequence[SavedRouter]) -> None:
        """An accepted line or an earlier build would explain a fault in the build's own lines."""
        values_only = all(finding.kind in ("replaced", "limit") for finding in self.accepted)
        if values_only and any(self.verified.values()) and not self.earlier.are_present:
            for router in routers:
                report_the_rest(router, self.verified[router.built_file])

    def _check_inventory_and_values(self, router: SavedRouter, lines: Lines) -> None:
        replaced, config = replaced_by_build(lines), router.config
        own_metrics = self.earlier.wrote_underlay(router, lines.saved, lines.built)
        underlay = Underlay(router, lines.listing, {value.line for value in replaced})
        underlay.check(metrics=not own_metrics)
        settled = {finding.line for finding in router.findings}
        for port in config.interfaces.values():
            settled |= {at.line for at in (port.up, port.metric if own_metrics else None) if at}
        rest = (value for value in replaced if value.line not in settled)
        check_values(router, rest, lambda path: self.earlier.wrote(router, path))

    def _is_tegens(self, router: SavedRouter, lines: Lines, objects: Objects, line: int) -> bool:
        """Whether the line is tegen's, or in a stanza that is already reported as in use."""
        for path in lines.paths.get(line, ())[-1:]:
            if lines.saved.find(path) and objects.passes_for_tegens(path, lines.built):
                return True
            return not lines.built.holds(path) and self.earlier.wrote(router, path)
        return False

    def _accept(self, router: SavedRouter) -> None:
        statements: defaultdict[int | None, list[Statement]] = defaultdict(list)
        for statement in router.config.statements:
            statements[statement.line].append(statement)
        raw, findings, router.findings = router.text.split("\n"), router.findings, []
        for finding in findings:
            line = finding.line if finding.kind not in _NEVER_ACCEPTED else None
            accepted = line and (
                (router.built_file, line) in self._accepted_by_verify
                or any(self._patterns.accepts(each, raw[line - 1]) for each in statements[line])
            )
            (self.accepted if accepted else router.findings).append(finding)


def _checked(plan: Plan, routers: Sequence[SavedRouter], accepted: bool) -> tuple[str, ...]:
    network, others = plan.network, ", beyond those accepted" * accepted
    what = "ports, addresses" if all(r.config.sets_addresses for r in routers) else "ports"
    inventory = f"the {what} and IS-IS of {len(network.links)} links are the inventory's"
    if network.underlay:
        inventory = f"the {what} and IS-IS that are in place agree with the build's underlay"
    services = ["te.ldp and te.multicast agree with the LDP and PIM that run"]
    bgp = [f"iBGP runs in AS {plan.settings.asn} as the steering of its routes needs{others}"]
    return (
        inventory,
        *(bgp if plan.settings.steers_bgp else []),
        *(services if plan.settings.by_paths else []),
        "the build's numbers and names are free, or tegen's own",
        f"no line of yours is known to clash with the build or to move its traffic{others}",
        f"the build replaces no value of yours{others}",
    )

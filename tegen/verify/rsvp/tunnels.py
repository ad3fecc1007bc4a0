"""One head end's tunnels: what each does, and whether that is what the plan says."""

from collections.abc import Sequence
from dataclasses import dataclass

from tegen.model.plan import Lsp, Plan
from tegen.model.settings import WEAKEST_PRIORITY
from tegen.reading.configs.statement import Words
from tegen.verify.operator.judge import judge_lines
from tegen.verify.operator.roles import Roles
from tegen.verify.operator.table import Section
from tegen.verify.readback import OWNED_PREFIX, At
from tegen.verify.rsvp.links import require
from tegen.verify.rsvp.paths import Walk, Walker
from tegen.verify.rsvp.readback import ExplicitPath, TeConfig, Tunnel


@dataclass(slots=True)
class ActiveTunnel:
    """A tunnel that is up. `arcs` is None, and `weight` 0, where the text does not fix them."""

    target: str
    autoroute: bool
    arcs: tuple[str, ...] | None = None
    weight: int = 0
    bandwidth_bps: int = 0


class HeadEnd:
    """Holds one router's tunnels against its planned LSPs."""

    def __init__(self, plan: Plan, te: TeConfig, walker: Walker) -> None:
        self._plan, self._te, self._dialect, self._walker = plan, te, te.dialect, walker
        self._config = te.config
        self._report = te.config.report

    def _key(self, lsp: Lsp) -> str:
        return lsp.name if self._dialect.max_tunnel_id is None else str(lsp.tunnel_id)

    def by_tail(self, lsps: Sequence[Lsp]) -> dict[str, list[Tunnel]]:
        """Groups the planned tunnels that the text has."""
        groups: dict[str, list[Tunnel]] = {}
        for lsp in lsps:
            if tunnel := self._te.tunnels.get(self._key(lsp)):
                groups.setdefault(lsp.target, []).append(tunnel)
        return groups

    def judge_lines(self, lsps: Sequence[Lsp], table: Sequence[Section]) -> None:
        """Judges the operator's lines, and leaves as a tunnel's `unknown` those that matter."""
        tunnels, planned = self._te.tunnels, set(map(self._key, lsps))
        own = [each.name for key, each in tunnels.items() if key in planned or _is_marked(each)]
        self._config.unread += [line for tunnel in tunnels.values() for line in tunnel.unknown]
        roles = Roles(self._config, own, len(tunnels))
        objected = judge_lines(self._config, table, "rsvp", roles, head_end=bool(lsps))
        for tunnel in tunnels.values():
            tunnel.unknown = [line for line in tunnel.unknown if line in objected]

    def active_tunnels(self, lsps: Sequence[Lsp]) -> list[ActiveTunnel]:
        """Checks every tunnel, and returns those that are up and matter to the plan's pairs."""
        planned = {self._key(lsp): lsp for lsp in lsps}
        for key, lsp in planned.items():
            if key not in self._te.tunnels:
                name = lsp.name if key == lsp.name else f"{key} ({lsp.name})"
                self._report("missing", f"tunnel {name} to {lsp.target} is missing")
        for name, path in self._te.paths.items():
            if name.startswith(OWNED_PREFIX):
                self._check_name(name, path.line)
                for statement in path.unknown:
                    self._config.not_understood(statement)
        targets = {lsp.target for lsp in lsps}
        found = (
            self._check_own(key, tunnel, planned.get(key))
            if key in planned or _is_marked(tunnel)
            else self._check_foreign(tunnel, targets)
            for key, tunnel in self._te.tunnels.items()
        )
        return [active for active in found if active]

    def _is_up(self, item: Tunnel | ExplicitPath) -> bool:
        return item.up.value if item.up else self._dialect.up_by_default

    def _has_autoroute(self, tunnel: Tunnel) -> bool:
        return tunnel.autoroute.value if tunnel.autoroute else self._dialect.autoroute_by_default

    def _target(self, tunnel: Tunnel) -> str | None:
        return self._walker.router_at.get(tunnel.destination.value) if tunnel.destination else None

    def _check_foreign(self, tunnel: Tunnel, targets: set[str]) -> ActiveTunnel | None:
        target = self._target(tunnel)
        if not (target and targets and self._is_up(tunnel) and self._te.draws_traffic(tunnel)):
            return None
        if self._is_declared(target):
            return None
        drawn = "would share the traffic to" if target in targets else "can draw traffic behind"
        message = f"{tunnel.name} is not in the plan, and {drawn} {target}"
        first = (each for each in self._config.statements if each.line == tunnel.line)
        if any(self._config.accept(each, "tunnel", message) for each in first):
            return None
        self._report("tunnel", message, tunnel.line)
        return ActiveTunnel(target, autoroute=True)

    def _is_declared(self, target: str) -> bool:
        """Whether `foreign` has this tunnel, and no other untunnelled pair can enter it."""
        network, name = self._plan.network, self._config.router.name
        loose = {tail for head_end, tail in network.untunnelled if head_end == name}
        return target in loose <= {each.target for each in network.foreign if each.source == name}

    def _check_own(self, key: str, tunnel: Tunnel, lsp: Lsp | None) -> ActiveTunnel | None:
        if lsp is None:
            self._report("tunnel", f"{tunnel.name} is left over: the plan lacks it", tunnel.line)
        self._check_references(tunnel)
        if not self._is_up(tunnel):
            if lsp:
                self._report("tunnel", f"{tunnel.name} is not enabled", _line(tunnel.up, tunnel))
            return None
        self._check_identity(key, tunnel)
        needed = self._dialect.tunnel
        complete = require(self._config, tunnel.flags, needed, tunnel.name, tunnel.line)
        walk, target = self._primary(tunnel), self._target(tunnel)
        active = ActiveTunnel(target or "", self._has_autoroute(tunnel))
        active.bandwidth_bps, active.weight = self._bandwidth_and_weight(tunnel)
        if walk and self._arrives(tunnel, walk, target) and complete and not tunnel.unknown:
            active.arcs = walk.arcs
        if lsp:
            self._compare_route(tunnel, lsp, walk)
            self._compare_bandwidth_and_weight(tunnel, lsp, active)
            self._compare_options(tunnel)
            self._compare_fallbacks(tunnel, lsp)
        return active

    def _check_name(self, name: str, line: int) -> None:
        if len(name) > self._dialect.max_name:
            self._report("range", f"{name} is over {self._dialect.max_name} characters", line)

    def _check_identity(self, key: str, tunnel: Tunnel) -> None:
        if self._dialect.max_tunnel_id is None:
            self._check_name(key, tunnel.line)
            return
        text, line = tunnel.number or (key, tunnel.line)
        self._config.number(text, "the tunnel id", 1, self._dialect.max_tunnel_id, line)
        if text != key:
            self._report("tunnel", f"{tunnel.name} signals id {text}, not {key}", line)

    def _check_references(self, tunnel: Tunnel) -> None:
        for name, line in tunnel.options.values():
            if name and name not in self._te.paths:
                self._report("reference", f"path {name} of {tunnel.name} is not defined", line)
        source = tunnel.source
        if source and not (self._te.is_loopback(source.value) or self._config.find(source.value)):
            self._report("reference", f"interface {source.value} is not defined", source.line)

    def _primary(self, tunnel: Tunnel) -> Walk | None:
        name, line = tunnel.options[min(tunnel.options)] if tunnel.options else ("", tunnel.line)
        path = self._te.paths.get(name)
        if name and path is None:
            return None
        if path is None or not path.hops:
            self._report("path", f"{tunnel.name} does not start on explicit hops", line)
            return None
        return self._follow(name, path)

    def _follow(self, name: str, path: ExplicitPath) -> Walk | None:
        walk = self._walker.walk(self._config, name, path)
        if not self._is_up(path):
            self._report("path", f"path {name} is not enabled", _line(path.up, path))
            return None
        return walk

    def _arrives(self, tunnel: Tunnel, walk: Walk, target: str | None) -> bool:
        if tunnel.destination and walk.end != target:
            goal = target or tunnel.destination.value
            message = f"the path of {tunnel.name} ends at {walk.end}, not at its destination {goal}"
            self._report("path", message, walk.lines[-1])
        return walk.end == target

    def _bandwidth_and_weight(self, tunnel: Tunnel) -> tuple[int, int]:
        dialect, number, bandwidth, weight = self._dialect, self._config.number, 0, 0
        if tunnel.bandwidth:
            text, line = tunnel.bandwidth
            bandwidth = number(text, "the bandwidth", 0, dialect.max_bandwidth, line).value
        if dialect.max_weight is None:
            weight = bandwidth
        elif tunnel.weight:
            text, line = tunnel.weight
            weight = number(text, "the weight", 1, dialect.max_weight, line).value
        return bandwidth * dialect.unit_bps, weight

    def _compare_route(self, tunnel: Tunnel, lsp: Lsp, walk: Walk | None) -> None:
        loopback = self._plan.network.router_by_name[lsp.target].loopback
        if not tunnel.destination or tunnel.destination.value != loopback:
            message = f"{tunnel.name} does not go to {loopback} ({lsp.target})"
            self._report("tunnel", message, _line(tunnel.destination, tunnel))
        self._compare_hops(tunnel.name, walk, lsp.arcs)

    def _compare_hops(self, subject: str, walk: Walk | None, planned: tuple[str, ...]) -> None:
        if walk and walk.arcs != planned:
            hops = zip(walk.lines, walk.arcs, planned, strict=False)
            line = next((line for line, found, arc in hops if found != arc), walk.lines[-1])
            message = f"{subject} takes {' '.join(walk.arcs)}; the plan has {' '.join(planned)}"
            self._report("path", message, line)

    def _compare_bandwidth_and_weight(self, tunnel: Tunnel, lsp: Lsp, active: ActiveTunnel) -> None:
        if (bps := active.bandwidth_bps) != lsp.bandwidth_bps:
            message = f"{tunnel.name} reserves {bps} bit/s; the plan has {lsp.bandwidth_bps}"
            self._report("reservation", message, _line(tunnel.bandwidth, tunnel))
        if self._dialect.max_weight and active.weight != lsp.weight:
            found = f"weight {active.weight}" if tunnel.weight else "no weight"
            message = f"{tunnel.name} has {found}; the plan has {lsp.weight}"
            self._report("weight", message, _line(tunnel.weight, tunnel))
        elif not active.weight:
            message = f"{tunnel.name} has no bandwidth, which is its weight"
            self._report("weight", message, _line(tunnel.bandwidth, tunnel))

    def _compare_options(self, tunnel: Tunnel) -> None:
        name, dialect = tunnel.name, self._dialect
        if not self._has_autoroute(tunnel):
            message = f"no traffic is routed into {name}: it is not an IGP shortcut"
            self._report("tunnel", message, _line(tunnel.autoroute, tunnel))
        priority = tunnel.priority.value if tunnel.priority else dialect.default_priority
        planned: Words = (str(self._plan.settings.priority),) * 2
        unset = self._plan.settings.priority == WEAKEST_PRIORITY
        if self._te.first_format and unset and priority != planned:
            planned = dialect.priority_in_format_1
        if priority != planned:
            found, wanted = " ".join(priority), " ".join(planned)
            message = f"{name} has priority {found}, not {wanted}"
            self._report("tunnel", message, _line(tunnel.priority, tunnel))
        protected = bool(tunnel.protected and tunnel.protected.value)
        if protected != self._plan.settings.fast_reroute:
            message = f"{name} {'has' if protected else 'lacks'} fast reroute, unlike the plan"
            self._report("tunnel", message, _line(tunnel.protected, tunnel))

    def _compare_fallbacks(self, tunnel: Tunnel, lsp: Lsp) -> None:
        later = [option for _, option in sorted(tunnel.options.items())[1:]]
        if lsp.secondary:
            if taken := self._secondary(tunnel, lsp, later):
                later.remove(taken)
        else:
            for flag in filter(None, map(tunnel.flags.get, self._dialect.secondary)):
                message = f"{tunnel.name} has a standby path, unlike the plan"
                self._report("tunnel", message, flag.line)
        self._check_dynamic(tunnel, later)

    def _secondary(self, tunnel: Tunnel, lsp: Lsp, later: list[At[str]]) -> At[str] | None:
        """Holds the first `later` option that has hops against the plan, and returns it."""
        paths = self._te.paths
        option = next((o for o in later if o.value in paths and paths[o.value].hops), None)
        if option is None:
            self._report("missing", f"{tunnel.name} has no explicit secondary path", tunnel.line)
            return None
        if option is not later[0]:
            message = f"{tunnel.name} tries a dynamic path before its secondary {option.value}"
            self._report("tunnel", message, option.line)
        subject = f"the secondary of {tunnel.name}"
        require(self._config, tunnel.flags, self._dialect.secondary, subject, option.line)
        self._compare_hops(subject, self._follow(option.value, paths[option.value]), lsp.secondary)
        return option

    def _check_dynamic(self, tunnel: Tunnel, later: list[At[str]]) -> None:
        if not later:
            self._report("tunnel", f"{tunnel.name} has no dynamic fallback", tunnel.line)
        for name, line in later:
            path = self._te.paths.get(name)
            if path and path.hops:
                message = f"{tunnel.name} falls back to the hops of {name}, not to a dynamic path"
                self._report("tunnel", message, line)
            elif path and not self._is_up(path):
                self._report("path", f"path {name} is not enabled", _line(path.up, path))


def _is_marked(tunnel: Tunnel) -> bool:
    names = (tunnel.name, tunnel.label, *(option.value for option in tunnel.options.values()))
    return any(name.startswith(OWNED_PREFIX) for name in names)


def _line(value: At[object] | None, stanza: Tunnel | ExplicitPath) -> int:
    return value.line if value else stanza.line

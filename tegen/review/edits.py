"""Settings, routers, links and metrics that differ."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import zip_longest

from tegen.model.flowhash import FlowHash
from tegen.model.network import Link, Router
from tegen.model.plan import Plan
from tegen.review.result import Edit, MetricChange, Value
from tegen.review.sides import Sides

# The most important first.
_KINDS = (
    "removed",
    "added",
    "drained",
    "undrained",
    "renumbered",
    "re-sized",
    "renamed",
    "changed",
    "relabelled",
)
_KIND_BY_FIELD = {
    **dict.fromkeys(("loopback", "net", "address", "interface", "prefix_length"), "renumbered"),
    **dict.fromkeys(("label", "description", "latitude", "longitude"), "relabelled"),
    "capacity_bps": "re-sized",
}
Values = Mapping[str, Value]


def setting_edits(sides: Sides) -> tuple[Edit, ...]:
    if not sides.both_deployed:
        return ()
    old, new = _settings(sides.old), _settings(sides.new)
    edits = [Edit(key, "changed", key, old[key], new[key]) for key in new if old[key] != new[key]]
    networks = sides.old.network, sides.new.network
    for key, (before, now) in (
        ("pairs", [list(map(str, each.pair_rules)) for each in networks]),
        ("foreign", [list(map(str, each.foreign)) for each in networks]),
    ):
        edits += (Edit(key, "changed", key, x, None) for x in before if x not in now)
        edits += (Edit(key, "changed", key, None, x) for x in now if x not in before)
    return tuple(edits)


def router_edits(sides: Sides) -> tuple[Edit, ...]:
    old, new = sides.old.network.router_by_name, sides.new.network.router_by_name
    edits = [Edit(name, "removed") for name in old if name not in new]
    for name, router in new.items():
        if name in old:
            edits += _edits(name, _router(old[name]), _router(router))
        else:
            edits.append(Edit(name, "added"))
    edits += (Edit(now, "renamed", "name", was, now) for was, now in sides.renames.items())
    for (name, was), now in sides.respellings.items():
        edits.append(Edit(name, "relabelled", "spelling of a port", was, now))
    return _ranked(edits)


def link_edits(sides: Sides) -> tuple[Edit, ...]:
    kept = {link.id for link in sides.successors.values()}
    edits = [
        Edit(link.id, "added", new=_ports(link))
        for link in sides.new.network.links
        if link.id not in kept
    ]
    for link in sides.old.network.links:
        if successor := sides.successors.get(link.id):
            edits += _edits(successor.id, _link(link), _link(successor))
        else:
            edits.append(Edit(link.id, "removed", old=_ports(link)))
    return _ranked(edits)


def metric_changes(sides: Sides) -> Iterator[MetricChange]:
    """Yields the changed base metrics of links that stay, then the changed topology metrics."""
    new_arcs = sides.new.network.arc_by_id
    for arc in sides.old.network.arcs:
        successor = new_arcs.get(sides.arc_names[arc.id])
        if successor and successor.base_metric != arc.base_metric:
            yield MetricChange(successor.id, None, arc.base_metric, successor.base_metric)
    olds = [
        {sides.arc_names[arc]: metric for arc, metric in stratum.metrics.items()}
        for stratum in sides.old.strata * sides.old_deployed
    ]
    news = [stratum.metrics for stratum in sides.new.strata * sides.new_deployed]
    absent: dict[str, int] = {}
    for number, (old, new) in enumerate(zip_longest(olds, news, fillvalue=absent), 1):
        for name in new_arcs:
            if old.get(name) != new.get(name):
                yield MetricChange(name, number, old.get(name), new.get(name))


def _settings(plan: Plan) -> Values:
    values = {"name": plan.network.name, "underlay": plan.network.underlay}
    values |= {"isis_level": plan.network.isis_level} | asdict(plan.settings)
    if not plan.settings.by_paths:
        values["hash_bits"] = FlowHash.of(plan.settings).bits
    values["bgp_groups"] = ", ".join(plan.settings.bgp_groups)
    values["hash_remainders"] = ":".join(map(str, plan.settings.hash_remainders)) or None
    return {key: _value(value) for key, value in values.items()}


def _value(value: object) -> Value:
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _router(router: Router) -> Values:
    values = asdict(router)
    del values["edge_interfaces"], values["prefixes"], values["exit_address"]
    values["bgp_groups"] = ", ".join(router.bgp_groups) or None
    for port in router.edge_interfaces:
        values[f"edge interface {port.name}"] = port.address or "no address"
    for prefix in router.prefixes:
        via = f" via {prefix.via}" if prefix.via else ""
        values[f"prefix {prefix.prefix}"] = prefix.interface + via
    return values


def _link(link: Link) -> Values:
    values = asdict(link)
    del values["members"]  # they show as capacity
    for end in (values.pop("a"), values.pop("b")):
        for field in ("interface", "address", "capacity_bps"):
            values[f"{field} at {end['router']}"] = end[field]
    return values


def _ports(link: Link) -> str:
    return f"{link.a.router} {link.a.interface} to {link.b.router} {link.b.interface}"


def _edits(subject: str, old: Values, new: Values) -> Iterator[Edit]:
    for field in {**old, **new}:
        if old.get(field) != new.get(field):
            kind = _KIND_BY_FIELD.get(field.partition(" ")[0], "changed")
            if field == "drained":
                kind = "drained" if new[field] else "undrained"
            yield Edit(subject, kind, field, old.get(field), new.get(field))


def _ranked(edits: list[Edit]) -> tuple[Edit, ...]:
    """Sorts edits with the most important kind first."""
    return tuple(sorted(edits, key=lambda edit: _KINDS.index(edit.kind)))

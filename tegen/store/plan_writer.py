"""Plan to plan.json, one entry a line so that a change reads well in a diff."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, fields
from functools import cache
from itertools import islice

from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_PLAN_BYTES
from tegen.model.network import CustomerPrefix, EdgeInterface, Link, Router
from tegen.model.plan import MatrixResult, Objective, Plan
from tegen.model.policy import NO_POLICY
from tegen.model.settings import Settings
from tegen.model.traffic import Traffic

# The optional fields that are written even at their default. Any other is left out while it has
# its default, so a new field changes no plan that does not use it.
_ALWAYS_WRITTEN: dict[type, str] = {
    Settings: "mode strata objective method effort hash_bits hash_offset rewrite_dscp merge_lsps "
    "fast_reroute first_tunnel_id last_tunnel_id max_stretch stretch_by tolerance "
    "reservation_threshold",
    Router: "edge edge_interfaces prefixes isis_process label latitude longitude",
    EdgeInterface: "address",
    CustomerPrefix: "via",
    Link: "prefix_length number bundle drained description delay_ms",
    Objective: "lower_bound",
}


@cache
def _omitted_values(kind: type) -> dict[str, object]:
    """Maps each field of a dataclass to the value at which it is left out, or to MISSING."""
    always = _ALWAYS_WRITTEN.get(kind, "").split()
    defaults = {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(kind)
    }
    return defaults | dict.fromkeys(always, MISSING)


def _as_dict(entry: object) -> dict[str, object]:
    kind: type = type(entry)
    omitted = _omitted_values(kind).items()
    return {name: value for name, unused in omitted if (value := getattr(entry, name)) != unused}


_encode = json.JSONEncoder(allow_nan=False, check_circular=False, default=_as_dict).encode


def plan_text(plan: Plan) -> Iterator[str]:
    """Yields the file in pieces, so that a large mesh is never one string."""
    size = 0
    for piece in _pieces(plan):
        size += len(piece)
        if size > MAX_PLAN_BYTES:
            message = f"the plan is over {MAX_PLAN_BYTES >> 30} GiB, too large to be read again"
            raise InputError(Problem(message, "lower te.strata, or have fewer edge routers"))
        yield piece


def _pieces(plan: Plan) -> Iterator[str]:
    network = plan.network
    head = {
        "format": plan.format,
        "name": network.name,
        "underlay": network.underlay,
        "settings": plan.settings,
        "objective": plan.objective,
        "shortfall": plan.shortfall,
        "max_utilisation": plan.max_utilisation,
        "base_max_utilisation": plan.base_max_utilisation,
    }
    if network.isis_level != 2:
        head["isis_level"] = network.isis_level
    if plan.traffic.origin != "given":
        head["traffic_origin"] = plan.traffic.origin
    if plan.counters:
        head["counters"] = plan.counters
    if plan.policy != NO_POLICY:
        head["policy"] = plan.policy
    tables: dict[str, Iterable[str]] = {
        "routers": map(_encode, network.routers),
        "links": map(_encode, network.links),
        "arcs": _arcs(plan),
        "strata": (json.dumps(_as_dict(s), indent=1).replace("\n", "\n  ") for s in plan.strata),
        "lsps": _rows(map(_as_dict, plan.lsps)),
        "traffic": _traffic(plan.traffic),
    }
    if network.pair_rules:
        tables["pair_rules"] = map(_encode, network.pair_rules)
    if network.foreign:
        tables["foreign"] = map(_encode, network.foreign)
    if plan.matrices:
        tables["matrices"] = map(_matrix, plan.matrices)
    if before := plan.before_drain:
        head["before_drain"] = {"drained": before.drained, "metrics": before.metrics}
        tables["lsps_before_drain"] = map(_encode, before.lsps)
    if plan.templates:
        tables["templates"] = map(_template, plan.templates.items())
    yield "{\n" + ",\n".join(f' "{key}": {_encode(value)}' for key, value in head.items())
    for key, rows in tables.items():
        yield f',\n "{key}": ['
        separator = "\n  "
        for row in rows:
            yield separator + row
            separator = ",\n  "
        yield "\n ]"
    yield "\n}\n"


def _arcs(plan: Plan) -> Iterator[str]:
    for arc in plan.network.arcs:
        yield _encode(
            {
                "id": arc.id,
                "source": arc.source,
                "target": arc.target,
                "source_address": arc.near.address,
                "target_address": arc.far.address,
                "capacity_bps": arc.capacity_bps,
                "load_bps": plan.loads[arc.id],
                "base_metric": arc.base_metric,
                "base_load_bps": plan.base_loads[arc.id],
            }
        )


def _matrix(matrix: MatrixResult) -> str:
    figures = {
        "name": matrix.name,
        "max_utilisation": matrix.max_utilisation,
        "base_max_utilisation": matrix.base_max_utilisation,
        "objective": matrix.objective,
    }
    if matrix.traffic.origin != "given":
        figures["traffic_origin"] = matrix.traffic.origin
    rows = ",".join(f"\n   {row}" for row in _traffic(matrix.traffic))
    return f'{_encode(figures)[:-1]}, "traffic": [{rows}\n  ]}}'


def _template(file: tuple[str, str]) -> str:
    entry = {"name": file[0], "lines": file[1].split("\n")}
    return json.dumps(entry, indent=1).replace("\n", "\n  ")


def _traffic(traffic: Traffic) -> Iterator[str]:
    demands = traffic.demands.items()
    return _rows({"source": a, "target": b, "rate_bps": float(rate)} for (a, b), rate in demands)


def _rows(entries: Iterable[dict[str, object]]) -> Iterator[str]:
    """Encodes many flat entries of one kind at a time, since starting the encoder is slow."""
    rest = iter(entries)
    while batch := list(islice(rest, 1000)):
        start = f'{{"{next(iter(batch[0]))}": '
        yield from _encode(batch)[1:-1].replace(f", {start}", f"\n{start}").split("\n")

"""plan.json to a Plan. The file may have been edited or damaged, so nothing is taken on trust."""

import json
import stat
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import from_json

from tegen.model.counters import CounterBasis
from tegen.model.errors import InputError, Problem
from tegen.model.foreign import ForeignLoad
from tegen.model.limits import MAX_PLAN_BYTES
from tegen.model.network import Link, Network, Router
from tegen.model.pair_rules import PairRule
from tegen.model.plan import (
    FORMAT,
    BeforeDrain,
    Lsp,
    MatrixResult,
    Objective,
    Plan,
    Shortfall,
    Stratum,
)
from tegen.model.policy import NO_POLICY, Policy
from tegen.model.settings import Settings
from tegen.model.traffic import Origin, Traffic
from tegen.reading.text import decode, read_bytes
from tegen.store.build_folder import PLAN_FILE
from tegen.store.journal import recover
from tegen.store.plan_checks import faults

_FIX = "restore the file from version control, or make it again with `tegen plan`"
_MAX_PROBLEMS = 20


@dataclass(slots=True)
class _ArcLoad:
    id: str
    load_bps: float
    base_load_bps: float


@dataclass(slots=True)
class _Demand:
    source: str
    target: str
    rate_bps: float


@dataclass(slots=True)
class _Matrix:
    name: str
    max_utilisation: float
    base_max_utilisation: float
    objective: Objective
    traffic: list[_Demand]
    traffic_origin: Origin = "given"


@dataclass(slots=True)
class _Template:
    name: str
    lines: list[str]


@dataclass(slots=True)
class _BeforeDrain:
    drained: tuple[str, ...]
    metrics: tuple[dict[str, int], ...]


@dataclass(slots=True)
class _Document:
    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    format: int
    name: str
    underlay: bool
    settings: Settings
    objective: Objective
    routers: tuple[Router, ...]
    links: tuple[Link, ...]
    arcs: list[_ArcLoad]
    strata: tuple[Stratum, ...]
    lsps: tuple[Lsp, ...]
    traffic: list[_Demand]
    traffic_origin: Origin = "given"
    isis_level: int = 2
    pair_rules: tuple[PairRule, ...] = ()
    foreign: tuple[ForeignLoad, ...] = ()
    shortfall: Shortfall | None = None
    policy: Policy = NO_POLICY
    matrices: tuple[_Matrix, ...] = ()
    templates: tuple[_Template, ...] = ()
    counters: CounterBasis | None = None
    before_drain: _BeforeDrain | None = None
    lsps_before_drain: tuple[Lsp, ...] = ()


@cache
def _adapter() -> TypeAdapter[_Document]:
    return TypeAdapter(_Document)


def read_plan(path: Path) -> Plan:
    """Reads a plan.json, or the one in a build folder."""
    file = path / PLAN_FILE if path.is_dir() else path
    if not file.exists():
        _recover(file.parent)
    try:
        document = _adapter().validate_python(_read_json(file))
    except ValidationError as error:
        raise InputError(
            Problem(fault["msg"], _FIX, str(file), key=".".join(map(str, fault["loc"])))
            for fault in error.errors(include_input=False)[:_MAX_PROBLEMS]
        ) from None
    before, earlier = document.before_drain, document.lsps_before_drain
    plan = Plan(
        network=Network(
            document.name,
            document.routers,
            document.links,
            document.underlay,
            document.isis_level,
            document.pair_rules,
            document.foreign,
        ),
        traffic=_traffic(document),
        settings=document.settings,
        strata=document.strata,
        lsps=document.lsps,
        loads={arc.id: arc.load_bps for arc in document.arcs},
        base_loads={arc.id: arc.base_load_bps for arc in document.arcs},
        objective=document.objective,
        shortfall=document.shortfall,
        policy=document.policy,
        matrices=tuple(map(_matrix, document.matrices)),
        templates={file.name: "\n".join(file.lines) for file in document.templates},
        format=document.format,
        counters=document.counters,
        before_drain=BeforeDrain(before.drained, earlier, before.metrics) if before else None,
    )
    found = list(islice(faults(plan), _MAX_PROBLEMS))
    if len(plan.traffic.demands) < len(document.traffic):
        found.append(("traffic", "lists a pair of routers twice"))
    for i, (matrix, written) in enumerate(zip(plan.matrices, document.matrices, strict=True)):
        if len(matrix.traffic.demands) < len(written.traffic):
            found.append((f"matrices.{i}.traffic", "lists a pair of routers twice"))
    if len(plan.loads) < len(document.arcs):
        found.append(("arcs", "lists an arc twice"))
    if found:
        raise InputError(Problem(message, _FIX, str(file), key=key) for key, message in found)
    return plan


def _recover(folder: Path) -> None:
    try:
        recover(folder)
    except OSError as error:
        message = f"was left half written, and cannot be restored: {error.strerror}"
        raise InputError(Problem(message, "build it again", str(folder))) from None


def _traffic(owner: _Document | _Matrix) -> Traffic:
    demands = {(row.source, row.target): row.rate_bps for row in owner.traffic}
    return Traffic(demands, owner.traffic_origin)


def _matrix(entry: _Matrix) -> MatrixResult:
    peaks = entry.max_utilisation, entry.base_max_utilisation
    return MatrixResult(entry.name, _traffic(entry), *peaks, entry.objective)


def _read_bytes(file: Path) -> bytes:
    """Reads a file or a pipe, as in `--from <(git show main:plan.json)`."""
    if not stat.S_ISFIFO(file.stat().st_mode):
        return read_bytes(file, MAX_PLAN_BYTES)
    raw = bytearray()
    with file.open("rb") as pipe:
        while piece := pipe.read(2**20):
            raw += piece
            if len(raw) > MAX_PLAN_BYTES:
                raise InputError(Problem(f"is over {MAX_PLAN_BYTES >> 30} GiB", _FIX, str(file)))
    return bytes(raw)


def _parsed(text: str) -> Any:
    """A mesh repeats its names, which pydantic's parser shares. Python's says where a fault is."""
    try:
        return from_json(text)
    except (ValueError, TypeError):
        return json.loads(text)


def _read_json(file: Path) -> dict[str, Any]:
    try:
        data = _parsed(decode(_read_bytes(file), str(file)))
    except OSError as error:
        fix = "name a plan.json, or a folder that `tegen build` wrote"
        raise InputError(Problem(f"cannot be read: {error.strerror}", fix, str(file))) from None
    except json.JSONDecodeError as error:
        message = f"is not valid JSON: {error.msg}"
        raise InputError(Problem(message, _FIX, str(file), error.lineno)) from None
    except (ValueError, RecursionError):
        raise InputError(Problem("is not valid JSON", _FIX, str(file))) from None
    version = data.get("format") if isinstance(data, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(Problem("is not a tegen plan: it has no format number", _FIX, str(file)))
    if version > FORMAT:
        message = f"has format {version}, and this tegen reads up to format {FORMAT}"
        raise InputError(Problem(message, "upgrade tegen: a newer one wrote it", str(file)))
    return dict(data)

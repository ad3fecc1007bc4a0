"""Holds a YAML tree against the schema, and keeps all of it that is sound."""

from difflib import get_close_matches
from itertools import islice
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from tegen.inventory.schema import Document, RouterEntry, TableEntry, TrafficEntry
from tegen.inventory.size import check_size
from tegen.model.bad_value import BadValueError, shown
from tegen.model.errors import suggest
from tegen.reading.findings import KeyPath, Place
from tegen.reading.yaml_tree import Tree

_COLLECTIONS: dict[type, str] = {dict: "a mapping", list: "a list"}
_MAPPING = "is not a mapping", "write keys and values, such as {key: value}"
# By the first word of pydantic's error type.
_FAULTS = {
    "model": _MAPPING,
    "dict": _MAPPING,
    "list": ("is not a list", "write [one, two], or start each entry's line with '- '"),
    "string": ("is not a single value", "put text that starts with [ or { in quotes"),
    "bool": ("is not true or false", "write true or false"),
    "int": ("is not a whole number", "write digits only"),
    "float": ("is not a number", "write a decimal number, such as 52.37"),
    "finite": ("is not a finite number", "write a decimal number, such as 52.37"),
    "greater": ("is too small", "use {ge} or more"),
    "less": ("is too large", "use {le} or less"),
}


def read_document(tree: Tree, root: Place) -> Document:
    """Reports each faulty value, and returns the document without them."""
    check_size(tree, root)
    document = None
    report = True
    while document is None:
        try:
            document = Document.model_validate(_without_refused(tree, root))
        except ValidationError as error:
            _refuse(error.errors(), root, report)
            if root.refused:
                raise root.findings.error() from None
            # Later rounds only find the entries that lost a required key in the first.
            report = False
    _check_null_keys(root)
    # A refused router keeps its name, so that its links and demands raise no more errors.
    names = tree.get("routers") if isinstance(tree, dict) else None
    if isinstance(names, dict):
        document.routers.update({n: RouterEntry() for n in names if n not in document.routers})
    return document


def _check_null_keys(root: Place) -> None:
    """Reports misspelt keys whose value is null, which the schema never sees."""
    for path, line in root.findings.nulls.items():
        place = Place(root.findings, path)
        if not place.refused and path[-1] not in (keys := _type_at(path[:-1]).model_fields):
            place.error("is not a known key", suggest(str(path[-1]), keys), line)


def _without_refused(tree: Tree, place: Place) -> Tree:
    refused = place.findings.refused
    if not refused or isinstance(tree, str):
        return tree
    if isinstance(tree, list):
        kept = (i for i in range(len(tree)) if (*place.path, i) not in refused)
        return [_without_refused(tree[i], place[i]) for i in kept]
    keys = (key for key in tree if (*place.path, key) not in refused)
    return {key: _without_refused(tree[key], place[key]) for key in keys}


def _refuse(faults: list[ErrorDetails], root: Place, report: bool) -> None:
    # Unknown keys go first: a misspelt key explains a missing one.
    faults.sort(key=lambda fault: fault["type"] != "extra_forbidden")
    places = [_locate(fault["loc"], root) for fault in faults]
    for fault, place in zip(faults, places, strict=True) if report else ():
        _report(fault, place)
    for fault, place in zip(faults, places, strict=True):
        lost_required_key = fault["type"] == "missing" or not place.written
        (place.parent if lost_required_key else place).refuse()


def _locate(location: KeyPath, place: Place) -> Place:
    """Finds a fault's place in the file, whose lists still have their refused entries."""
    for step in location:
        if isinstance(step, int) and place.incomplete:
            place = next(islice(place.kept_entries(), step, None))
        else:
            place = place[step]
    return place


def _report(fault: ErrorDetails, place: Place) -> None:
    if fault["type"] == "missing":
        place.missing("add this key")
    elif fault["type"] == "extra_forbidden":
        key, keys = str(place.path[-1]), list(_type_at(place.path[:-1]).model_fields)
        place.error("is not a known key", suggest(key, keys))
        for meant in get_close_matches(key.casefold(), keys, n=1):
            if not place.parent[meant].written:
                place.parent[meant].refuse()
    else:
        place.error(*explain(fault, place.path))


def explain(fault: ErrorDetails, path: KeyPath) -> tuple[str, str]:
    """Returns the message and the fix for a value that the schema refuses."""
    value, context = fault["input"], fault.get("ctx", {})
    if value == "":
        return "has no value", "give it one, or remove the key"
    if isinstance(error := context.get("error"), BadValueError):
        return error.message, error.fix
    found = _COLLECTIONS.get(type(value)) or shown(str(value))
    if fault["type"] == "literal_error":
        return f"{found} is not one of the choices", suggest(str(value), get_args(_type_at(path)))
    message, fix = _FAULTS.get(fault["type"].split("_")[0], ("is not valid", fault["msg"]))
    return f"{found} {message}", fix.format_map(context) if context.keys() & {"ge", "le"} else fix


def _type_at(path: KeyPath) -> Any:
    found: Any = Document
    if path and (entry := {"traffic": TrafficEntry, "counters": TableEntry}.get(str(path[0]))):
        # One entry, or a list of them.
        found, path = entry, tuple(step for step in path[1:] if isinstance(step, str))
    for step in path:
        fields = getattr(found, "model_fields", None)
        found = fields[step].annotation if fields else get_args(found)[-1]
    return found

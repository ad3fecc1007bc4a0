"""The inventory's JSON Schema, for YAML as editors parse it.

tegen reads every value as text. An editor sees a number in `area: 49.0001`, perhaps a boolean in
`a: NO`, and null in `ams:`, so the models' own schema would flag sound files.
"""

import re
from collections.abc import Iterable
from typing import Any

from tegen.inventory.schema import Document, Section, TrafficEntry
from tegen.reading.yaml_tree import ANCHOR_HOLDERS

Schema = dict[str, Any]

_NULL = {"type": "null"}


def inventory_schema(platforms: Iterable[str]) -> Schema:
    """Returns the schema in draft 7, which editors support best, without references."""
    models = Document.model_json_schema()
    schema = _for_editors(models, models.pop("$defs"))
    keys = schema["properties"]
    keys["version"] |= {"type": ["integer", "string", "null"], "enum": [1, "1", None]}
    for holder in (keys["defaults"], keys["routers"]["additionalProperties"]):
        holder["properties"]["platform"]["enum"] = [*platforms, None]
    holders = "|".join(map(re.escape, ANCHOR_HOLDERS)).replace(r"\-", "-")
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "tegen inventory",
        **schema,
        "type": "object",
        "patternProperties": {f"^({holders})": {"description": "A place to define anchors."}},
    }


def _for_editors(model: Schema, definitions: Schema) -> Schema:
    schema = _resolved(model, definitions)
    title = schema.pop("title", None)
    if schema.get("default") in (None, "", [], {}):
        schema.pop("default", None)
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            schema[key] = _for_editors(schema[key], definitions)
    if "properties" in schema:
        parts = schema["properties"].items()
        schema["properties"] = {key: _for_editors(part, definitions) for key, part in parts}
    if "anyOf" in schema:
        schema["anyOf"] = [_for_editors(choice, definitions) for choice in schema["anyOf"]]
    if "const" in schema:
        schema["enum"] = [schema.pop("const")]
    if "type" in schema:
        schema["type"] = [*_types(schema), "null"]
    if "enum" in schema:
        schema["enum"] = [*schema["enum"], None]
    sections: list[type[Section]] = [*Section.__subclasses__(), TrafficEntry]
    if short := {kind.__name__: kind.shorthand for kind in sections}.get(title):
        described = {"description": schema["description"]} if "description" in schema else {}
        return {**described, "anyOf": [schema["properties"][short], schema]}
    return schema


def _resolved(model: Schema, definitions: Schema) -> Schema:
    """Returns a copy with its reference followed, and without the choice of None."""
    schema = dict(model)
    choices = [choice for choice in schema.pop("anyOf", ()) if choice != _NULL]
    if len(choices) == 1:
        schema = choices[0] | schema
    elif choices:
        schema["anyOf"] = choices
    if reference := schema.pop("$ref", None):
        schema = definitions[reference.rpartition("/")[2]] | schema
    return schema


def _types(schema: Schema) -> list[str]:
    free_text = schema["type"] == "string" and not schema.keys() & {"enum", "pattern"}
    return ["string", "number", "boolean"] if free_text else [schema["type"]]

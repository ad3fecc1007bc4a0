"""YAML to dicts, lists and the text as typed: `NO`, `010` and `1.10` are never converted."""

from pathlib import Path
from typing import TypeAlias

import yaml

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_INVENTORY_BYTES, MAX_NESTING, MAX_YAML_VALUES
from tegen.reading.findings import Findings, KeyPath, Place
from tegen.reading.text import read_text
from tegen.reading.yaml_syntax import compose, line_of

Tree: TypeAlias = "str | list[Tree] | dict[str, Tree]"
_Pairs = dict[str, tuple[yaml.Node, yaml.Node]]

# Top-level keys that start so only hold anchors.
ANCHOR_HOLDERS = ("x-", ".")

_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")
}
_NULLS = ("~", "null", "Null", "NULL")


def read_tree(path: Path, findings: Findings) -> Tree:
    """Reads the document without its null keys. Line numbers go to `findings`."""
    return text_tree(read_text(path, findings.warnings, limit=MAX_INVENTORY_BYTES), findings)


def typed_yaml(text: str, file: str) -> object:
    """Checks the text as `read_tree` does, and parses it with YAML's numbers and booleans."""
    findings = Findings(file)
    text_tree(text, findings)
    if findings.problems:
        raise findings.error()
    documents = yaml.load_all(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return next((document for document in documents if document is not None), None)


def text_tree(text: str, findings: Findings) -> Tree:
    """Does for text what `read_tree` does for a file."""
    node = compose(text, findings.file)
    return "" if node is None else _Reader().value(node, Place(findings), 0)


def _is_null(node: yaml.Node, path: KeyPath) -> bool:
    if not isinstance(node, yaml.ScalarNode):
        return False
    names_a_router = path[:1] == ("links",) and path[2:] in (("a",), ("b",))
    bare_null = not node.style and node.value in _NULLS and not names_a_router
    return bare_null or node.tag.endswith(":null")


class _Reader:
    def __init__(self) -> None:
        self._values = 0

    def value(self, node: yaml.Node, place: Place, depth: int) -> Tree:
        self._count(node, place, depth)
        lines, path = place.findings.lines, place.path
        if node.tag not in _PLAIN_TAGS:
            fix = "write the value itself, in quotes if it starts with !"
            place.error(f"the tag {shown(node.tag)} is not supported", fix)
            place.refuse()
        if isinstance(node, yaml.SequenceNode):
            lines.update({(*path, i): line_of(item) for i, item in enumerate(node.value)})
            return [self.value(item, place[i], depth + 1) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place, depth)
        return "" if _is_null(node, path) else str(node.value)

    def _mapping(self, node: yaml.MappingNode, place: Place, depth: int) -> dict[str, Tree]:
        mapping, findings = {}, place.findings
        for name, (key, item) in self._pairs(node, place, depth).items():
            inner = place[name]
            if not place.path and name.startswith(ANCHOR_HOLDERS):
                continue
            # `ams: null` is still a router.
            if _is_null(item, inner.path) and place.path != ("routers",):
                findings.nulls[inner.path] = line_of(key)
            else:
                findings.lines[inner.path] = line_of(key)
                mapping[name] = self.value(item, inner, depth + 1)
        return mapping

    def _count(self, node: yaml.Node, place: Place, depth: int) -> None:
        """Enforces the limits, since an alias can hold itself or expand to billions of values."""
        self._values += 1 + (len(node.value) if isinstance(node, yaml.MappingNode) else 0)
        if depth > MAX_NESTING or self._values > MAX_YAML_VALUES:
            message = (
                f"expands to more than {MAX_YAML_VALUES:,} keys and values or {MAX_NESTING} levels"
            )
            fix = "look for an alias (*name) that repeats itself"
            raise InputError(Problem(message, fix, place.findings.file, line_of(node)))

    def _pairs(self, node: yaml.MappingNode, place: Place, depth: int) -> _Pairs:
        """Returns the mapping's own keys, over those that `<<` merges in."""
        own: _Pairs = {}
        for key, item in node.value:
            line = line_of(key)
            if not isinstance(key, yaml.ScalarNode):
                place.error("has a list or mapping as a key", "put the text in quotes", line)
            elif key.value in own:
                message = f"is given twice, on lines {line_of(own[key.value][0])} and {line}"
                fix = "write <<: [*one, *two]" if key.value == "<<" else "keep one, or join the two"
                place[key.value].error(message, fix, line)
                place.findings.duplicated.add(place[key.value].path)
            else:
                own[key.value] = key, item
        return self._merged(own.pop("<<")[1], place, depth + 1) | own if "<<" in own else own

    def _merged(self, node: yaml.Node, place: Place, depth: int) -> _Pairs:
        merged: _Pairs = {}
        for part in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            self._count(part, place, depth)
            if isinstance(part, yaml.MappingNode):
                for name, pair in self._pairs(part, place, depth).items():
                    merged.setdefault(name, pair)
            else:
                place.error("<< can merge only mappings", "write <<: *anchor", line_of(part))
        return merged

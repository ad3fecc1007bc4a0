"""Edits YAML text in place, so that its layout and comments stay."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from tegen.importers.writer import flow, quoted
from tegen.reading.findings import KeyPath

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_QUOTED_OR_COMMENT = re.compile(r""""(?:[^"\\\n]|\\.)*"|(?<!\w)'[^'\n]*'|(?<!\S)(#.*)""")


@dataclass(slots=True)
class _Node:
    start: int
    end: int
    text: str = ""
    flow: bool = False
    # A collection's entries by key or index, each with the node of its key if it has one.
    entries: "dict[str | int, tuple[_Node | None, _Node]] | None" = None


@dataclass(frozen=True, slots=True)
class Wanted:
    """The data to arrive at. A list that is edited by entry is a mapping from their indexes."""

    data: dict[Any, Any]
    renamed: Mapping[KeyPath, str] = field(default_factory=dict)  # keys, to their new text
    remarks: Mapping[KeyPath, str] = field(default_factory=dict)  # comments for new entries


def comments(text: str) -> list[str]:
    return [found[1].rstrip() for found in _QUOTED_OR_COMMENT.finditer(text) if found[1]]


def without_comments(text: str, stale: Collection[str]) -> str:
    lines = ((line, "".join(comments(line))) for line in text.splitlines(keepends=True))
    return "".join(
        line[: line.rindex(own)].rstrip() + "\n" * (line[0] != "#") if own in stale else line
        for line, own in lines
    )


def patched(text: str, present: Mapping[Any, Any], wanted: Wanted, ours: Collection[str]) -> str:
    """`present` is the text's data. Comments on what goes are kept, unless they are `ours`."""
    patch = _Patch(text, wanted, ours)
    patch.collection(_parse(text), present, wanted.data, ())
    pieces, done = [], 0
    for start, end, new in sorted(patch.edits, key=lambda edit: edit[:2]):
        pieces += [text[done:start], new]
        done = max(done, end)
    return "".join(pieces) + text[done:]


def _parse(text: str) -> _Node:
    events: Iterator[Any] = iter(yaml.parse(text, _LOADER))

    def read(event: Any) -> _Node:
        node = _Node(event.start_mark.index, event.end_mark.index, getattr(event, "value", ""))
        if isinstance(event, yaml.CollectionStartEvent):
            node.flow, node.entries = bool(event.flow_style), {}
            while not isinstance(inner := next(events), yaml.CollectionEndEvent):
                key = read(inner) if isinstance(event, yaml.MappingStartEvent) else None
                value = read(next(events) if key else inner)
                node.entries[key.text if key else len(node.entries)] = key, value
                node.end = value.end
            node.end = inner.end_mark.index if node.flow and inner.end_mark else node.end
        return node

    return read(next(event for event in events if isinstance(event, yaml.MappingStartEvent)))


class _Patch:
    def __init__(self, text: str, wanted: Wanted, ours: Collection[str]) -> None:
        self._text, self._wanted, self._ours = text, wanted, ours
        self.edits: list[tuple[int, int, str]] = []

    def collection(self, node: _Node, have: Any, want: Any, path: KeyPath) -> None:
        own = node.entries or {}
        kept = [key for key in own if key in want or key not in have]
        for key, (label, value) in own.items():
            inner = (*path, key)
            if label and inner in self._wanted.renamed:
                self._replace(label.start, label.end, quoted(self._wanted.renamed[inner]))
            if key not in want or have.get(key) == want[key]:
                continue
            if value.entries and isinstance(want[key], dict) and isinstance(have.get(key), dict):
                self.collection(value, have[key], want[key], inner)
            elif label:
                self._replace(label.end, value.end, f": {flow(want[key], key)}")
            else:
                self._replace(value.start, value.end, flow(want[key], key))
        # What `<<` brings in is overridden, and `null` takes it away.
        new = {k: flow(v, k) for k, v in want.items() if k not in own and have.get(k) != v}
        new |= {key: "null" for key in have if key not in own and key not in want}
        self._remove(node, kept)
        self._add(node, kept, new, path)

    def _remove(self, node: _Node, kept: list[str | int]) -> None:
        spans = {
            k: ((key or each).start, each.end) for k, (key, each) in (node.entries or {}).items()
        }
        keys, stay = list(spans), set(kept)
        last_kept = keys.index(kept[-1]) if kept else -1
        for index, (start, end) in enumerate(spans.values()):
            if keys[index] in stay:
                continue
            shares_line = isinstance(keys[index], str) and self._before(start).strip()
            if not (node.flow or shares_line):
                first = self._dash(start) if isinstance(keys[index], int) else start
                self._replace(first - len(self._before(first)), self._line_end(end), "")
            elif index < last_kept:
                self._replace(start, spans[keys[index + 1]][0], "")
            else:
                self._replace(spans[keys[index - 1]][1] if index else start, end, "")

    def _add(self, node: _Node, kept: list[str | int], new: dict[Any, str], path: KeyPath) -> None:
        entries = node.entries or {}
        items = {
            k: text if isinstance(k, int) else f"{quoted(k)}: {text}" for k, text in new.items()
        }
        if not items:
            return
        last = list(entries)[-1]
        if node.flow:
            end = entries[last][1].end
            self.edits.append((end, end, ", " * bool(kept) + ", ".join(items.values())))
            return
        # Settings go above the long sections.
        last = next(iter(entries)) if not path else last
        label, value = next(iter(entries.values()))
        indent = " " * len(self._before(label.start if label else self._dash(value.start)))
        lines = (
            f"{indent}{'' if label else '- '}{item}  {self._wanted.remarks.get((*path, key), '')}"
            for key, item in items.items()
        )
        end = self._line_end(entries[last][1].end)
        self.edits.append((end, end, "".join(f"{line.rstrip()}\n" for line in lines)))

    def _replace(self, start: int, end: int, new: str) -> None:
        before = self._before(start)
        indent = re.sub(r"(?s)[^ ].*", "", before + self._text[start:end])
        saved = [each for each in comments(self._text[start:end]) if each not in self._ours]
        above = start - len(before)
        self.edits += [(above, above, f"{indent}{comment}\n") for comment in saved]
        self.edits.append((start, end, new))

    def _before(self, index: int) -> str:
        return self._text[self._text.rfind("\n", 0, index) + 1 : index]

    def _line_end(self, index: int) -> int:
        return self._text.index("\n", index - 1) + 1

    def _dash(self, index: int) -> int:
        """Finds the `-` of the list entry that starts here."""
        while not (before := self._before(index).partition("#")[0].rstrip()).endswith("-"):
            index -= len(self._before(index)) + 1
        return index - len(self._before(index)) + len(before) - 1

"""Leaves out of a change the tunnels, paths and filters whose text alone shows it to be right."""

import re
from collections import defaultdict
from collections.abc import Sequence

from tegen.configtree.commands import Path, own_start
from tegen.configtree.rules import Rules

# A step's script and its undo.
Scripts = tuple[str, str]
# A stanza or a run of flat lines: the name of the object that it may be, its head, and its text.
_Part = tuple[str, str, str]

_STANZA_END = re.compile(r"\n(?=[^\s!#]|\Z)")
_FLAT_RUN = re.compile(r'((.*? ("?TG-\S*)).*\n?(?:\2 .*\n)*|.*\n|.+)')
_ONE_LINE = re.compile(r".*\n(( +)\S.*\n)(?: +(?:root|exit|quit)\n)?")


def without_settled(
    old: str, new: str, steps: Sequence[Scripts], rules: Rules
) -> tuple[str, str, list[Scripts]]:
    """Returns both configs and the scripts without those of tegen's objects that are settled.

    One is settled if it is alike in both configs and in no script. So is one that differs in one
    setting, if a step states just the new line and its undo just the old. A mesh has few others.
    """
    before, after = (_parts(text, rules) for text in (old, new))
    scripts = [_parts(text, rules) for step in steps for text in step]
    was, now = _by_name(before), _by_name(after)
    named = defaultdict(list)
    for number, parts in enumerate(scripts):
        for name, head, text in parts:
            named[name].append((number, head, text))
    settled: set[str] = set()
    parents: set[Path | None] = set()
    for name, own in was.items():
        if name in named:
            plain = _is_plain_edit(own, now.get(name, []), named[name], rules)
        else:
            plain = own == now.get(name)
        if plain and None not in (above := {_parent(head, rules) for _, head, _ in own}):
            if above <= parents:
                settled.add(name)
            parents |= above  # the first under each parent stays, so that the parent does
    old, new, *rest = (
        "".join([text for name, _, text in parts if name not in settled])
        for parts in (before, after, *scripts)
    )
    return old, new, list(zip(rest[::2], rest[1::2], strict=True))


def _is_plain_edit(
    old: list[_Part], new: list[_Part], scripts: list[tuple[int, str, str]], rules: Rules
) -> bool:
    """`scripts` has the parts that name the object. A step's script has an even number."""
    if not (len(old) == len(new) == 1 and len(scripts) == 2):
        return False
    (_, head, was), (_, _, now) = old[0], new[0]
    (first, on_head, forward), (second, back_head, undo) = scripts
    if first % 2 or second != first + 1 or not head == on_head == back_head:
        return False
    (line, key), (earlier, same) = (_setting(head, text, was, rules) for text in (forward, undo))
    if not key or key != same or line.rpartition(" ")[0] != earlier.rpartition(" ")[0]:
        return False
    if was.count(key) != 1:  # a setting that is stated twice is left to the tree
        return False
    return was != now and f"\n{was}".replace(f"\n{earlier}", f"\n{line}") == f"\n{now}"


def _setting(head: str, script: str, config: str, rules: Rules) -> tuple[str, str]:
    """Returns a script's one line and the setting that it states, or else two empty strings."""
    if rules.syntax.root and script.count("\n") == 1:
        line, words = script, rules.pieces(script[len(head) + 1 : -1].replace('"', ""))[-1]
    elif (found := _ONE_LINE.fullmatch(script)) and not rules.syntax.root:
        line, words = found[1], found[1].strip()
        if not config.startswith(f"{head}\n{found[2]}"):  # deeper than the stanza's own lines
            return "", ""
    else:
        return "", ""
    return (line, rules.key(words)) if rules.positive(words) == words else ("", "")


def _parts(text: str, rules: Rules) -> list[_Part]:
    if rules.syntax.root:
        return [(name.strip('"'), head, run) for run, head, name in _FLAT_RUN.findall(text)]
    parts = []
    for stanza in filter(None, _STANZA_END.split(text)):
        # After a `#`, VRP may indent lines that belong to no stanza.
        head = "" if "\n#\n " in stanza else stanza.partition("\n")[0]
        parts.append((head.rpartition(" ")[2].lower(), head, f"{stanza}\n"))
    return parts


def _by_name(parts: list[_Part]) -> dict[str, list[_Part]]:
    found = defaultdict(list)
    for part in parts:
        found[part[0]].append(part)
    return found


def _parent(head: str, rules: Rules) -> Path | None:
    """The lines that an object stands under. None for a shared line, or one in an ordered list."""
    if not rules.syntax.root:
        return () if rules.is_tegens(head) and not rules.list_of(head) else None
    path = rules.pieces(head.replace('"', "").partition(" ")[2] + " ...")
    is_object = path[-1] == "..." and path[:-1] == own_start(path, rules) != ()
    return path[:-2] if is_object and not rules.list_of(path[-2]) else None

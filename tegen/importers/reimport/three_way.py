"""Brings what changed in the sources into an inventory that its user has edited."""

from dataclasses import dataclass, field

from tegen.importers.reimport.entries import (
    Entry,
    Typed,
    adds_members,
    mean_the_same,
    same_links,
    same_routers,
    seen_from,
    units,
)
from tegen.importers.reimport.patch import Wanted
from tegen.importers.writer import flow
from tegen.reading.findings import KeyPath

# Their absence says something, whatever the sources are.
_ALWAYS_STATED = {"drained", "traffic", "counters"}


@dataclass(slots=True)
class ThreeWay:
    """`base` is what the last import wrote, if that is known, and `theirs` what this one would.

    With `partial`, a kind of source is missing this time, so what `theirs` lacks is not removed.
    """

    base: Typed | None
    mine: Typed
    theirs: Typed
    partial: bool
    changes: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    overrides: list[str] = field(default_factory=list)  # earlier edits that the sources contradict
    names: dict[str, str] = field(default_factory=dict)  # the sources' names to the inventory's
    _remarks: dict[KeyPath, str] = field(default_factory=dict)

    def wanted(self) -> Wanted:
        base, theirs, renamed = self._in_my_names()
        settings = self._entry("", base.settings, self.mine.settings, theirs.settings)
        deleted = base.routers.keys() - self.mine.routers.keys()
        links = self._links(base, theirs, deleted)
        linked = {link[end] for link in links.values() for end in "ab"}
        routers = {}
        for name in dict.fromkeys((*self.mine.routers, *theirs.routers)):
            entries = (each.routers.get(name) for each in (base, self.mine, theirs))
            entry = self._item(f"router {name}", *entries, needed=name in linked)
            if entry is not None:
                routers[name] = entry
                self._remarks["routers", name] = theirs.remarks.get(("routers", name), "")
        self.changes += [f"router {old}: renamed to {new}" for old, new in renamed.items()]
        links = Typed({}, {}, links, {}).renamed(renamed).links
        keys: dict[KeyPath, str] = {("routers", old): new for old, new in renamed.items()}
        return Wanted(settings | {"routers": routers, "links": links}, keys, self._remarks)

    def _in_my_names(self) -> tuple[Typed, Typed, dict[str, str]]:
        """Also returns the routers that the sources have renamed, and the user has not."""
        base = self.base or Typed({}, {}, {}, {})
        base_names, earlier = same_routers(self.mine, base), same_routers(base, self.theirs)
        names = {new: base_names.get(old, old) for new, old in earlier.items()}
        direct = same_routers(self.mine, self.theirs).items()
        names = {new: my for new, my in direct if my not in names.values()} | names
        renamed = {
            old: new
            for new, old in earlier.items()
            if new != old and base_names.get(old) == old and new not in self.mine.routers
        }
        self.names = {new: renamed.get(my, my) for new, my in names.items()}
        return base.renamed(base_names), self.theirs.renamed(names), renamed

    def _links(self, base: Typed, theirs: Typed, deleted: set[str]) -> dict[int, Entry]:
        mine = self.mine.links
        my_base = same_links(base.links, mine, in_order=True)
        their_base = same_links(base.links, theirs.links, in_order=False)
        by_base = {old: index for index, old in their_base.items()}
        my_theirs = {index: by_base[old] for index, old in my_base.items() if old in by_base}
        my_theirs |= same_links(
            {index: link for index, link in theirs.links.items() if index not in their_base},
            {index: link for index, link in mine.items() if index not in my_base},
            in_order=not self.base,
        )
        rows = [(my_base.get(index), index, my_theirs.get(index)) for index in mine]
        others = sorted(theirs.links.keys() - set(my_theirs.values()))
        rows += [(their_base.get(index), len(mine) + index, index) for index in others]
        links = {}
        for old, index, new in rows:
            found = base.links.get(_or(old)), mine.get(index), theirs.links.get(_or(new))
            lead = found[1] or found[2] or {}
            mark = lead.get("description") or lead.get("a_interface")
            subject = f"link {lead['a']}~{lead['b']}" + f" ({mark})" * bool(mark)
            turned = [link and seen_from(link, lead["a"]) for link in found]
            if old is None and index not in mine and deleted & {lead["a"], lead["b"]}:
                self.conflicts.append(f"{subject}: is new, but you removed its router; left out")
            elif (entry := self._item(subject, *turned)) is not None:
                links[index] = entry
                self._remarks["links", index] = theirs.remarks.get(("links", _or(new)), "")
        return links

    def _item(self, subject: str, *entries: Entry | None, needed: bool = False) -> Entry | None:
        """Merges a router or a link. Returns None if it is not to be there."""
        base, mine, theirs = entries
        if mine is not None and theirs is not None:
            count = len(self.changes)
            entry = self._entry(f"{subject}: ", base or {}, mine, theirs)
            if own := [change.removeprefix(f"{subject}: ") for change in self.changes[count:]]:
                self.changes[count:] = [f"{subject}: {', '.join(own)}"]
            return entry
        if mine is None and base is None:
            self.changes.append(f"{subject}: added")
            return theirs
        if mine is None and base == theirs:
            self.overrides.append(f"{subject} is removed")
        elif mine is None:
            self.conflicts.append(
                f"{subject}: you removed it, and the sources changed it; left out"
            )
        elif base is None and self.base:
            self.overrides.append(f"{subject} is in no source")
        elif base == mine and not needed:
            self.changes.append(f"{subject}: removed")
            return None
        else:
            self.conflicts.append(f"{subject}: the sources no longer have it; kept with your edits")
        return mine

    def _entry(self, subject: str, base: Entry, mine: Entry, theirs: Entry) -> Entry:
        merged = dict(mine)
        for unit in units(mine, theirs):
            old, my, new = ({k: e[k] for k in unit if k in e} for e in (base, mine, theirs))
            sections = [each.get(unit[0], {}) for each in (old, my, new)]
            is_section = not subject and unit[0] not in _ALWAYS_STATED
            if is_section and all(isinstance(each, dict) for each in sections):
                section = self._entry(f"{unit[0]}: ", *sections)
                value = {unit[0]: section} if section or my == {unit[0]: {}} else {}
            else:
                value = self._value(subject, old, my, new)
            merged = {key: each for key, each in merged.items() if key not in unit} | value
        return merged

    def _value(self, subject: str, base: Entry, mine: Entry, theirs: Entry) -> Entry:
        if mean_the_same(mine, theirs):
            return mine
        if mean_the_same(base, theirs):
            if _is_given(theirs):
                self.overrides.append(f"{subject}{_shown(mine)}, not {_shown(theirs)}")
            return mine
        if not _is_given(theirs):
            unsaid = theirs or (self.partial and _ALWAYS_STATED.isdisjoint(mine))
            if _is_given(mine) and (unsaid or not _is_given(base)):
                return mine
            if not mine and (base or not self.base):
                return mine
        is_open = not (_is_given(mine) or (_is_given(base) and not mine))
        if is_open or mean_the_same(base, mine) or adds_members(mine, theirs):
            if _is_given(mine) or _is_given(theirs):
                was = f" (was {_shown(mine)})" if _is_given(mine) else ""
                self.changes.append(f"{subject}{_shown(theirs)}{was}")
            return theirs
        was = f" (was {_shown(base)})" if _is_given(base) else ""
        self.conflicts.append(
            f"{subject}you have {_shown(mine)}, and the sources {_shown(theirs)}{was}; kept yours"
        )
        return mine


def _or(index: int | None) -> int:
    return -1 if index is None else index


def _is_given(value: Entry) -> bool:
    return any(value.values())


def _shown(value: Entry) -> str:
    return flow(value)[1:-1] or "nothing"

"""What an earlier import of the same network left in the folder, and its update."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tegen.importers.folder import INVENTORY, Record, checksum
from tegen.importers.gaps import NO_PROCESS, TO_FILL_IN
from tegen.importers.reimport.entries import Typed, same_routers
from tegen.importers.reimport.patch import Wanted, comments, patched, without_comments
from tegen.importers.reimport.three_way import ThreeWay
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_INVENTORY_BYTES
from tegen.reading.text import read_text

# An edit to an anchor reaches its aliases, which then take another pass to put right.
_PASSES = 4


@dataclass(frozen=True, slots=True)
class Earlier:
    file: Path
    text: str
    base_text: str
    mine: Typed
    theirs: Typed
    fresh: str
    record: Record

    @classmethod
    def find(cls, folder: Path, record: Record, fresh: str) -> "Earlier | None":
        """Returns None unless an import wrote an inventory there with much the same routers."""
        file = folder / INVENTORY
        if INVENTORY not in record.checksums or not file.is_file():
            return None
        text = read_text(file, [], limit=MAX_INVENTORY_BYTES)
        if not text.strip():
            return None
        # The first release kept only a checksum, which may still show what it wrote.
        known = (each for each in (text, fresh) if checksum(each) == record.checksums[INVENTORY])
        base = record.inventory or next(known, "")
        mine, theirs = Typed.parse(text, str(file)), Typed.parse(fresh, str(file))
        shared = len(same_routers(Typed.parse(base, str(file)) if base else mine, theirs))
        if 2 * shared <= min(len(mine.routers), len(theirs.routers)):
            return None
        return cls(file, text.rstrip("\n") + "\n", base, mine, theirs, fresh, record)

    def update(self, kinds: Collection[str], same_traffic: bool) -> tuple[str, ThreeWay]:
        """Returns the new text. The network keeps its name, and with `same_traffic` its traffic."""
        base = Typed.parse(self.base_text, str(self.file)) if self.base_text else None
        fixed = {"name", "traffic", "counters"} if same_traffic else {"name"}
        settings = {key: each for key, each in self.theirs.settings.items() if key not in fixed}
        settings |= {key: each for key, each in self.mine.settings.items() if key in fixed}
        theirs = replace(self.theirs, settings=settings)
        merge = ThreeWay(base, self.mine, theirs, not set(self.record.kinds) <= set(kinds))
        wanted = merge.wanted()
        result = Typed({}, wanted.data["routers"], wanted.data["links"], {})
        goal = wanted.data | {
            "routers": result.renamed({str(p[1]): n for p, n in wanted.renamed.items()}).routers,
            "links": dict(enumerate(result.links.values())),
        }
        if self.text == self.base_text and _unordered(goal) == _unordered(self.theirs.data):
            return self.fresh, merge
        return self._rewritten(wanted, Wanted(goal)), merge

    def unanswered(self, notes: Sequence[str], text: str) -> list[str]:
        """Drops the notes on what the sources lack where the updated inventory has it."""
        now = Typed.parse(text, str(self.file))
        answered = [] if now.has_gaps else [TO_FILL_IN]
        answered += [NO_PROCESS] if "process" in now.settings.get("isis", "") else []
        return [note for note in notes if not note.startswith(tuple(answered))]

    def _rewritten(self, first: Wanted, goal: Wanted) -> str:
        ours = set(comments(self.base_text))
        remarks = set(comments(self.base_text.partition("\n")[2]))
        text = without_comments(self.text, remarks - set(comments(self.fresh)))
        present = self.mine.data
        for wanted in (first, *[goal] * _PASSES):
            text = patched(text, present, wanted, ours)
            try:
                present = Typed.parse(text, str(self.file)).data
            except InputError:
                break
            if present == goal.data:
                return text
        message = "cannot be updated in place, as when an entry that goes holds an anchor"
        fix = "move anchors to a key that starts with x-, or import into another folder and compare"
        raise InputError(Problem(message, fix, str(self.file)))


def _unordered(data: dict[str, object]) -> object:
    links = data["links"]
    assert isinstance(links, dict)
    return data | {"links": sorted(repr(sorted(link.items())) for link in links.values())}

"""Writes an import's files without losing anyone's work.

People edit what an import writes, so a signature line would prove nothing. A record beside the
files holds their checksums instead, and the inventory as the sources gave it.
"""

import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from tegen.model.errors import InputError
from tegen.reading.text import read_bytes
from tegen.store.atomic import replace_files
from tegen.store.ownership import OutputFolder, digest, is_plain_file

INVENTORY = "inventory.yaml"
RECORD = ".tegen-import.json"
_IMPORTED = re.compile(r"inventory\.yaml|(traffic|counters)(-.+)?\.csv")


def checksum(text: str) -> str:
    return sha256(text.encode()).hexdigest()


@dataclass(frozen=True, slots=True)
class Record:
    checksums: Mapping[str, str] = field(default_factory=dict)
    inventory: str = ""  # as the sources gave it, without anyone's edits
    kinds: tuple[str, ...] = ()  # of its sources

    @classmethod
    def read(cls, folder: Path) -> "Record":
        """A record that is missing or damaged is an empty one."""
        try:
            data = dict(json.loads(read_bytes(folder / RECORD)))
            checksums = {name: str(data[name]) for name in data if _IMPORTED.fullmatch(name)}
            return cls(
                checksums, str(data.get("imported", "")), tuple(map(str, data.get("sources", ())))
            )
        except (InputError, RecursionError, TypeError, ValueError):
            return cls()

    def unedited(self, folder: Path) -> list[str]:
        """Lists the files that are still as the last import wrote them."""
        found = (name for name in self.checksums if is_plain_file(folder, name))
        return [name for name in found if digest(folder / name) == self.checksums[name]]


def write_folder(
    folder: Path,
    files: Mapping[str, str],
    *,
    force: bool,
    inputs: Collection[Path] = (),
    record: Record | None = None,
    merged: Collection[str] = (),
) -> None:
    """Writes `files`, and removes unedited ones that only an earlier import had.

    Those that the new `record` names stay. The files `merged` hold their user's edits already.
    """
    record = record or Record({name: checksum(text) for name, text in files.items()})
    data = {**record.checksums, "sources": record.kinds, "imported": record.inventory}
    texts = {RECORD: f"{json.dumps(data, indent=2)}\n", **files}
    staying = record.checksums.keys() - files.keys()

    def ours(path: Path) -> list[str]:
        old = Record.read(path)
        unedited = [name for name in old.unedited(path) if name not in staying]
        return [*(texts if force else merged), *[RECORD] * bool(old.checksums), *unedited]

    output = OutputFolder(folder, ours, inputs, "choose another -o, or pass --force")
    names = sorted(texts, key=lambda name: name == INVENTORY)
    replace_files(output, ((name, [texts[name]]) for name in names))

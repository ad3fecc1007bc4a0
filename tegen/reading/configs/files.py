"""Finds each router's config files, and reads them in whatever encoding they were saved."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

from tegen.model.errors import InputError, Problem
from tegen.model.network import Network
from tegen.reading.text import decode, read_bytes

# For each router, its files' text by file name.
RouterFiles = dict[str, dict[str, str]]

# Terminal logs keep these.
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
# What editors, RANCID and people leave beside a config, by its ending or its folder.
_BACKUP = re.compile(
    r".*([._-](bak|backup|old|orig|prev|previous|save|new|raw|tmp|sw[op]|diff|gz|bz2|xz|zip)"
    r"([._-]?\d+)*|[._-]\d{4}-?\d\d-?\d\d[\dT:_-]*|\.\d{1,3}|~|,v)(\.(cfg|conf|set|txt))?"
    r"|(.*/)?(backups?|bak|old|archives?|attic)/.*",
    re.IGNORECASE,
)


def owner_of(file: str, routers: Collection[str]) -> str | None:
    """Returns the router that the file is named after; of several, that with the longest name."""
    stem = file
    while stem and stem not in routers:
        stem = stem.rpartition(".")[0]
    return stem or None


def files_by_router(network: Network, files: Mapping[str, str]) -> RouterFiles:
    """Groups files by router. Routers without a file are left out, as are files of no router."""
    return _grouped(network.router_by_name, files)


def named_files(folder: Path, routers: Collection[str]) -> RouterFiles:
    """Reads and groups the routers' files."""
    return _grouped(routers, _read(folder, routers))


def _grouped(routers: Collection[str], files: Mapping[str, str]) -> RouterFiles:
    found: RouterFiles = {}
    for owner, name in _owned(sorted(files), routers):
        found.setdefault(owner, {})[name] = files[name]
    return found


def _owned(paths: Iterable[str], routers: Collection[str]) -> Iterator[tuple[str, str]]:
    """Pairs each path with its router. Case counts only where it tells routers apart."""
    folded = {router.casefold(): router for router in routers}
    for path in paths:
        name = path.replace("\\", "/").rpartition("/")[2]
        exact, loose = owner_of(name, routers) or "", owner_of(name.casefold(), folded) or ""
        if owner := folded[loose] if len(loose) > len(exact) else exact:
            yield owner, path


def is_backup(path: str, router: str) -> bool:
    """Whether a file of this router looks like an earlier copy. `path` starts inside the folder."""
    folder, slash, name = path.rpartition("/")
    return bool(_BACKUP.fullmatch(folder + slash + name[len(router) :]))


def only_file(router: str, files: Mapping[str, str]) -> tuple[str, str]:
    """Returns the name and text of a router's one config. A build's own wins over a backup."""
    built = [name for name in files if name.endswith((f"{router}.cfg", f"{router}.set"))]
    names = built or list(files)
    if len(names) > 1:
        message = f"several files could be the config of {router}: {', '.join(names)}"
        raise InputError(Problem(message, "keep one of them in the folder"))
    return names[0], files[names[0]]


def read_configs(folder: Path, network: Network) -> dict[str, str]:
    """Returns the text of each file that is named after a router, by its path."""
    return _read(folder, network.router_by_name)


def _read(folder: Path, routers: Collection[str]) -> dict[str, str]:
    """Of a router's files, backups and those in deeper folders count only if it has no others."""
    if not folder.is_dir():
        fix = "name the folder that holds a config for each router"
        raise InputError(Problem("is not a folder", fix, str(folder)))
    ranks: dict[str, dict[str, tuple[bool, int]]] = {}
    for router, path in _owned(sorted(files_under(folder)), routers):
        ranks.setdefault(router, {})[path] = is_backup(path, router), path.count("/")
    best = (path for own in ranks.values() for path in own if own[path] == min(own.values()))
    return {str(folder / path): config_text(folder / path) for path in sorted(best)}


def files_under(folder: Path) -> Iterator[str]:
    """Oxidized and RANCID keep a subfolder for each group, and their history in hidden ones."""
    for above, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and name != "CVS"]
        files = (Path(above, name) for name in names)
        yield from (file.relative_to(folder).as_posix() for file in files if file.is_file())


def read_lines(file: Path) -> list[tuple[int, str]]:
    """Returns the numbered lines of a file that goes with configs, in any of their encodings."""
    return list(enumerate(config_text(file).split("\n"), 1))


def config_text(file: Path) -> str:
    """Reads a saved config, without what a terminal's log adds."""
    raw = read_bytes(file)
    # Telnet logs follow a carriage return with a zero byte. Wide encodings have one early on.
    if b"\0" not in raw[:8].replace(b"\r\0", b""):
        raw = raw.replace(b"\0", b"")
    # Only comments and descriptions hold more than ASCII, so a code page needs no warning.
    return _COLOUR.sub("", decode(raw, str(file), warnings=[]))

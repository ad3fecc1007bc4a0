"""Saved configs to a draft: two IS-IS ports in one subnet make a link."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from ipaddress import IPv4Interface
from pathlib import Path

from tegen.importers.configs.router import draft_router, host_name_in, link_ends
from tegen.importers.configs.saved import SavedConfig, companions, platform_of, read_config
from tegen.importers.draft import DraftLink, DraftNetwork, DraftRouter, named
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_CONFIG_FILES, MAX_ROUTERS
from tegen.model.ordering import natural_key
from tegen.reading.configs.files import config_text, files_under, is_backup
from tegen.verify.forms import foreign_syntax

_ENDING = re.compile(r"(\.(frr|cfg|conf|config|set|txt|log))+$")


@dataclass(frozen=True, slots=True)
class _File:
    path: Path
    inside: str  # its path in the folder that was given, or "" if it was given itself


def read_configs(paths: Sequence[Path], level: int | None, instance: str | None) -> DraftNetwork:
    """Reads files and folders. Without a `level`, level 2 is read if any router runs it."""
    notes: list[str] = []
    read = list(_read_all(_files(paths), level or 2, instance, notes))
    running = [(file, each) for file, each in read if _runs(each, level or 2)]
    if not running and not level and any(_runs(each, 1) for _, each in read):
        return read_configs(paths, 1, instance)
    if not running:
        message = "has no config of a router that runs IS-IS" + "".join(f"; {n}" for n in notes)
        fix = "name the backbone's saved configs; tables and databases are named one by one"
        raise InputError(Problem(message, fix, str(paths[0])))
    configs = _by_router(running, notes)
    routers = [draft_router(saved, name) for name, saved in configs.items()]
    ends = [end for name, saved in configs.items() for end in link_ends(saved, name)]
    links, loose, lans = _connect(ends)
    services = {key for saved in configs.values() for key in saved.platform.preflight.services}
    notes += named(
        {
            f"configs left out, as they do not run IS-IS level {level or 2}": [
                file.path.name for file, each in read if not _runs(each, level or 2)
            ],
            "LANs of more than two routers dropped, as tegen plans point-to-point links": lans,
            "of several IS-IS processes, these are read; choose another with --instance": [
                f"{saved.config.isis_process} on {name}"
                for name, saved in configs.items()
                if saved.other_processes and saved.config.isis_process != instance
            ],
            "these routers' IS-IS process has no name, and tegen's configs need one": [
                each.key
                for each in routers
                if configs[each.key].platform.isis_process and not each.isis_process
            ],
        }
    )
    return DraftNetwork(
        tuple(_without_shared_ports(routers)),
        tuple(links),
        tuple(notes),
        live=True,
        real_names=True,
        isis_level=level or 2,
        loose_ends=tuple(loose),
        services=tuple(
            (key, any(key in each.services for each in configs.values()))
            for key in sorted(services)
        ),
    )


def _files(paths: Sequence[Path]) -> list[_File]:
    files = []
    for path in paths:
        inside = sorted(files_under(path)) if path.is_dir() else [""]
        if len(inside) > MAX_CONFIG_FILES:
            message = f"has {len(inside):,} files, and the limit is {MAX_CONFIG_FILES:,}"
            raise InputError(Problem(message, "name the backbone's folder alone", str(path)))
        files += [_File(path / name, name) for name in inside]
    return list({os.path.realpath(file.path): file for file in files}.values())


def _read_all(
    files: Sequence[_File], level: int, instance: str | None, notes: list[str]
) -> Iterator[tuple[_File, SavedConfig]]:
    """A folder may hold anything, so there a file that cannot be read only gets a note."""
    unknown: dict[Path, str] = {}
    used = set()
    for file in files:
        try:
            text = config_text(file.path)
            if platform := platform_of(text):
                used |= {path for _, path in companions(file.path, platform)}
                yield file, read_config(file.path, text, platform, level, instance)
            else:
                syntax = foreign_syntax(text)
                unknown[file.path] = file.inside + f" ({syntax})" * bool(syntax)
        except InputError as error:
            if not file.inside:
                raise
            notes += [f"{file.inside} is left out: {p.message}; {p.fix}" for p in error.problems]
    others = [name for path, name in unknown.items() if path not in used]
    notes += named({"files left out, as they are no config that tegen reads": others})


def _runs(saved: SavedConfig, level: int) -> bool:
    isis = saved.config.isis
    flags = isis.up, isis.level_1 if level == 1 else isis.level_2
    return isis.line is not None and all(flag is None or flag.value for flag in flags)


def _by_router(read: list[tuple[_File, SavedConfig]], notes: list[str]) -> dict[str, SavedConfig]:
    """Names each config by its host name, or by its file where different routers share one."""
    files = defaultdict(list)
    for file, saved in read:
        stem = _ENDING.sub("", file.path.name)
        name = host_name_in(saved) or stem
        own = name if stem.casefold().startswith(name.casefold()) else stem[:1]
        rank = is_backup(file.inside or file.path.name, own), file.inside.count("/")
        files[name.casefold()].append((rank, name, stem, saved))
    configs: dict[str, SavedConfig] = {}
    copies = []
    for found in files.values():
        routers = {draft_router(saved, "").loopback for (old, _), *_, saved in found if not old}
        best = min(rank for rank, *_ in found)
        for rank, name, stem, saved in found:
            if rank != best and (rank[0] or len(routers) < 2):
                copies.append(saved.path.name)
                continue
            first = configs.setdefault(name if len(routers) < 2 else stem, saved)
            if first.config.text != saved.config.text:
                message = f"is a config of {name}, and so is {first.path}"
                raise InputError(Problem(message, "keep one of the two", str(saved.path)))
    notes += named({"files left out as earlier copies": sorted(copies)})
    if len(configs) > MAX_ROUTERS:
        message = f"has {len(configs):,} routers, and the limit is {MAX_ROUTERS:,}"
        raise InputError(Problem(message, "import the backbone alone", str(read[0][0].path.parent)))
    return {name: configs[name] for name in sorted(configs, key=lambda n: natural_key(n[:64]))}


def _connect(ends: list[DraftLink]) -> tuple[list[DraftLink], list[DraftLink], list[str]]:
    """Returns the links, the ends that nothing faces, and the subnets with more than two."""
    by_subnet = defaultdict(list)
    for end in ends:
        by_subnet[end.network].append(end)
    links, loose, lans = [], by_subnet.pop("", []), []
    for subnet, found in by_subnet.items():
        if len(found) > 2:
            lans.append(f"{subnet} ({' + '.join(end.a for end in found)})")
        elif len({end.a for end in found}) == len({end.ab.address for end in found}) == 2:
            links.append(_joined(*sorted(found, key=lambda end: IPv4Interface(end.ab.address))))
        else:
            loose += found
    return links, loose, lans


def _joined(near: DraftLink, far: DraftLink) -> DraftLink:
    """A link is as fast as its slower end."""
    known = [end for end in (near, far) if end.ab.capacity_bps] or [near]
    slower = min(known, key=lambda end: end.ab.capacity_bps or 0)
    ab, ba = (replace(end.ab, capacity_bps=slower.ab.capacity_bps) for end in (near, far))
    return replace(
        slower,
        a=near.a,
        b=far.a,
        ab=ab,
        ba=ba,
        drained=near.drained or far.drained,
        srlg=tuple(dict.fromkeys(near.srlg + far.srlg)),
    )


def _without_shared_ports(routers: list[DraftRouter]) -> Iterator[DraftRouter]:
    """Drops edge ports that join two of the routers, and addresses that several of them have."""

    def key(text: str) -> object:
        address = IPv4Interface(text)
        return address.network if address.network.prefixlen >= 30 else address.ip

    times = Counter(key(address) for each in routers for _, address in each.edge_interfaces)
    for router in routers:
        edges = (port for port in router.edge_interfaces if times[key(port[1])] == 1)
        yield replace(router, edge_interfaces=tuple(edges))

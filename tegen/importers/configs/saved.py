"""One saved config: its platform, and what verify's readers find in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from tegen.configtree import Config, Rules
from tegen.importers.ports import built_in_platforms
from tegen.model.errors import InputError, Problem
from tegen.model.network import Network, Router
from tegen.model.platform import Platform
from tegen.model.settings import Settings
from tegen.preflight.lines import Groups, Listing
from tegen.preflight.saved import SavedRouter
from tegen.preflight.services import check_services
from tegen.reading.configs.files import config_text
from tegen.verify.forms import unread
from tegen.verify.mt import proof as mt
from tegen.verify.mt.packets import Packets
from tegen.verify.readback import Interface, RouterConfig, is_on
from tegen.verify.readers import reader_named
from tegen.verify.rsvp import proof as rsvp

_NAME = "router"


@dataclass(frozen=True, slots=True)
class SavedConfig:
    path: Path
    platform: Platform
    config: RouterConfig
    listing: Listing
    services: frozenset[str]
    other_processes: tuple[str, ...]

    def lines(self, pattern: str) -> Iterator[Groups]:
        return (groups for groups, _ in self.listing.matching(pattern))

    def is_up(self, port: Interface) -> bool:
        """Whether it is in service, in the global table, and no member of a bundle."""
        parts = [port, self.config.interfaces.get(self.config.key(port.name).partition(".")[0])]
        # A port in a VRF counts as down, which says nothing about its subinterfaces.
        parts = [each for each in parts if each and (each is port or not each.addresses)]
        return not any(each.bundle or (each.up and not each.up.value) for each in parts if each)

    def is_adjacent(self, port: Interface) -> bool:
        active = is_on(port.isis) and not is_on(port.passive) and not port.missing_lines
        return active and self.is_up(port)


def platform_of(text: str) -> Platform | None:
    """Returns the platform that this text is a config of, if it is of exactly one."""

    def has(pattern: str) -> bool:
        return bool(re.search(pattern, text, re.MULTILINE))

    alike = [p for p in built_in_platforms().values() if has(reader_named(p.reader).form.marks)]
    sure = alike if len(alike) == 1 else [p for p in alike if has(p.importing.signature)]
    # A signature that is also another's counts only where no surer one is there.
    return max(sure, key=lambda p: _kinds_of_line(p.importing.signature, text), default=None)


def _kinds_of_line(pattern: str, text: str) -> int:
    return len({found[0].split()[0] for found in re.finditer(pattern, text, re.MULTILINE)})


def read_config(
    path: Path, text: str, platform: Platform, level: int, instance: str | None
) -> SavedConfig:
    """Reads the IS-IS process `instance` if the router has it, or else that with most links."""
    if fault := unread(platform.reader, text):
        message, _, fix = fault.rpartition("; ")
        raise InputError(Problem(message, fix, str(path)))
    listing = Listing(Config(_rules(platform.name), reader_named(platform.reader).statements(text)))
    names = list(dict.fromkeys(n for n, _ in listing.first_groups(platform.preflight.process)))

    def read(process: str) -> SavedConfig:
        router = _read(replace(platform, isis_process=process), path, text, level)
        running = check_services(Settings(), router, listing) if router.te else set()
        others = tuple(name for name in names if name != process)
        return SavedConfig(path, platform, router.config, listing, frozenset(running), others)

    return max(
        map(read, [instance] if instance and instance in names else names or [""]),
        key=lambda saved: sum(map(saved.is_adjacent, saved.config.interfaces.values())),
    )


def companions(path: Path, platform: Platform) -> Iterator[tuple[str, Path]]:
    """Where a router has several files, yields the others, which may hold its addresses."""
    own = reader_named(platform.reader).form.file
    for ending in platform.mt.files if own and platform.mt and path.name.endswith(own) else ():
        other = path.with_name(path.name.removesuffix(own) + ending)
        if other != path and other.is_file():
            yield ending, other


@cache
def _rules(platform: str) -> Rules:
    return Rules(built_in_platforms()[platform])


def _read(platform: Platform, path: Path, text: str, level: int) -> SavedRouter:
    """Reads the text as that of a router that no plan says anything about."""
    router = Router(_NAME, platform.name, "0.0.0.0", platform.interfaces.loopback, "")
    network = Network("", (router,), (), underlay=False, isis_level=level)
    rules, file = _rules(platform.name), str(path)
    files = {f"{_NAME}.{rules.syntax.extension}": text}
    files |= {f"{_NAME}.{end}": config_text(each) for end, each in companions(path, platform)}
    if reader_named(platform.reader).rsvp:
        te = rsvp.read_router(network, router, platform, files)
        return SavedRouter(platform, rules, file, text, te.config, te)
    config = mt.read_router(network, router, platform, files, Packets()).config
    return SavedRouter(platform, rules, file, text, config, None)

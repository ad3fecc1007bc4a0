"""Reads an inventory and its traffic, and reports everything wrong with them at once."""

import os
from collections.abc import Sequence
from pathlib import Path

from tegen.inventory.counters import read_counters
from tegen.inventory.foreign import with_foreign
from tegen.inventory.matrices import read_matrices
from tegen.inventory.network import resolve_network
from tegen.inventory.pairs import with_pair_rules
from tegen.inventory.reachability import check_reachability
from tegen.inventory.renames import renamed_routers
from tegen.inventory.routers import draft_routers
from tegen.inventory.schema import Document, TableEntry, TrafficEntry
from tegen.inventory.settings import check_delays, resolve_settings, with_bgp
from tegen.inventory.traffic import Matrix
from tegen.inventory.validation import read_document
from tegen.model.errors import InputError, Problem
from tegen.model.inventory import Inventory
from tegen.model.network import Network
from tegen.model.overrides import NO_OVERRIDES, Overrides
from tegen.model.plan import Plan
from tegen.model.policy import Policy
from tegen.model.renaming import renamed_plan
from tegen.model.wording import listed
from tegen.platforms import Platforms
from tegen.reading.findings import Findings, Place
from tegen.reading.traffic.answers import IN_INVENTORY
from tegen.reading.traffic.demands import TrafficFile
from tegen.reading.traffic.units import parse_interval
from tegen.reading.yaml_tree import read_tree


def load_inventory(
    path: Path,
    platforms: Platforms,
    overrides: Overrides = NO_OVERRIDES,
    previous: Plan | None = None,
) -> Inventory:
    """Returns the checked inventory with every name and address resolved.

    What the inventory leaves out stays as it is in `previous`.
    """
    if path.is_dir():
        path /= "inventory.yaml"
    findings = Findings(str(path))
    root = Place(findings)
    document = read_document(read_tree(path, findings), root)
    if document.templates and platforms.folder is None:
        platforms = _own_platforms(path.parent / document.templates, root["templates"])
    findings.warnings += platforms.warnings
    settings = with_bgp(resolve_settings(document.te, overrides, root["te"]), document, root)
    if settings.stretch_by == "delay":
        check_delays(document, root)
    deployed, renames = Network("", (), ()), {}
    if previous:
        renames = renamed_routers(document, overrides.platform, previous.network, root)
        deployed = renamed_plan(previous, renames).network
    routers = draft_routers(document, platforms, overrides.platform, deployed, root)
    network = resolve_network(document, routers, settings, deployed, root)
    matrices, counters = {"": Matrix()}, None
    if not _plans_from_counters(document, overrides, root):
        files = _files(document.traffic, path.parent, overrides.traffic, root["traffic"])
        matrices = read_matrices(files, network, findings, IN_INVENTORY)
    elif not findings.problems:  # a link that was refused would make its ports edge ports
        files = _files(document.counters, path.parent, overrides.counters, root["counters"])
        counters = read_counters(files, network, previous, renames, platforms, findings)
    if _topology_was_read(document, network, root):
        check_reachability(network, matrices.values(), settings.mode, root)
        network = with_pair_rules(network, document, root)
        demands = (matrix.traffic for matrix in matrices.values())
        network = with_foreign(network, document, settings, demands, root)
    if findings.problems:
        raise findings.error()
    limits = dict(document.policy)
    policy = Policy(waivers=limits.pop("waive").model_dump(exclude_none=True), **limits)
    if previous and previous.templates and platforms.folder is None:
        findings.warnings.append(
            f"the deployed build has templates of its own ({listed(list(previous.templates))}), "
            "and this one has none: name their folder with `templates:` in the inventory"
        )
    if policy.max_routers_touched is not None and previous is None:
        root["policy"]["max_routers_touched"].warn("is not checked without --from")
    traffic = {name: matrix.traffic for name, matrix in matrices.items()}
    first, several = next(iter(traffic.values())), traffic if len(traffic) > 1 else {}
    warnings = tuple(findings.warnings)
    rest = previous, policy, several, platforms.folder, renames, counters
    return Inventory(network, first, settings, warnings, *rest)


def _plans_from_counters(document: Document, overrides: Overrides, root: Place) -> bool:
    """A flag goes before the inventory, and there the counters before the traffic."""
    if overrides.counters and overrides.traffic:
        message, fix = "cannot be combined with --traffic", "pass one of the two"
        raise InputError(Problem(message, fix, key="--counters"))
    if overrides.counters or overrides.traffic:
        return bool(overrides.counters)
    if root["counters"].written and root["traffic"].written:
        root["traffic"].warn("is not used, since there are counters")
    return root["counters"].written


def _own_platforms(folder: Path, place: Place) -> Platforms:
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        place.error(f"{folder} is not a folder", "name one that holds <platform>/<file>")
        raise place.findings.error()
    return Platforms(folder)


def _files(
    written: TableEntry | Sequence[TableEntry], folder: Path, given: Sequence[Path], place: Place
) -> list[TrafficFile]:
    """Lists the traffic or counters files, but none that a refused setting could garble."""
    tables = [(written, place)] if isinstance(written, TableEntry) else place.each(written)
    entries = [(TrafficEntry().model_copy(update=dict(entry)), where) for entry, where in tables]
    if given:
        if place.path in place.findings.partly_refused:
            return []
        known = [entry for entry, _ in entries]
        return [_traffic_file(Path(p), _entry_for(Path(p), known, folder)) for p in given]
    for entry, where in entries or [(TrafficEntry(), place)]:
        if entry.file is None:
            where.missing(f"name the {place.key} file here, or pass --{place.key} FILE")
    sound = (entry for entry, where in entries if where.path not in place.findings.partly_refused)
    return [_traffic_file(folder / entry.file, entry) for entry in sound if entry.file]


def _entry_for(path: Path, entries: list[TrafficEntry], folder: Path) -> TrafficEntry:
    """Returns the settings for a --traffic file: its own entry's, or those that all share."""
    own = [e for e in entries if e.file and (folder / e.file).absolute() == path.absolute()]
    # How a file is laid out carries over to another, but not where its rates came from.
    own = own or [entry.model_copy(update={"origin": None}) for entry in entries]
    agreed = {k: v for k, v in own[0] if all(getattr(e, k) == v for e in own)} if own else {}
    return TrafficEntry().model_copy(update=agreed)


def _traffic_file(path: Path, entry: TrafficEntry) -> TrafficFile:
    settings = entry.unit, entry.decimal, entry.sheet, entry.encoding
    seconds = parse_interval(entry.interval) if entry.interval else None
    return TrafficFile(path, *settings, origin=entry.origin, interval=seconds)


def _topology_was_read(document: Document, network: Network, root: Place) -> bool:
    """Whether every link and role was read, so that reachability can be judged."""
    links = root["links"]
    lost_link = links.duplicated or any(path[:-1] == links.path for path in root.findings.refused)
    roles = (root["routers"][name]["role"] for name in document.routers)
    lost_choice = root["te"]["mode"].refused or any(role.refused for role in roles)
    return 0 < len(network.links) == len(document.links) and not lost_link and not lost_choice

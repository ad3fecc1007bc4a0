"""Reads an inventory and its traffic, and reports everything wrong with them at once."""

import os
from pathlib import Path

from tegen.inventory.matrices import read_matrices
from tegen.inventory.network import resolve_network
from tegen.inventory.reachability import check_reachability
from tegen.inventory.renames import renamed_routers
from tegen.inventory.routers import draft_routers
from tegen.inventory.schema import Document, TrafficEntry
from tegen.inventory.settings import check_delays, resolve_settings, with_bgp
from tegen.inventory.validation import read_document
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
    files = _traffic_files(document, path.parent, overrides, root["traffic"])
    matrices = read_matrices(files, network, findings, IN_INVENTORY)
    if _topology_was_read(document, network, root):
        check_reachability(network, matrices.values(), settings.mode, root)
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
    return Inventory(
        network, first, settings, warnings, previous, policy, several, platforms.folder, renames
    )


def _own_platforms(folder: Path, place: Place) -> Platforms:
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        place.error(f"{folder} is not a folder", "name one that holds <platform>/<file>")
        raise place.findings.error()
    return Platforms(folder)


def _traffic_files(
    document: Document, folder: Path, overrides: Overrides, place: Place
) -> list[TrafficFile]:
    """Lists the traffic files, but none that a refused setting could garble."""
    written = document.traffic
    entries = list(place.each(written)) if isinstance(written, list) else [(written, place)]
    if overrides.traffic:
        if place.path in place.findings.partly_refused:
            return []
        known = [entry for entry, _ in entries]
        return [
            _traffic_file(Path(p), _entry_for(Path(p), known, folder)) for p in overrides.traffic
        ]
    for entry, where in entries or [(TrafficEntry(), place)]:
        if entry.file is None:
            where.missing("name the traffic file here, or pass --traffic FILE")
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

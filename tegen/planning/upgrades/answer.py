"""The two lists of links to upgrade. Importing this loads numba."""

from collections.abc import Iterator, Mapping

from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.network import Network
from tegen.model.plan import FULL, Plan
from tegen.model.platform import Platform
from tegen.model.progress import Progress
from tegen.model.upgrades import LinkUpgrade, UpgradeList, Upgrades
from tegen.model.what_if import WhatIf
from tegen.model.wording import listed
from tegen.planning.failures import analyse_failures
from tegen.planning.upgrades.search import UpgradeSearch
from tegen.planning.upgrades.steps import Carried, Limits, Steps, grown, peaks, step_bps


def find_upgrades(
    plan: Plan,
    traffic: WhatIf,
    limits: Limits,
    platforms: Mapping[str, Platform] | None,
    progress: Progress,
) -> Upgrades:
    """Without `platforms`, nothing is planned again."""
    analysis = analyse_failures(plan, progress) if limits.after_failure else None
    network, carried = plan.network, limits.carried(plan, analysis)
    steps, better = limits.all_steps(network, carried), None
    if platforms is not None and any(steps):
        better = UpgradeSearch(plan, limits, platforms, progress).cheaper_than(steps)
    return Upgrades(
        network.name,
        traffic,
        limits.intact,
        limits.after_failure,
        _listed(network, limits, steps, carried),
        _listed(network, limits, *better) if better else None,
        tuple(_caveats(network, analysis)),
    )


def _listed(network: Network, limits: Limits, steps: Steps, carried: list[Carried]) -> UpgradeList:
    found, after = [], []
    for i, (link, count) in enumerate(zip(network.links, steps, strict=True)):
        both = carried[2 * i : 2 * i + 2]
        after.append(peaks(grown(link, count), both))
        if count:
            intact, worst = peaks(link, both)
            by_failure = limits.excess((intact, worst)) > limits.excess((intact, 0)) * FULL
            fuller = max(both, key=lambda way: max(way.most, way.intact / link.after_member_loss))
            cause = (worst, fuller.failure) if by_failure else (intact, None)
            amounts = link.a.capacity_bps, count * step_bps(link), count * bool(link.members)
            found.append(LinkUpgrade(link.id, link.description, *amounts, *cause))
    intact, worst = map(max, zip(*after, strict=True))
    return UpgradeList(
        tuple(sorted(found, key=lambda each: -round(each.utilisation, 9))),
        sum(each.add_bps for each in found),
        intact,
        worst if limits.after_failure else None,
    )


def _caveats(network: Network, analysis: FailureAnalysis | None) -> Iterator[str]:
    if unknown := [link.id for link in network.links if link.bundle and not link.members]:
        yield (
            f"this plan does not list the members of {listed(unknown, 3)}, so they count as "
            "single links: build it again"
        )
    if analysis and (cuts := [case.label for case in analysis.failures if case.stranded_bps]):
        yield f"no upgrade of these links saves the traffic cut off by {listed(cuts, 3)}"

"""The flows to send, and the counts that the plan predicts for them."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import permutations, product

from tegen.lab.customers import Customers, Endpoint
from tegen.lab.routing import Origins, Routing
from tegen.model.flowhash import FlowHash
from tegen.model.plan import Plan

# The most that a correct build risks, in one measurement, of a count outside its bounds.
FALSE_ALARM = 1e-7


@dataclass(frozen=True, slots=True)
class Probe:
    """One-packet flows between two addresses. Without `origins`, the plan has no route."""

    router: str
    source: Endpoint
    target: Endpoint
    stratum: int
    origins: Origins
    tied: bool  # it meets equal-cost next hops on its way
    flows: int


@dataclass(slots=True)
class Forecast:
    """The flows expected on an arc in a stratum. All fields but `exact` are of tied flows."""

    exact: int = 0
    least: int = 0
    most: int = 0
    mean: float = 0.0
    variance: float = 0.0


def choose_probes(plan: Plan, customers: Customers, routing: Routing, flows: int) -> list[Probe]:
    """Spreads at least `flows` flows for each pair of edge routers over their addresses."""
    strata = {(b.source, b.destination): b.stratum for b in FlowHash.of(plan.settings).buckets}
    routers = plan.network.edge_routers
    sources = {router.name: customers.sources(router) for router in routers}
    probes = []
    for ingress, egress in permutations(sources, 2):
        routes = {
            t: customers.route(routing, ingress, t.address) for t in customers.targets[egress]
        }
        # A prefix that the ingress has too never enters the backbone.
        targets = [target for target, (origins, _) in routes.items() if ingress not in origins]
        pairs = list(product(sources[ingress], targets))
        for source, target in pairs:
            origins, steered = routes[target]
            stratum = strata[source.bits, target.bits] if steered else routing.base
            tied = (
                bool(origins) and min(routing.probabilities(stratum, ingress, origins).values()) < 1
            )
            each = math.ceil(flows / len(pairs))
            probes.append(Probe(ingress, source, target, stratum, origins, tied, each))
    return probes


def forecasts(probes: list[Probe], routing: Routing) -> dict[tuple[str, int], Forecast]:
    """Predicts the counts by arc id and stratum, within the statistical bound."""
    groups: Counter[tuple[int, str, Origins, bool]] = Counter()
    for probe in probes:
        if probe.origins:
            groups[probe.stratum, probe.router, probe.origins, probe.tied] += probe.flows
    found: dict[tuple[str, int], Forecast] = defaultdict(Forecast)
    for (stratum, router, origins, tied), flows in groups.items():
        for arc, probability in routing.probabilities(stratum, router, origins).items():
            forecast = found[arc, stratum]
            if not tied:
                forecast.exact += flows
                continue
            forecast.least += flows if probability == 1 else 0
            forecast.most += flows
            forecast.mean += float(flows * probability)
            forecast.variance += float(flows * probability * (1 - probability))
    uncertain = [forecast for forecast in found.values() if forecast.variance]
    for forecast in uncertain:
        reach = deviation(forecast.variance, FALSE_ALARM / len(uncertain))
        forecast.least = max(forecast.least, math.ceil(forecast.mean - reach))
        forecast.most = min(forecast.most, math.floor(forecast.mean + reach))
    return dict(found)


def deviation(variance: float, risk: float) -> float:
    """Returns Bernstein's bound on how far a sum of 0-or-1 draws strays, at this risk."""
    log = math.log(2 / risk)
    return log / 3 + math.sqrt(log**2 / 9 + 2 * log * variance)

"""Arrays in, metrics and paths out. Rates are in Mbit/s, routers and arcs are indexes.

Code outside the engine uses only these names. Importing them loads numba.
"""

from tegen.engine.core.graph import Floats, Instance, Ints, Path, Rule, make_graph
from tegen.engine.flow.fitting import RowLimits, fit_rates
from tegen.engine.flow.joint import balance_matrices, find_joint_optimum
from tegen.engine.flow.optimum import Optimum, find_optimum, least_peak
from tegen.engine.flow.shares import Shares, ecmp_shares, make_shares
from tegen.engine.metrics.annealer import Routing as MetricRouting
from tegen.engine.metrics.choose import MetricSearch, ShareChoice
from tegen.engine.metrics.headroom import with_headroom
from tegen.engine.metrics.intervals import bound_loads, hop_fractions
from tegen.engine.metrics.mixtures import Mixtures
from tegen.engine.metrics.order import MetricOrder
from tegen.engine.paths.choose import PathSearch
from tegen.engine.paths.mesh import Mesh, mesh_load
from tegen.engine.protection.choose import MoveLimits, Secondaries, protect_mesh
from tegen.engine.protection.table import FailureModel
from tegen.engine.replan import Replan
from tegen.engine.shortest.failover import Failover, metric_failover, path_failover, utilisations
from tegen.engine.shortest.outage import components
from tegen.engine.shortest.spf import ShortestRouting

__all__ = [
    "Failover",
    "FailureModel",
    "Floats",
    "Instance",
    "Ints",
    "Mesh",
    "MetricOrder",
    "MetricRouting",
    "MetricSearch",
    "Mixtures",
    "MoveLimits",
    "Optimum",
    "Path",
    "PathSearch",
    "Replan",
    "RowLimits",
    "Rule",
    "Secondaries",
    "ShareChoice",
    "Shares",
    "ShortestRouting",
    "balance_matrices",
    "bound_loads",
    "components",
    "ecmp_shares",
    "find_joint_optimum",
    "find_optimum",
    "fit_rates",
    "hop_fractions",
    "least_peak",
    "make_graph",
    "make_shares",
    "mesh_load",
    "metric_failover",
    "path_failover",
    "protect_mesh",
    "utilisations",
    "with_headroom",
]

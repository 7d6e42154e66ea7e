"""The data-flow frameworks and their instances, for people who write an analysis or a spiller."""

from compiler.allocation import spill
from compiler.analyses import backward as _backward
from compiler.analyses import constants as _constants
from compiler.analyses import forward as _forward
from compiler.analyses import liveness as _liveness
from compiler.analyses import reachability as _reachability
from compiler.analyses import sparse as _sparse
from compiler.analyses.backward import BackwardAnalysis
from compiler.analyses.forward import ForwardAnalysis
from compiler.analyses.lattice import Lattice
from compiler.analyses.sparse import SparseAnalysis
from compiler.spilling import repair as _repair
from semantics.annotations import Constants, Cover, Extreme, Liveness, Spilling
from semantics.limits import deep_recursion

forward = deep_recursion()(_forward.forward)
backward = deep_recursion()(_backward.backward)
sparse = deep_recursion()(_sparse.sparse)
liveness = deep_recursion()(_liveness.liveness)
reachability = deep_recursion()(_reachability.reachability)
constants = deep_recursion()(_constants.constants)
repair = deep_recursion()(_repair.repair)
do_spill = deep_recursion()(spill.do_spill)

__all__ = [
    "BackwardAnalysis",
    "Constants",
    "Cover",
    "Extreme",
    "ForwardAnalysis",
    "Lattice",
    "Liveness",
    "SparseAnalysis",
    "Spilling",
    "backward",
    "constants",
    "do_spill",
    "forward",
    "liveness",
    "reachability",
    "repair",
    "sparse",
]

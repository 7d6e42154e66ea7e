"""The judgments of the thesis. Each raises `Rejection`, with rule, place and variables, unless it holds."""

from oracles.judgments import (
    alpha,
    coherence,
    forms,
    liveness,
    reachability,
    registers,
    scoping,
    spilling,
)
from oracles.judgments.reads import equations
from oracles.judgments.rejection import Rejection as Rejection
from oracles.judgments.values import constants
from oracles.judgments.values.optimization import check_value_optimization
from semantics.limits import deep_recursion

well_formed = deep_recursion()(scoping.check_well_formed)
resolved = deep_recursion()(scoping.check_resolved)
renamed_apart = deep_recursion()(scoping.check_renamed_apart)
alpha_equivalent = deep_recursion()(alpha.check_alpha_equivalent)
live = deep_recursion()(liveness.check_live)
true_live = deep_recursion()(liveness.check_true_live)
coherent = deep_recursion()(coherence.check_coherent)
additional_parameters = deep_recursion()(coherence.check_additional_parameters)
reach = deep_recursion()(reachability.check_reach)
no_unreachable_code = deep_recursion()(reachability.check_no_unreachable_code)
const = deep_recursion()(constants.check_constants)
vopt = deep_recursion()(check_value_optimization)
variable_arguments = deep_recursion()(forms.check_variable_arguments)
flat = deep_recursion()(forms.check_flat)
no_slots = deep_recursion()(forms.check_no_slots)
slot_restriction = deep_recursion()(forms.check_slot_restriction)
register_count = deep_recursion()(forms.check_register_count)
no_arguments = deep_recursion()(forms.check_no_arguments)
spill = deep_recursion()(spilling.check_spilling)
pressure = deep_recursion()(registers.check_pressure)
injective = deep_recursion()(registers.check_injective)
same_reads = deep_recursion()(equations.check_same_reads)

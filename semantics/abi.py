"""Facts of the 32-bit PowerPC System V ABI, with registers by the names that Linear gives them."""

ARGUMENT_REGISTERS = tuple(f"r{number}" for number in range(3, 11))
RESULT_REGISTER = "r3"
CALLER_SAVED = (*ARGUMENT_REGISTERS, "r11", "r12")
PRESERVED = tuple(f"r{number}" for number in range(14, 32))
ALLOCATABLE = ARGUMENT_REGISTERS + PRESERVED
"""r11 is kept for the moves around calls, and r0 and r12 for code generation."""
MIN_REGISTER_BOUND = 2
MAX_REGISTER_BOUND = len(ALLOCATABLE)

STACK_ALIGNMENT = 16
LINKAGE_BYTES = 8
"""The back chain and the word for the callee's return address; arguments on the stack follow."""
DEFAULT_ENTRY = "il_main"

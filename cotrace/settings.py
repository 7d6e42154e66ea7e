"""Defaults, and the checks on values that come from a flag, a case's header or a Python call."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from semantics.abi import MAX_REGISTER_BOUND, MIN_REGISTER_BOUND
from semantics.bril.syntax import BOOL, MAX_INT, MIN_INT, BrilProgram, typed
from semantics.bril.text import NAME as BRIL_NAME
from semantics.bril.text import format_value
from semantics.languages import SOURCE_LANGUAGES, Language
from semantics.stages import SPILLERS, Options
from semantics.text.decoding import normalize
from semantics.text.errors import InputError, printable, shorten
from semantics.text.tokens import NAME, VARIABLE
from semantics.traces import Stimulus
from semantics.values import MIN_VALUE, Operators, wrap

Amount = TypeVar("Amount", bound=float | None)

RUN_FUEL = 10_000_000
CHECK_FUEL = 1_000_000
CAMPAIGN_FUEL = 3_000
CAMPAIGN_SECONDS = 30.0
REDUCE_SECONDS = 30.0
TIMEOUT = 10.0
DEFAULT_CORPUS = "corpus"
PROOF_BOUND = 16
PROOF_SECONDS = 10.0
LANGUAGES = {
    "all": SOURCE_LANGUAGES,
    "il": (Language.IL_I, Language.IL_F),
    "imperative": (Language.IL_I,),
    "functional": (Language.IL_F,),
    "while": (Language.WHILE,),
}
SEARCHES = ("guided", "plain")

_VALUE = re.compile(r"([-+]?)(?:0[xX]0*([0-9a-fA-F]{1,17})|0*([0-9]{1,21}))")


@dataclass(frozen=True)
class Proof:
    """Ask the solver too: it has `seconds` for each pair, and may unroll each loop `bound` times."""

    bound: int = PROOF_BOUND
    seconds: float = PROOF_SECONDS

    def __post_init__(self) -> None:
        if not isinstance(self.bound, int) or self.bound < 0:
            raise InputError(f"the bound must be a number of rounds, not {quoted(self.bound)}")
        checked_amount(self.seconds, "the time for a proof")


def proof_of(prove: Proof | bool) -> Proof | None:
    return Proof() if prove is True else prove or None


def quoted(text: object) -> str:
    return f"`{shorten(printable(str(text)))}`"


def parse_value(text: str) -> int:
    match = _VALUE.fullmatch(normalize(text).strip())
    if not match:
        raise InputError(f"{quoted(text)} is not a 32-bit integer")
    return checked_value(int(match[1] + (match[2] or match[3]), 16 if match[2] else 10))


def parse_values(text: str) -> tuple[int, ...]:
    return tuple(map(parse_value, text.split(",")))


def _parse_any_value(text: str) -> int:
    plain = normalize(text).strip()
    if plain in ("true", "false"):
        return plain == "true"
    match = _VALUE.fullmatch(plain)
    if not match:
        raise InputError(f"{quoted(text)} is not a 32-bit integer, nor a value of Bril")
    return int(match[1] + (match[2] or match[3]), 16 if match[2] else 10)


def parse_inputs(text: str) -> dict[str, int]:
    """`NAME=VALUE, ...`."""
    return _parse_pairs(text, VARIABLE, parse_value)


def parse_any_inputs(text: str) -> dict[str, int]:
    """For a program that may be Bril. `checked_stimulus` holds the values to the program's language."""
    return _parse_pairs(text, f"{VARIABLE}|{BRIL_NAME}", _parse_any_value)


def _parse_pairs(text: str, names: str, parse: Callable[[str], int]) -> dict[str, int]:
    inputs: dict[str, int] = {}
    for entry in text.split(","):
        name, equals, value = (part.strip() for part in entry.partition("="))
        if not equals or not re.fullmatch(names, name):
            raise InputError(f"expected NAME=VALUE, found {quoted(entry.strip())}")
        inputs[name] = parse(value)
    return inputs


def checked_value(value: int) -> int:
    if not isinstance(value, int) or not MIN_VALUE <= value <= 0xFFFF_FFFF:
        raise InputError(f"{quoted(value)} is not a 32-bit integer")
    return wrap(value)


def _checked_argument(name: str, kind: str | None, value: int) -> int:
    if kind == BOOL:
        if value not in (0, 1):
            raise InputError(f"{quoted(name)} must be true or false, not {quoted(value)}")
    elif kind and (type(value) is not int or not MIN_INT <= value <= MAX_INT):
        raise InputError(f"{quoted(name)} must be a 64-bit integer, not {quoted(format_value(value))}")
    return typed(kind, value) if kind else value


def checked_stimulus(
    inputs: Mapping[str, int] | None, replies: Iterable[int] | None, program: object = None
) -> Stimulus:
    """Values have 32 bits, unless they are for a Bril program."""
    if isinstance(program, BrilProgram):
        kinds = dict(zip(program.inputs, program.input_types, strict=True))
        given = (inputs or {}).items()
        return Stimulus({name: _checked_argument(name, kinds.get(name), value) for name, value in given})
    values = {name: checked_value(value) for name, value in (inputs or {}).items()}
    return Stimulus(values, tuple(map(checked_value, replies or ())) or (0,))


def checked_options(options: Options | None) -> Options:
    options = options or Options()
    if not isinstance(options.k, int) or not MIN_REGISTER_BOUND <= options.k <= MAX_REGISTER_BOUND:
        raise InputError(
            f"k must be from {MIN_REGISTER_BOUND} to {MAX_REGISTER_BOUND}, not {quoted(options.k)}"
        )
    if not callable(options.spiller) and options.spiller not in SPILLERS:
        raise InputError(f"the spiller must be one of {', '.join(SPILLERS)}, not {quoted(options.spiller)}")
    if not re.fullmatch(NAME, options.entry):
        raise InputError(f"{quoted(options.entry)} cannot be the name of a function")
    return options


def checked_fuel(fuel: int) -> int:
    if not isinstance(fuel, int) or fuel < 0:
        raise InputError(f"the fuel must be a number of steps, not {quoted(fuel)}")
    return fuel


def checked_amount(amount: Amount, what: str) -> Amount:
    if amount is not None and not (isinstance(amount, int | float) and amount > 0):
        raise InputError(f"{what} must be a positive number, not {quoted(amount)}")
    return amount


def checked_languages(languages: Iterable[str]) -> tuple[Language, ...]:
    """By their names, such as `IL/F`, or as `--language` spells them."""
    names = [languages] if isinstance(languages, str) else list(languages)
    known = LANGUAGES | {language: (language,) for language in SOURCE_LANGUAGES}
    if not names or not all(isinstance(name, str) and name in known for name in names):
        raise InputError(f"the languages must be among {', '.join(known)}, not {quoted(names)}")
    return tuple(language for language in SOURCE_LANGUAGES if any(language in known[name] for name in names))


def languages_for(language: str, semantics: str | None) -> tuple[Language, ...]:
    """What `--language` and `--semantics` mean together."""
    languages = checked_languages(language)
    return checked_languages(semantics) if semantics and languages != (Language.WHILE,) else languages


def checked_operators(operators: str) -> Operators:
    if operators not in tuple(Operators):
        raise InputError(f"the operators must be {' or '.join(Operators)}, not {quoted(operators)}")
    return Operators(operators)


def seed_or_random(seed: int | None) -> int:
    return int.from_bytes(os.urandom(4)) if seed is None else seed

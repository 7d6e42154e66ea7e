"""Small random programs that obey no discipline: they shadow, get stuck, and jump into loops."""

from random import Random

from semantics.il.syntax import Semantics
from semantics.languages import Language, parse_program
from semantics.traces import Stimulus
from semantics.values import MAX_VALUE, MIN_VALUE, Operators

EDGE_VALUES = (0, 1, -1, 2, -2, 7, -7, 0xFFFF, 0x10000, MAX_VALUE, MIN_VALUE, MIN_VALUE + 1)
_VARIABLES = ("a", "b", "c")
_REGISTERS = ("r3", "r3", "r4", "r14")


def sample_text(language: Language, random: Random) -> str:
    if language is Language.WHILE:
        return _statements(random, 3) + "return a;" * (random.random() < 0.9)
    if language is Language.LINEAR:
        return _instructions(random)
    semantics = Semantics.FUNCTIONAL if language is Language.IL_F else Semantics.IMPERATIVE
    return f"// semantics: {semantics}\n" + _term(random, 4, {})


def sample(language: Language, random: Random):
    return parse_program(sample_text(language, random), language.suffix)


def sample_stimulus(random: Random) -> Stimulus:
    def value():
        return random.choice(EDGE_VALUES) if random.random() < 0.3 else random.randint(-2, 3)

    return Stimulus({name: value() for name in _VARIABLES}, (value(), value(), value()))


def _expression(random, depth=2):
    if depth == 0 or random.random() < 0.4:
        return random.choice((*_VARIABLES, *_VARIABLES, "0", "1", "2", "-1"))
    if random.random() < 0.15:
        return f"({random.choice(Operators.LVC.unary)} {_expression(random, depth - 1)})"
    op = random.choice([*Operators.LVC.binary, "+", "-", "!="])
    return f"({_expression(random, depth - 1)} {op} {_expression(random, depth - 1)})"


def _arguments(random, count):
    return "(" + " , ".join(_expression(random, 1) for _ in range(count)) + ")"


def _assignment(random):
    call = f"extern {random.choice(('get', 'put'))} {_arguments(random, random.randrange(3))}"
    return f"{random.choice(_VARIABLES)} := {call if random.random() < 0.25 else _expression(random)} ; "


def _term(random, depth, arities):
    text = "".join(_assignment(random) for _ in range(random.randrange(3)))
    choice = random.random() if depth else 1
    if choice < (0.4 if arities else 0.8):
        group = {name: random.randrange(3) for name in random.sample("fgh", random.randint(1, 2))}
        arities = arities | group
        functions = [
            f"{name} ({', '.join(random.choices(_VARIABLES, k=arity))}) = {_term(random, depth - 1, arities)}"
            for name, arity in group.items()
        ]
        return f"{text}fun {' and '.join(functions)} in {_term(random, depth - 1, arities)}"
    if choice < 0.9:
        then, otherwise = _term(random, depth - 1, arities), _term(random, depth - 1, arities)
        return f"{text}if {_expression(random)} then {then} else {otherwise}"
    if arities and random.random() < 0.6:
        name = random.choice(list(arities))
        return f"{text}{name} {_arguments(random, arities[name] + (random.random() < 0.03))}"
    return text + _expression(random)


def _statements(random, depth):
    text = ""
    for _ in range(random.randint(1, 3)):
        choice = random.random() if depth else 1
        if choice < 0.25:
            then, otherwise = _statements(random, depth - 1), _statements(random, depth - 1)
            text += f"if ({_expression(random)}) {{ {then} }} else {{ {otherwise} }} "
        elif choice < 0.4:
            text += f"while ({_expression(random)}) {{ {_statements(random, depth - 1)} }} "
        else:
            text += f"return {_expression(random)} ; " if choice < 0.5 else _assignment(random)
    return text


def _instructions(random):
    def register():
        return random.choice(_REGISTERS)

    def atom():
        return register() if random.random() < 0.6 else random.randint(-1, 2)

    forms = (
        lambda: f"op {register()} = {atom()} {random.choice(Operators.ALL.binary)} {atom()}",
        lambda: f"op {register()} = {random.choice(['', *Operators.ALL.unary])} {atom()}",
        lambda: f"setstack local{random.randrange(2)} = {register()}",
        lambda: f"getstack {register()} = local{random.randrange(2)}",
        lambda: f"cond {atom()} {random.choice(('<', '<=', '>', '>=', '=', '!='))} {atom()} goto one",
        lambda: f"goto {random.choice(('one', 'two'))}",
        lambda: f"call put {random.randrange(3)}",
        lambda: "return",
    )
    code = [random.choice(forms)() for _ in range(random.randrange(12))] + ["label one", "label two"]
    random.shuffle(code)
    return "\n".join(["inputs (a, b, c)", "op r14 = r5", "setstack local0 = r4", *code])

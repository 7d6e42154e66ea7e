"""Passes over Bril's JSON, right and wrong. `python passes.py NAME...` applies them in turn, as a filter."""

import json
import operator
import sys
from itertools import count

TERMINATORS = ("jmp", "br", "ret")
COMMUTATIVE = ("add", "mul", "eq", "and", "or")


def wrap(number):
    return (number + 2**63) % 2**64 - 2**63


FOLDS = {
    "add": lambda a, b: wrap(a + b),
    "sub": lambda a, b: wrap(a - b),
    "mul": lambda a, b: wrap(a * b),
    "div": lambda a, b: wrap(abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)),
    "not": operator.not_,
    "and": operator.and_,
    "or": operator.or_,
    **{op: getattr(operator, op) for op in ("eq", "lt", "le", "gt", "ge")},
}


def blocks_of(function):
    """Each block by its label, with the label first and a terminator last. The entry has no predecessor."""
    fresh = (f"block.{number}" for number in count())
    taken = {line.get("label") for line in function["instrs"]}
    blocks = [[]]
    for line in function["instrs"]:
        if "label" in line or (blocks[-1] and blocks[-1][-1].get("op") in TERMINATORS):
            blocks.append([])
        blocks[-1].append(line)
    for block in blocks:
        if not block or "label" not in block[0]:
            block.insert(0, {"label": next(name for name in fresh if name not in taken)})
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if block[-1].get("op") not in TERMINATORS:
            block.append({"op": "jmp", "labels": [following[0]["label"]]} if following else {"op": "ret"})
    return {block[0]["label"]: block for block in blocks}


def identity(function):
    pass


def lvn(function, folds=FOLDS, commutative=COMMUTATIVE):
    """Local value numbering with copy propagation and folding."""
    numbers, table, constants, fresh = {}, {}, {}, count()

    def holder(number):
        return next((name for name, held in numbers.items() if held == number), None)

    for line in function["instrs"]:
        if "label" in line:
            numbers.clear()
            continue
        op, args = line["op"], [numbers.setdefault(arg, next(fresh)) for arg in line.get("args", [])]
        if args:
            line["args"] = [holder(number) for number in args]
        if "dest" not in line:
            continue
        if op in folds and all(arg in constants for arg in args) and (op != "div" or constants[args[1]]):
            line["op"], line["value"] = "const", folds[op](*[constants[arg] for arg in args])
            del line["args"]
        if line["op"] == "const":
            number = table.setdefault((line["type"], line["value"]), next(fresh))
            constants[number] = line["value"]
        elif op in FOLDS:
            number = table.setdefault((op, *(sorted(args) if op in commutative else args)), next(fresh))
            if holder(number):
                line["op"], line["args"] = "id", [holder(number)]
        else:
            number = args[0] if op == "id" else next(fresh)
        numbers.pop(line["dest"], None)
        numbers[line["dest"]] = number


def dce(function, keep=("call",)):
    while True:
        read = {arg for line in function["instrs"] for arg in line.get("args", [])}
        kept = [
            line
            for line in function["instrs"]
            if "dest" not in line or line["dest"] in read or line["op"] in keep
        ]
        if len(kept) == len(function["instrs"]):
            return
        function["instrs"] = kept


def to_ssa(function):
    """Each block gets a version of its own of every variable that crosses blocks. Renames parameters too."""
    params, blocks = function.get("args", []), blocks_of(function)
    types = {each["name"]: each["type"] for each in params}
    types |= {line["dest"]: line["type"] for line in function["instrs"] if "dest" in line}
    crossing = {}
    for block in blocks.values():
        written = set()
        for line in block:
            crossing |= {arg: types[arg] for arg in line.get("args", []) if arg not in written}
            written.add(line.get("dest"))
    versions, function["instrs"] = count(), []
    for index, (label, block) in enumerate(blocks.items()):
        current, code = {name: f"{name}.{label}" for name in crossing}, [block[0]]
        given = [each["name"] for each in params] if index == 0 else []
        for name, kind in crossing.items():
            if name not in given:
                code.append({"op": "get" if index else "undef", "dest": current[name], "type": kind})
        for each in params if index == 0 else ():
            each["name"] = f"{each['name']}.{label}"
        for line in block[1:]:
            if "args" in line:
                line["args"] = [current[arg] for arg in line["args"]]
            if "dest" in line:
                name = line["dest"]
                line["dest"] = current[name] = f"{name}.{next(versions)}"
            for target in line.get("labels", []):
                code += [{"op": "set", "args": [f"{name}.{target}", current[name]]} for name in crossing]
            code.append(line)
        function["instrs"] += code


def from_ssa(function):
    types = {line["dest"]: line["type"] for line in function["instrs"] if line.get("op") == "get"}
    for line in function["instrs"]:
        if line.get("op") == "set":
            shadow, source = line["args"]
            line.update(op="id", dest=f"{shadow}.in", type=types[shadow], args=[source])
        elif line.get("op") == "get":
            line.update(op="id", args=[f"{line['dest']}.in"])
        elif line.get("op") == "undef":
            line.update(op="const", value=False if line["type"] == "bool" else 0)


def as_javascript(function):
    """Changes nothing, but writes each number as `JSON.stringify` does."""
    for line in function["instrs"]:
        if type(line.get("value")) is int and "e" in (text := repr(float(line["value"]))):
            digits, exponent = text.split("e")
            line["value"] = int(digits.replace(".", "").ljust(int(exponent) + 1 + ("-" in digits), "0"))


def floors_quotients(function):
    lvn(function, FOLDS | {"div": lambda a, b: wrap(a // b)})


def forgets_to_wrap(function):
    lvn(function, FOLDS | {"add": operator.add, "mul": operator.mul})


def folds_in_32_bits(function):
    lvn(function, FOLDS | {"add": lambda a, b: (a + b + 2**31) % 2**32 - 2**31})


def folds_comparisons_to_numbers(function):
    lvn(function, FOLDS | {"lt": lambda a, b: int(a < b)})


def commutes_subtraction(function):
    lvn(function, commutative=(*COMMUTATIVE, "sub"))


def drops_unused_calls(function):
    dce(function, keep=())


def swaps_and_for_or(function):
    for line in function["instrs"]:
        if line.get("op") == "and":
            line["op"] = "or"


def crashes_on_a_copy_to_itself(function):
    for line in function["instrs"]:
        assert line.get("op") != "id" or line["args"] != [line["dest"]], "a copy to itself"


def crashes_on_unreachable_code(function):
    blocks = blocks_of(function)
    targets = {label for block in blocks.values() for label in block[-1].get("labels", [])}
    assert targets.issuperset(list(blocks)[1:]), "a block without a predecessor"


def forgets_fall_through(function):
    code = []
    for line in function["instrs"]:
        if "label" in line and code and "dest" in code[-1] and "type" not in function:
            code.append({"op": "ret"})
        code.append(line)
    function["instrs"] = code


def adds_a_parameter(function):
    if function["name"] == "main":
        function.setdefault("args", []).append({"name": "extra.0", "type": "int"})


def uses_memory(function):
    function["instrs"].append({"op": "free", "args": ["p"]})


def apply(names, text):
    program = json.loads(text)
    for name in names:
        for function in program["functions"]:
            globals()[name](function)
    return json.dumps(program)


if __name__ == "__main__":
    print(apply(sys.argv[1:], sys.stdin.read()))

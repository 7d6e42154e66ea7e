"""A pass's author, in their own project."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import cotrace
from cotrace import il
from tests.front_door.places import BUGGY, COTRACE, ROOT

INNER = ("semantics", "compiler", "ppc_emu", "generators", "oracles")
SWAP = """
import cotrace

def swap(program):
    return cotrace.show(program).replace(" - ", " + ")
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def run(folder, *words, env=None, **more):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    return subprocess.run(
        words, cwd=folder, capture_output=True, text=True, env=environment | (env or {}), timeout=900, **more
    )


def run_pytest(folder, *flags, **more):
    return run(folder, sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *flags, **more)


def test_the_wheel_works_in_a_project_that_has_all_five_names(tmp_path):
    source, site, project = tmp_path / "source", tmp_path / "site", tmp_path / "project"
    for name in (*INNER, "cotrace"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, source)
    built = run(
        source, sys.executable, "-c", "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    )
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(next((source / "dist").iterdir())) as wheel:
        assert {name.split("/")[0].split("-")[0] for name in wheel.namelist()} == {"cotrace"}
        wheel.extractall(site)
    assert next(site.glob("*.dist-info/top_level.txt")).read_text() == "cotrace\n"
    write(
        project,
        {
            "compiler/opt.py": "import semantics, generators, oracles, ppc_emu\n"
            "assert semantics.MINE and generators.MINE and oracles.MINE and ppc_emu.MINE\n" + SWAP,
            **dict.fromkeys(
                ("semantics.py", "generators/__init__.py", "oracles.py", "ppc_emu.py"), "MINE = 1"
            ),
        },
    )
    # Without `site`, the editable install's finder is not there to fill a gap.
    libraries = [each for each in sys.path if each.endswith("site-packages")]
    env = {"PYTHONPATH": os.pathsep.join([str(site), *libraries])}
    flags = ("-x", "-n", "1", "--seed", "1", "--programs", "200", "--all-phases", "--out", "found", "--json")
    ran = run(
        project, sys.executable, "-S", "-m", "cotrace", "fuzz", *flags, "--pass", "compiler.opt:swap", env=env
    )
    assert [each["phase"] for each in json.loads(ran.stdout)["findings"]] == ["custom"], ran.stderr
    assert (project / "found" / "report.html").is_file()
    everything = (
        "import cotrace, pkgutil, importlib\n"
        "for each in pkgutil.walk_packages(cotrace.__path__, 'cotrace.'):\n"
        "    each.name.endswith('__main__') or importlib.import_module(each.name)\n"
        "assert cotrace.check(cotrace.parse('x * 3')).verdict == 'pass'"
    )
    assert run(project, sys.executable, "-S", "-c", everything, env=env).stderr == ""


@pytest.mark.parametrize("file", ["semantics.py", "compiler/__init__.py"])
def test_an_editable_install_explains_a_collision(tmp_path, file):
    write(
        tmp_path, {file: "", "mine.py": "from compiler.opt import swap", "compiler/opt.py": SWAP, "a.il": "x"}
    )
    script = str(Path(sys.executable).with_name("cotrace"))
    for words in (
        [*COTRACE, "check", "a.il"],
        [script, "check", "a.il", "--pass", "mine.py:swap"],
        [script, "check", "a.il", "--pass", "compiler.opt:swap"],
        [sys.executable, "-c", "import cotrace; cotrace.check"],
        *[
            [sys.executable, "-c", f"import cotrace.{name}"]
            for name in ("il", "testing", "analyses", "validators")
        ],
    ):
        ran = run(tmp_path, *words)
        assert ran.returncode == (1 if "-c" in words else 2), words
        assert "collides with cotrace's own" in ran.stderr, words
        assert "without -e" in ran.stderr


KINDS_OF_CALLABLE = """
from functools import partial
from .rules import swap

def decorate(function):
    def wrapper(program):
        return function(program)
    return wrapper

class Optimizer:
    def run(self, program):
        return swap(program)

def relative(program):
    return swap(program)

@decorate
def decorated(program):
    return swap(program)

anonymous = lambda program: swap(program)
closure = decorate(swap)
bound = partial(lambda rule, program: rule(program), swap)
optimizer = Optimizer()
"""


def test_the_reproduce_line_runs_for_every_kind_of_callable(tmp_path):
    script = """
import cotrace
from mine import passes as p
for function in (p.relative, p.decorated, p.anonymous, p.closure, p.bound, p.optimizer.run):
    report = cotrace.check(cotrace.parse("x - 1"), cotrace.Pass(function), reduce_seconds=0)
    print(report.findings[0].reproduce)
"""
    write(tmp_path, {"mine/__init__.py": "", "mine/rules.py": SWAP, "mine/passes.py": KINDS_OF_CALLABLE})
    commands = run(tmp_path, sys.executable, "-c", script).stdout.splitlines()
    assert len(commands) == 6
    for command in [*commands, commands[0].replace("mine/passes.py", "mine.passes")]:
        ran = run(tmp_path, "sh", "-c", command.replace("| cotrace ", f"| {shlex.join(COTRACE)} "))
        assert (ran.returncode, "wrong-trace" in ran.stdout) == (1, True), command


def test_where_no_flag_can_name_the_pass_the_line_is_for_pytest(tmp_path):
    test = "import cotrace.testing\nmine = cotrace.Pass(lambda p: swap(p))\n"
    test += "test_mine = cotrace.testing.campaign(mine, programs=16, exitfirst=True, reduce_seconds=0)"
    write(tmp_path, {"tests/test_mine.py": SWAP + test, "pytest.ini": ""})
    command = re.search(r"^  (pytest .*)$", run_pytest(tmp_path / "tests").stdout, re.MULTILINE)[1]
    again = run_pytest(tmp_path / "tests", *shlex.split(command)[1:])
    assert (again.returncode, again.stdout.count("FINDING")) == (1, 1)


RAISES = """
from cotrace.il import bottom_up, map_expressions

def rule(expr):
    if expr == 7:
        raise KeyError("seven")
    return expr

def simplify(program):
    return map_expressions(program.body, lambda expr: bottom_up(expr, rule))

def stops(program):
    breakpoint()
    return program

def asks(program):
    return input()
"""


def test_a_pass_that_raises_shows_its_own_frames(cli):
    ran = cli("check", "a.il", "--pass", "mine.py:simplify", "--json", a_il="x + 7", mine_py=RAISES)
    message = ran.json["findings"][0]["message"]
    assert re.findall(r'File "(.*)", line (\d+), in (.*)', message) == [
        ("mine.py", "10", "simplify"),
        ("mine.py", "10", "<lambda>"),
        ("mine.py", "6", "rule"),
    ]
    assert 'raise KeyError("seven")' in message


def test_a_breakpoint_is_no_crash_and_debug_stops_there(tmp_path):
    write(tmp_path, {"mine.py": RAISES, "a.il": "x + 7"})
    check = (*COTRACE, "check", "a.il", "--pass")
    passed_over = run(tmp_path, *check, "mine.py:stops")
    assert (passed_over.returncode, "--debug" in passed_over.stderr) == (0, True)
    stopped = run(
        tmp_path, *check, "mine.py:stops", "--debug", "--timeout", "0.01", input="p program.body\nc\n"
    )
    assert (stopped.returncode, "(Pdb) x + 7" in stopped.stdout) == (0, True)
    assert run(tmp_path, *check, "mine.py:asks", "--debug", input="7 + x\n").returncode == 0


def test_pdb_under_pytest_stops_in_the_pass_on_the_reduced_case(tmp_path):
    test = (
        "import cotrace, mine\nfrom cotrace.testing import campaign\n"
        "test_mine = campaign(cotrace.Pass(mine.simplify), programs=64, exitfirst=True)"
    )
    write(tmp_path, {"mine.py": RAISES, "test_mine.py": test})
    ran = run_pytest(tmp_path, "--pdb", input="p 'stopped at', expr\nc\n")
    assert "('stopped at', 7)" in ran.stdout


def test_coverage_sees_the_pass_run(tmp_path):
    test = (
        "import cotrace, mine\nfrom cotrace.testing import campaign\n"
        "test_mine = campaign(cotrace.Pass(mine.keep), programs=8)"
    )
    keep = "def keep(program):\n    if program is None:\n        return 0\n    return program\n"
    write(tmp_path, {"mine.py": keep, "test_mine.py": test})
    assert run_pytest(tmp_path, "--cov=mine", "--cov-report=json").returncode == 0
    assert json.loads((tmp_path / "coverage.json").read_text())["files"]["mine.py"]["missing_lines"] == [3]


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (None, "expected an expression, found None, in Return(None)"),
        (True, "write int(True)"),
        (il.Binary("!=", "x", 1), "Binary('!=', 'x', 1) has an unknown operator"),
        (il.Unary("+", "x"), "Unary('+', 'x') has an unknown operator"),
        (il.Binary("+", "x", 1.5), "found 1.5"),
        (2**40, "apply cotrace.il.wrap"),
        ("then", "expected a variable, found 'then'"),
        (il.Return(1), "found Return(1)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_node_is_named_as_a_crash(result, words):
    broken = cotrace.Pass(lambda program: il.map_expressions(program.body, lambda expr: result))
    (finding,) = cotrace.check(cotrace.parse("x"), broken, reduce_seconds=0).findings
    assert finding.kind == "crash"
    assert words in finding.message


def test_what_printed_as_a_program_is_still_one():
    loose = cotrace.Pass(lambda program: il.Block([il.Let("a", "x + 0xFFFFFFFF")], il.Return("a")))
    assert cotrace.check(cotrace.parse("x - 1"), loose).verdict == "pass"


NESTED = """
let a = x + 1 in
fun outer (i) = fun inner (j) = if j then inner (j - 1) else outer (i - 1) in if i then inner (a) else i in
fun p () = q () and q () = if a then p () else outer (3) in
if x then p () else q ()
"""


def test_the_helpers_find_definitions_applications_and_loops():
    program = cotrace.parse(NESTED, semantics="functional")
    assert il.definitions(program) == {"a": il.Binary("+", "x", 1)}
    assert il.binders(program)["j"].name == "inner"
    assert il.definitions(cotrace.parse("let x = x + 1 in let b = 1 in let b = 2 in x")) == {}
    assert list(map(str, il.applications(program, "outer"))) == ["outer (i - 1)", "outer (3)"]
    assert len(il.statements_under(program.body)) == program.size
    assert [
        ([each.name for each in loop.headers], len(loop.entries), len(loop.back_edges), loop.depth)
        for loop in il.loops(program)
    ] == [(["outer"], 1, 1, 1), (["p", "q"], 2, 2, 1), (["inner"], 1, 1, 2)]
    with pytest.raises(cotrace.InputError, match="no such function"):
        il.applications(program, "absent")


def test_passes_chain_whatever_they_return_and_trees_print_as_il():
    def double(program):
        return il.map_expressions(program.body, lambda expr: il.Binary("*", expr, 2))

    program = cotrace.parse("x", semantics="functional")
    assert str(double(double(program))) == "x * 2 * 2"
    chained = il.chain(double, cotrace.show, double, lambda given: given)(program)
    assert (str(chained.body), chained.semantics) == ("x * 2 * 2", "functional")


def test_the_summary_fits_80_columns_and_ends_with_what_matters(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    flags = ("fuzz", "-x", "-n", 1, "--seed", 1, "--programs", 500, "--pass", BUGGY)
    short, long = cli(*flags).out.splitlines(), cli(*flags, "-v").out.splitlines()
    assert [line for line in long if len(line) > 80 and "cotrace replay" not in line] == []
    assert len(short) < 25
    assert "1 finding" in short[-1]
    assert ["how often each feature occurred" in lines for lines in (short, long)] == [False, True]


OWN_TESTS = f"""
from cotrace import Pass
from cotrace.testing import campaign, corpus_replay

mine = Pass.from_file({BUGGY!r})
test_mine = campaign(mine, programs=200, search="plain")
test_known = corpus_replay("corpus", mine)
"""


def test_under_xdist_a_bug_is_shown_once_saved_once_and_replayed_from_any_folder(tmp_path):
    write(tmp_path, {"tests/test_mine.py": OWN_TESTS, "pytest.ini": ""})
    first = run_pytest(tmp_path / "tests", "-n", "2", "--junitxml=junit.xml")
    assert first.stdout.count("FINDING") == len(list((tmp_path / "corpus").iterdir())) == 1
    assert "FINDING" in (tmp_path / "tests" / "junit.xml").read_text()
    assert f"there is no folder {tmp_path / 'corpus'}" in first.stdout
    assert "1 failed" in run_pytest(tmp_path / "tests", "-k", "known").stdout
    (tmp_path / "corpus").rename(tmp_path / "tests" / "corpus")
    assert "1 failed" in run_pytest(tmp_path / "tests", "-k", "known").stdout

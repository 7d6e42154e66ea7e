"""A row's judgments must tie its output to its input together, not only one by one."""

from dataclasses import replace

from compiler.pipeline import phases_for
from cotrace import Options, analyses, parse, run
from oracles.checking import Checker, Kind
from semantics.languages import Language
from semantics.traces import Stimulus


def test_assign_must_give_a_coherent_program():
    """same-reads reads the output as IL/I, so only coherence ties it to what it means as IL/F."""
    source = parse("fun f () = a in if b = 7 then f () else if b then f () else 0", semantics="functional")
    wrong = parse(
        """// input-locations: a -> r3, b -> r4
        let r5 = r3 in let r3 = 0 in
        fun f () = r3 in
        let r3 = r5 in if r4 = 7 then f () else if r4 then f () else 0""",
        semantics="functional",
    )
    assert run(wrong, {"a": 1, "b": 7}).value != run(source, {"a": 1, "b": 7}).value
    phases = list(phases_for(Language.IL_F))
    *earlier, assign = phases[: [phase.name for phase in phases].index("assign") + 1]
    faulty = assign._replace(
        run=lambda *given: replace(assign.run(*given), program=wrong, live=analyses.liveness(wrong))
    )
    failure = Checker(Options(), [Stimulus({"a": 1, "b": 0})], 1000).check(source, [*earlier, faulty]).failure
    assert failure and (failure.phase, failure.kind) == ("assign", Kind.INVALID)
    assert "COH-OP" in failure.message

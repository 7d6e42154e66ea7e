"""The HTML report, read as a browser would read it, and the graphs in it."""

import re
from html.parser import HTMLParser
from itertools import combinations
from typing import NamedTuple

import pytest

import cotrace
from cotrace.reports.html import render_html
from cotrace.reports.html.excerpts import diff
from cotrace.reports.html.graphs import graph_of
from cotrace.reports.html.layout import lay_out
from cotrace.results import Campaign, Finding
from semantics.languages import Language, format_program, language_of

MARKUP = """</pre></svg></style><script>alert(1)</script><img src="x" onerror='y'>&amp;{{ 1 }}"""
LOOP = "fun f (i) = if i < n then f (i + 1) else i in f (0)"


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    texts: list[str]


class Page(HTMLParser):
    def __init__(self, campaign):
        super().__init__()
        self.elements, self._open = [], []
        self.source = render_html(campaign)
        self.feed(self.source)
        assert not self._open

    def handle_starttag(self, tag, attributes):
        self.elements.append(Element(tag, dict(attributes), []))
        if tag not in ("meta", "input"):
            self._open.append(self.elements[-1])

    def handle_endtag(self, tag):
        assert self._open.pop().tag == tag

    def handle_data(self, data):
        for element in self._open:
            element.texts.append(data)

    def texts(self, tag, kind=None):
        return [
            " ".join("".join(element.texts).split())
            for element in self.elements
            if element.tag == tag and kind in (None, *element.attributes.get("class", "").split())
        ]


def finding(*stages, **fields):
    defaults = {"phase": "custom", "kind": "wrong-trace", "message": "", "language": "IL/I", "program": "1"}
    defaults |= {"statements": 1, "inputs": {}, "replies": [0], "fuel": 100, "stages": [*map(list, stages)]}
    return Finding(**defaults | fields)


def page_of(*stages, **fields):
    return Page(Campaign(0, findings=[finding(*stages, **fields)]))


def campaign_with(text):
    """Has `text` wherever a campaign can hold one."""
    found = finding(
        ("unparsed", "IL/I", text),
        (text, "PowerPC", "nop " + text.replace(";", "")),
        **dict.fromkeys(["phase", "kind", "message", "language", "program", "spiller", "reproduce"], text),
        k=2,
        inputs={text: 1},
        expected=[text],
        actual=[text],
        first_difference=0,
    )
    counts = {name: {text: 1} for name in ("languages", "sizes", "features", "phases_run", "phases_changed")}
    attached = finding(attachments={text: text})
    return Campaign(1, programs=1, findings=[found, attached], notes=[text], **counts)


def test_markup_stays_text_everywhere():
    def outline(page):
        return [(element.tag, *element.attributes) for element in page.elements]

    page = Page(campaign_with(MARKUP))
    assert outline(page) == outline(Page(campaign_with("no markup, and no IL either")))
    assert page.texts("pre", "message")[0] == page.texts("pre", "command")[0] == MARKUP
    assert MARKUP in page.texts("li")
    assert any(text.startswith("nop </pre></svg>") for text in page.texts("text"))
    assert any(MARKUP in element.attributes.get("aria-label", "") for element in page.elements)


def test_the_page_needs_nothing_else_and_forbids_scripts():
    page = Page(campaign_with("plain"))
    attributes = [element.attributes for element in page.elements]
    assert not re.search(r"<script|<link|src=|url\(|@import|https?:", page.source)
    assert {each["href"] for each in attributes if "href" in each} <= {
        "#" + each["id"] for each in attributes if "id" in each
    }
    [policy] = [each["content"] for each in attributes if each.get("http-equiv") == "Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'none'"} <= set(policy.split("; "))


def test_statistics_tell_rare_from_never():
    features = {"common": 500, "rare": 1, "absent": 0}
    page = Page(Campaign(7, 1000, features=features, phases_run={"dve": 10}, phases_changed={"dve": 4}))
    assert page.texts("li") == ["common 50%", "rare <1%", "absent blind spot 0%", "dve 40%"]


def test_a_check_shows_only_findings_and_notes():
    page = Page(Campaign(0, findings=[finding(count=3)], notes=["a note"]))
    assert page.texts("h2") == ["Phase custom: wrong-trace in 3 programs", "Notes"]
    assert not page.texts("dl", "figures")


def test_the_first_difference_of_long_traces_is_marked():
    calls = [f"f({index}) -> 0" for index in range(10_000)]
    page = page_of(
        expected=[*calls, "g() -> 0", "result 1"], actual=[*calls, "stuck"], first_difference=10_000
    )
    assert page.texts("tr", "first-difference") == ["10,001g() -> 0stuck"]
    assert page.texts("tr", "gap") == ["(9,988 equal calls)"]


def test_unchanged_stages_collapse_and_the_faulty_one_is_marked():
    page = page_of(
        ("source", "IL/I", "// semantics: imperative\nx"),
        ("ssa", "IL/F", "// semantics: functional\nx"),
        ("custom", "IL/F", "// semantics: functional\ny"),
    )
    assert page.texts("article", "unchanged") == ["ssa IL/F, unchanged"]
    assert page.texts("article", "at-fault")[0].startswith("custom IL/F at fault")
    assert (page.texts("span", "removed"), page.texts("span", "added")) == (["x"], ["y"])
    assert len(page.texts("svg")) == 2


def test_a_phase_that_crashed_still_has_a_column():
    page = page_of(("source", "IL/I", "x"), ("sccp", "IL/F", "y"), kind="crash")
    assert page.texts("article", "at-fault") == ["custom at fault This phase gave no program."]
    assert not page.texts("pre", "diff")


IL_EDGES = {"f (0)": ["fun f (i)"], "fun f (i)": ["f (i + 1)", "i"], "f (i + 1)": ["fun f (i)"], "i": []}
GRAPHS = [
    ("IL/I", LOOP, IL_EDGES),
    ("IL/F", LOOP, IL_EDGES),
    (
        "IL/F",
        "fun f (a) = fun f (b) = b in f (a) in f (1)",
        {"f (1)": ["fun f (a)"], "fun f (a)": ["fun f (b)"], "fun f (b)": []},
    ),
    (
        "While",
        "while (a) { b := 1; if (c) { return 1; } d := 2; } e := 3;",
        {
            "while (a)": ["b := 1;", "e := 3;"],
            "b := 1;": ["return 1;", "d := 2;"],
            "return 1;": [],
            "d := 2;": ["while (a)"],
            "e := 3;": ["runs off the end"],
            "runs off the end": [],
        },
    ),
    (
        "While",
        "a := 1; while (a) { } return a;",
        {"a := 1;": ["while (a)"], "while (a)": ["while (a)", "return a;"], "return a;": []},
    ),
    (
        "Linear",
        "op r3 = 0 label L1 cond r3 > 9 goto L2 call f 1 goto L1 label L2 return",
        {"op r3 = 0": ["L1:"], "L1:": ["L2:", "call f 1"], "call f 1": ["L1:"], "L2:": []},
    ),
    (
        "PowerPC",
        ".text\nmain:\n cmpwi 3,0\n beqlr\n.L1:\n bl f\n bnl+ 7,.L1\n b g",
        {
            "main:": ["return", ".L1:"],
            ".L1:": [".L1:", "b g"],
            "b g": ["no label g"],
            "return": [],
            "no label g": [],
        },
    ),
]


@pytest.mark.parametrize(("language", "text", "edges"), GRAPHS)
def test_graph_edges(language, text, edges):
    graph = graph_of(text, Language(language), "stage")
    names = {node: node.heading or node.problem or node.lines[0] for node in graph}
    assert {names[node]: [names[each] for each in node.successors] for node in graph} == edges
    assert names[graph[0]] == next(iter(edges))


def test_edges_are_drawn_by_their_kind():
    page = page_of(("custom", "IL/F", LOOP))
    assert [page.texts("g", kind) for kind in ("true", "false", "back")] == [["T"], ["F"], [""]]


def test_blocks_of_real_stages_stay_apart_and_in_the_picture():
    source = cotrace.parse(
        "fun f (i) = if i < n then g (i + 1) else i and g (j) = let r = extern e (j) in"
        " if r then f (j) else if j then g (r) else 7 in if n then f (0) else g (1)"
    )
    for name, stage in cotrace.stages(source).items():
        drawing = lay_out(graph_of(format_program(stage.program), language_of(stage.program), name))
        assert any(arrow.is_back for arrow in drawing.arrows)
        for box in drawing.boxes:
            assert 0 <= box.x <= drawing.width - box.width and 0 <= box.y <= drawing.height - box.height
        for first, second in combinations(sorted(drawing.boxes), 2):
            assert first.y != second.y or first.x + first.width < second.x


@pytest.mark.parametrize(
    ("language", "text", "remark"),
    [
        *[
            (language, "(this output is too damaged to print)", "does not parse")
            for language in ("While", "IL/F", "Linear")
        ],
        ("IL/I", "", "does not parse"),
        ("IL/I", "f (1)", "unknown function f"),
        ("Linear", "goto L1", "unknown label L1"),
        ("Linear", "op r3 = 1", "runs off the end"),
        ("PowerPC", "# inputs: a, a", "does not parse"),
        ("PowerPC", "beq", "runs off the end"),
        ("PowerPC", "# an ELF object of 640 bytes\n", "no instructions"),
    ],
)
def test_a_damaged_stage_is_shown_with_what_is_wrong(language, text, remark):
    [column] = page_of(("custom", language, text)).texts("article")
    assert text.strip() in column and remark in column


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        pytest.param("let x = x + 1 in\n" * 100_000 + "x", "(99,601 more lines)", id="long"),
        pytest.param("if x then\n" * 10_000 + "1\n" + "else 2\n" * 10_000, "too long", id="deep"),
        pytest.param("if x then 1 else " * 1000 + "2", "too many blocks (2,001)", id="many blocks"),
        pytest.param("x" + " + x" * 500_000, "too long", id="wide"),
    ],
)
def test_a_huge_stage_is_cut(deep, text, remark):
    page = page_of(("source", "IL/I", text), ("custom", "IL/I", text.replace("x", "y")), program=text)
    assert remark in page.texts("article", "at-fault")[0]
    assert not page.texts("svg") and len(page.source) < 100_000


def test_a_diff_finds_a_change_far_down_and_invents_none():
    old = [f"let x{index} = 1 in" for index in range(100_000)]
    rows = diff("\n".join(old), "\n".join(old[:90_000] + old[90_001:]))
    assert [row for row in rows if row.kind != "same"] == [
        ("gap", "from line 89,996"),
        ("removed", "let x90000 = 1 in"),
        ("gap", "the rest is too long to compare"),
    ]

"""Draws a control-flow graph in layers, after Sugiyama.

Every edge leaves the bottom of a block and enters the top of another. It has a narrow place of its own,
a lane, in each layer that it passes, so it never crosses a block. A back edge turns round below its
source, climbs through its lanes and turns again above its target.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

from cotrace.reports.html.graphs import Graph, Node
from semantics.text.errors import printable, shorten

# In pixels, for the 11px monospace font of `report.css`.
_CHARACTER_WIDTH, _LINE_HEIGHT, _PADDING = 6.7, 14, 7
_NARROWEST, _GAP, _LAYER_GAP, _TURN, _ARROW = 44, 14, 44, 22, 6
_MOST_ROWS, _LONGEST_ROW = 9, 38
_SWEEPS = 4


class Row(NamedTuple):
    kind: str
    """`heading`, `code`, `gap` or `problem`."""
    text: str


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int
    rows: list[tuple[int, int, Row]]
    """Each with its position in the box."""


class Arrow(NamedTuple):
    path: str
    start: tuple[int, int]
    tip: tuple[int, int]
    condition: bool | None
    is_back: bool


class Drawing(NamedTuple):
    width: int
    height: int
    boxes: list[Box]
    arrows: list[Arrow]


@dataclass(eq=False, repr=False)
class _Place:
    """The room for a block, or for a lane. `x` is its middle."""

    layer: int
    width: int = 0
    height: int = 0
    x: float = 0
    above: list[_Place] = field(default_factory=list)
    below: list[_Place] = field(default_factory=list)
    back_edge: tuple[_Place, _Place] | None = None
    """For a lane of one, its source and its target."""


class _Route(NamedTuple):
    places: list[_Place]
    """The source, the lanes and the target."""
    condition: bool | None

    @property
    def is_back(self) -> bool:
        return self.places[-1].layer <= self.places[0].layer


def lay_out(graph: Graph) -> Drawing:
    rows = {node: _rows(node) for node in graph}
    places = {node: _Place(layer, *_size(rows[node])) for node, layer in _layer_numbers(graph).items()}
    routes = [
        _route(place, places[successor], index == 0 if len(node.successors) > 1 else None)
        for node, place in places.items()
        for index, successor in enumerate(node.successors)
    ]
    layers: list[list[_Place]] = [[] for _ in range(max(place.layer for place in places.values()) + 1)]
    # In the order of the routes, so that a true edge starts out left of its false one.
    for place in dict.fromkeys([*(place for route in routes for place in route.places), *places.values()]):
        layers[place.layer].append(place)
    width = _arrange(layers)
    heights = [max(place.height for place in layer) for layer in layers]
    tops = list(accumulate([height + _LAYER_GAP for height in heights], initial=_TURN))
    boxes = [_box(place, tops[place.layer], rows[node]) for node, place in places.items()]
    return Drawing(width, tops[-1] - _LAYER_GAP + _TURN, boxes, list(_arrows(routes, tops)))


def _rows(node: Node) -> list[Row]:
    code = [Row("code", line) for line in node.lines]
    if len(code) > _MOST_ROWS:
        kept = _MOST_ROWS // 2
        code[kept:-kept] = [Row("gap", f"({len(code) - 2 * kept:,} more)")]
    rows = [Row("heading", node.heading), *code, Row("problem", node.problem)]
    return [Row(kind, printable(shorten(text, _LONGEST_ROW))) for kind, text in rows if text]


def _size(rows: list[Row]) -> tuple[int, int]:
    width = round(max(len(row.text) for row in rows) * _CHARACTER_WIDTH) + 2 * _PADDING
    return max(width, _NARROWEST), len(rows) * _LINE_HEIGHT + _PADDING


def _box(place: _Place, top: int, rows: list[Row]) -> Box:
    positioned = [(_PADDING, number * _LINE_HEIGHT, row) for number, row in enumerate(rows, 1)]
    return Box(round(place.x - place.width / 2), top, place.width, place.height, positioned)


def _layer_numbers(graph: Graph) -> dict[Node, int]:
    """The longest path to each node, without the edges that point back in reverse postorder."""
    seen: set[Node] = set()
    postorder: list[Node] = []

    def visit(node: Node) -> None:
        if node not in seen:
            seen.add(node)
            for successor in reversed(node.successors):
                visit(successor)
            postorder.append(node)

    for node in graph:
        visit(node)
    order = {node: index for index, node in enumerate(reversed(postorder))}
    layers = dict.fromkeys(graph, 0)
    for node in order:
        for successor in node.successors:
            if order[successor] > order[node]:
                layers[successor] = max(layers[successor], layers[node] + 1)
    return layers


def _route(source: _Place, target: _Place, condition: bool | None) -> _Route:
    if target.layer > source.layer:
        lanes = [_Place(layer) for layer in range(source.layer + 1, target.layer)]
        downwards = [source, *lanes, target]
    else:
        climbed = range(source.layer, target.layer - 1, -1)
        lanes = [_Place(layer, back_edge=(source, target)) for layer in climbed]
        downwards = lanes[::-1]
    for upper, lower in pairwise(downwards):
        upper.below.append(lower)
        lower.above.append(upper)
    return _Route([source, *lanes, target], condition)


def _arrange(layers: list[list[_Place]]) -> int:
    """Moves each place toward its neighbours in the layer before, down and up in turn. Gives the width."""
    for downwards in [True, False] * _SWEEPS + [True]:
        for layer in layers if downwards else reversed(layers):
            wishes = {place: _wish(place, downwards) for place in layer}
            layer.sort(key=wishes.__getitem__)
            _pack(layer, wishes)
    left = min(layer[0].x - layer[0].width / 2 for layer in layers) - _GAP
    for layer in layers:
        for place in layer:
            place.x -= left
    return round(max(layer[-1].x + layer[-1].width / 2 for layer in layers)) + _GAP


def _wish(place: _Place, downwards: bool) -> float:
    if neighbours := place.above if downwards else place.below:
        return fmean([neighbour.x for neighbour in neighbours])
    if place.back_edge:
        # Here it turns, beside its block. It goes round the side of the loop on which its source lies.
        source, target = place.back_edge
        block, side = target if downwards else source, -1 if source.x < target.x else 1
        return _wish(block, downwards) + side * (block.width / 2 + _GAP)
    return place.x


def _pack(layer: list[_Place], wishes: dict[_Place, float]) -> None:
    """The positions nearest to the wishes that keep the order and the gaps: pool adjacent violators."""
    distances = [(left.width + right.width) / 2 + _GAP for left, right in pairwise(layer)]
    offsets = list(accumulate(distances, initial=0.0))
    pools: list[tuple[float, int]] = []
    for place, offset in zip(layer, offsets, strict=True):
        total, count = wishes[place] - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    shifts = [total / count for total, count in pools for _ in range(count)]
    for place, offset, shift in zip(layer, offsets, shifts, strict=True):
        place.x = offset + shift


def _ports(ends: list[tuple[_Place, _Place]]) -> list[int]:
    """For each block and the next place on an edge, where on the block's side that edge is attached."""
    sharing: dict[_Place, list[int]] = {}
    for index, (block, _) in enumerate(ends):
        sharing.setdefault(block, []).append(index)

    def direction(index: int) -> tuple[int, float]:
        # An edge that turns round belongs outermost, or it would cross the others.
        block, other = ends[index]
        return (0, other.x) if other.layer != block.layer else (-1 if other.x < block.x else 1, -other.x)

    ports = [0] * len(ends)
    for block, indices in sharing.items():
        for number, index in enumerate(sorted(indices, key=direction)):
            ports[index] = round(block.x + block.width * ((number + 0.5) / len(indices) - 0.5))
    return ports


def _arrows(routes: list[_Route], tops: list[int]) -> Iterator[Arrow]:
    exits = _ports([(route.places[0], route.places[1]) for route in routes])
    entries = _ports([(route.places[-1], route.places[-2]) for route in routes])
    bottoms = [top - _LAYER_GAP for top in tops[1:]]
    for route, exit_x, entry_x in zip(routes, exits, entries, strict=True):
        source, *lanes, target = route.places
        start, tip = (exit_x, tops[source.layer] + source.height), (entry_x, tops[target.layer])
        # Each run is vertical: its x, and the y at which it starts and ends.
        runs = [(*start, bottoms[source.layer])]
        for lane in lanes:
            top, bottom = tops[lane.layer] - _ARROW, bottoms[lane.layer]
            runs.append((round(lane.x), bottom, top) if route.is_back else (round(lane.x), top, bottom))
        runs.append((entry_x, tip[1] - _ARROW, tip[1] - _ARROW))
        yield Arrow(_path(runs, route.is_back), start, tip, route.condition, route.is_back)


def _path(runs: list[tuple[int, int, int]], is_back: bool) -> str:
    """SVG path data: the runs, joined by curves that leave and arrive vertically."""
    signs = [1, *[-1 if is_back else 1] * (len(runs) - 2), 1]
    path = ["M{} {}V{}".format(*runs[0])]
    for ((x, _, y), leaving), ((next_x, next_y, end), arriving) in pairwise(zip(runs, signs, strict=True)):
        bend = f"C{x} {y + leaving * _TURN} {next_x} {next_y - arriving * _TURN} {next_x} {next_y}"
        path.append(f"{bend}V{end}")
    return "".join(path)

"""Makes sequence variables, and checks and posts their transition times and lengths."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import ModelError, listed, position, require_length, whole, within_64_bits
from cpshift.cp.expressions import Expression, IntVar, Operand
from cpshift.cp.linear import reify, var_of, vars_of
from cpshift.cp.store import Routing, Store
from cpshift.cp.variables import SequenceVar
from cpshift.kernel.constraints.arcs import ArcMatrix
from cpshift.kernel.constraints.route_length import RouteLength
from cpshift.kernel.constraints.transitions import Transitions
from cpshift.kernel.constraints.visits import Visits

Matrix: TypeAlias = Iterable[Iterable[int]]


def new_sequence_var(
    model: Declarations, nodes: int, routes: int, optional: Iterable[int], name: str | None
) -> SequenceVar:
    nodes, routes = whole(nodes, "nodes", least=0), whole(routes, "routes", least=1)
    skippable = {position(node, nodes, "an optional node") for node in listed(optional, "optional")}
    name = name or f"sequence{len(model.sequences)}"
    route_of = [
        model.new_var(-1 if node in skippable else 0, routes - 1, f"route of {node} in {name}")
        for node in range(nodes)
    ]
    visited = [
        reify(model, route_of[node] >= 0) if node in skippable else Expression(model, {}, 1)
        for node in range(nodes)
    ]
    sequence = SequenceVar(model, len(model.sequences), routes, route_of, visited, name)
    model.sequences.append(sequence)

    def post(store: Store) -> None:
        visits = Visits(store.domains, [var._number for var in route_of], routes)
        store.routings.append(Routing(visits))

    model.posts.append(post)
    return sequence


def add_transitions(
    model: Declarations,
    sequence: SequenceVar,
    starts: Iterable[Operand],
    times: Matrix,
    durations: Iterable[int] | None,
    opens: Operand | None,
    closes: Operand | None,
) -> None:
    model.require(sequence, SequenceVar, "the sequence")
    begins = vars_of(model, starts, "starts")
    require_length(begins, sequence.nodes, "starts", "node")
    matrix, has_depot = _with_depot(times, sequence.nodes, "times")
    if durations is not None:
        stays = [whole(stay, "a duration", least=0) for stay in listed(durations, "durations")]
        require_length(stays, sequence.nodes, "durations", "node")
        for node, stay in enumerate(stays):
            matrix[node] = [stay + time for time in matrix[node]]
    longest = _longest_total(matrix, sequence, "times")
    if opens is None:
        opens = 0 if has_depot else min((model.lo[var] for var in begins), default=0)
    if closes is None:
        closes = max((model.hi[var] for var in begins), default=0) + longest
    opening, closing = var_of(model, opens, "opens"), var_of(model, closes, "closes")

    def post(store: Store) -> None:
        routing = store.routings[sequence._number]
        arcs = ArcMatrix(matrix, store.budget.require_time)
        routing.windows.append(Transitions(routing.visits, arcs, begins, opening, closing))
        store.follow_an_order.update([*begins, opening, closing])

    model.posts.append(post)


def length_of(model: Declarations, sequence: SequenceVar, distances: Matrix) -> IntVar:
    model.require(sequence, SequenceVar, "the sequence")
    matrix, _ = _with_depot(distances, sequence.nodes, "distances")
    # Each node that must be visited is entered once, at best by its shortest arc.
    least = sum(
        min(row[node] for other, row in enumerate(matrix) if other != node)
        for node in range(sequence.nodes)
        if model.lo[sequence._route_of[node]._number] >= 0
    )
    total = model.new_var(least, _longest_total(matrix, sequence, "distances"))

    def post(store: Store) -> None:
        routing = store.routings[sequence._number]
        arcs = ArcMatrix(matrix, store.budget.require_time)
        routing.lengths.append(RouteLength(routing.visits, arcs, total._number))

    model.posts.append(post)
    return total


def _with_depot(given: Matrix, nodes: int, what: str) -> tuple[list[list[int]], bool]:
    """The matrix with the depot last, and whether it had one. If not, the depot is 0 from all."""
    rows = [listed(row, f"a row of {what}") for row in listed(given, what)]
    if len(rows) not in (nodes, nodes + 1):
        raise ModelError(
            f"{what} has {len(rows)} rows; give {nodes}, one for each node, "
            f"or {nodes + 1} with the depot last"
        )
    matrix = [[0] * (nodes + 1) for _ in range(nodes + 1)]
    for a, row in enumerate(rows):
        require_length(row, len(rows), f"entries in {what}[{a}]", "row")
        for b, entry in enumerate(row):
            matrix[a][b] = whole(entry, f"{what}[{a}][{b}]", least=0)
        matrix[a][a] = 0  # no node follows itself, and an empty route goes nowhere
    return matrix, len(rows) > nodes


def _longest_total(matrix: list[list[int]], sequence: SequenceVar, what: str) -> int:
    *rows, depot = matrix
    return within_64_bits(sum(map(max, rows)) + sequence.routes * max(depot), f"the sum of {what}")

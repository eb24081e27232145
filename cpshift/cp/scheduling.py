"""Checks and posts the resources of scheduling: no-overlap and cumulative."""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import ModelError, require_length, within_64_bits
from cpshift.cp.expressions import Operand
from cpshift.cp.linear import var_of, vars_of
from cpshift.cp.store import Store
from cpshift.kernel.constraints.cumulative import Cumulative
from cpshift.kernel.constraints.no_overlap import NoOverlap

_MOST_RANKED = 60  # tasks on a machine; ordering pairs takes a quadratic number of decisions


def add_no_overlap(
    model: Declarations, starts: Iterable[Operand], durations: Iterable[Operand]
) -> None:
    begins = vars_of(model, starts, "starts")
    lengths = _amounts(model, durations, len(begins), "durations")

    def post(store: Store) -> None:
        machine = NoOverlap(store.domains, begins, lengths, len(begins) <= _MOST_RANKED)
        store.starts += begins
        if machine.is_ranked:
            store.machines.append(machine)
            store.follow_an_order.update(begins)

    model.posts.append(post)


def add_cumulative(
    model: Declarations,
    starts: Iterable[Operand],
    durations: Iterable[Operand],
    demands: Iterable[Operand],
    capacity: Operand,
) -> None:
    begins = vars_of(model, starts, "starts")
    lengths = _amounts(model, durations, len(begins), "durations")
    heights = _amounts(model, demands, len(begins), "demands")
    limit = var_of(model, capacity, "the capacity")

    def post(store: Store) -> None:
        Cumulative(store.domains, begins, lengths, heights, limit)
        store.starts += begins

    model.posts.append(post)


def _amounts(model: Declarations, values: Iterable[Operand], tasks: int, what: str) -> list[int]:
    variables = vars_of(model, values, what)
    require_length(variables, tasks, what, "start")
    for at, var in enumerate(variables):
        if model.lo[var] < 0:
            raise ModelError(f"{what}[{at}] can be {model.lo[var]}; give it bounds of 0 or more")
    within_64_bits(sum(model.hi[var] for var in variables), f"the sum of the {what}")
    return variables

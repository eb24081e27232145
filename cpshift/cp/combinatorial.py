"""Checks and posts all-different, element and maximum."""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import ModelError, listed
from cpshift.cp.expressions import IntVar, Operand
from cpshift.cp.linear import var_of, vars_of
from cpshift.kernel.constraints.all_different import AllDifferent
from cpshift.kernel.constraints.element import Element
from cpshift.kernel.constraints.maximum import Maximum


def add_all_different(model: Declarations, values: Iterable[Operand]) -> None:
    terms = [model.expression(value, "a value") for value in listed(values, "the values")]
    # The propagator takes `x + 3` as it is, so that a hole in the term is a hole in x.
    offsets = [term._constant for term in terms]
    variables = vars_of(model, [term - term._constant for term in terms], "values")
    model.posts.append(lambda store: AllDifferent(store.domains, variables, offsets))


def element_of(model: Declarations, values: Iterable[Operand], index: Operand) -> IntVar:
    entries = vars_of(model, values, "values")
    lo, hi = model.bounds(model.expression(index, "the index"))
    if lo < 0 or hi >= len(entries):
        raise ModelError(
            f"the index runs from {lo} to {hi}, but there are {len(entries)} values, numbered "
            "from 0; give the index tighter bounds, or give more values"
        )
    chooser = var_of(model, index, "the index")
    model.many_holes.add(chooser)
    result = _spanning(model, entries)
    model.posts.append(lambda store: Element(store.domains, entries, chooser, result._number))
    return result


def maximum_of(model: Declarations, values: Iterable[Operand]) -> IntVar:
    variables = vars_of(model, values, "values")
    if not variables:
        raise ModelError("there are no values to take the greatest or least of; give at least one")
    result = _spanning(model, variables)
    model.posts.append(lambda store: Maximum(store.domains, variables, result._number))
    return result


def _spanning(model: Declarations, variables: list[int]) -> IntVar:
    """A new variable that can equal any of these."""
    return model.new_var(min(model.lo[v] for v in variables), max(model.hi[v] for v in variables))

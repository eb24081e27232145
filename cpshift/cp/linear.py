"""Posts comparisons, each as the cheapest propagator that fits it, and names expressions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from cpshift.cp.declarations import Declarations
from cpshift.cp.errors import ModelError, listed
from cpshift.cp.expressions import Comparison, Expression, IntVar, Operand, Operator
from cpshift.cp.store import Store
from cpshift.kernel.constraints.difference import Difference
from cpshift.kernel.constraints.linear import Linear
from cpshift.kernel.constraints.not_equal import NotEqual

_UNLIMITED = 2**62  # more than the difference of any two values


def add_comparison(model: Declarations, comparison: Comparison | bool) -> None:
    _enforce(model, *_parts(model, comparison))


def reify(model: Declarations, comparison: Comparison | bool) -> IntVar:
    """A 0-1 variable that is 1 exactly if the comparison holds."""
    difference, operator = _parts(model, comparison)
    truth = model.new_var(0, 1)
    _enforce(model, difference, operator, truth._number, 1)
    if operator == "<=":
        _enforce(model, 1 - difference, "<=", truth._number, 0)
    else:
        _enforce(model, difference, "!=" if operator == "==" else "==", truth._number, 0)
    return truth


def var_of(model: Declarations, value: Operand, what: str) -> int:
    """The number of a variable that equals the value. It is made if there is none."""
    expression = model.expression(value, what)
    if not expression._terms:
        return model.constant(expression._constant)
    if list(expression._terms.values()) == [1] and expression._constant == 0:
        return next(iter(expression._terms))
    var = model.new_var(*model.bounds(expression))
    _enforce(model, expression - var, "==")
    return var._number


def vars_of(model: Declarations, values: Iterable[Operand], what: str) -> list[int]:
    return [var_of(model, value, f"{what}[{at}]") for at, value in enumerate(listed(values, what))]


def _parts(model: Declarations, comparison: Comparison | bool) -> tuple[Expression, Operator]:
    if isinstance(comparison, bool):  # what `sum([]) <= 3` comes to
        return Expression(model, {}, 0 if comparison else 1), "<="
    if not isinstance(comparison, Comparison):
        raise ModelError(f"{comparison!r} is no constraint; give a comparison, such as x <= 3")
    return model.expression(comparison._difference, "the comparison"), comparison._operator


def _enforce(
    model: Declarations,
    difference: Expression,
    operator: Operator,
    condition: int | None = None,
    when: int = 1,
) -> None:
    """Compares the difference with 0: always, or if the variable `condition` equals `when`."""
    divisor = math.gcd(*difference._terms.values()) or 1
    terms = {var: coefficient // divisor for var, coefficient in difference._terms.items()}
    limit, remainder = divmod(-difference._constant, divisor)
    if remainder and operator != "<=":
        terms, limit = {}, 1  # the sides are never equal, just as 0 and 1
    is_difference = condition is None and sorted(terms.values()) == [-1, 1]
    guard = model.constant(when) if condition is None else condition

    def post(store: Store) -> None:
        if operator == "!=":
            NotEqual(store.domains, terms, limit, guard, when)
        elif is_difference:
            _post_difference(store, terms, limit if operator == "==" else -_UNLIMITED, limit)
        else:
            Linear(store.domains, terms, limit, guard, when)
            if operator == "==":
                negated = {var: -coefficient for var, coefficient in terms.items()}
                Linear(store.domains, negated, -limit, guard, when)

    model.posts.append(post)


def _post_difference(store: Store, terms: Mapping[int, int], least: int, most: int) -> None:
    first, second = sorted(terms, key=terms.__getitem__)
    difference = Difference(store.engine, store.domains.bounds, first, second, least, most)
    store.domains.watch(terms, difference)

"""Integer variables, and the linear expressions and comparisons that operators make of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NoReturn, TypeAlias

from cpshift.cp.errors import ModelError, whole

Operand: TypeAlias = "Expression | int"
Operator: TypeAlias = Literal["<=", "==", "!="]


class Expression:
    """A sum of integer variables, each times a whole number, plus a constant.

    It is made with `+`, `-`, `*` and `sum`. Comparing it gives a `Comparison` for `Model.add`.
    """

    __array_ufunc__ = None  # numpy's numbers then leave the operators to this class

    def __init__(self, owner: object, terms: Mapping[int, int], constant: int = 0) -> None:
        self._owner = owner  # the declarations of its model
        self._terms = terms  # by the number of a variable, its coefficient, which is never 0
        self._constant = constant

    def __add__(self, other: Operand) -> Expression:
        addend = expression_of(other, self._owner, "a term")
        terms = dict(self._terms)
        for var, coefficient in addend._terms.items():
            terms[var] = terms.get(var, 0) + coefficient
            if not terms[var]:
                del terms[var]
        return Expression(self._owner, terms, self._constant + addend._constant)

    def __mul__(self, factor: int) -> Expression:
        if isinstance(factor, Expression):
            raise ModelError(
                "a product of two variables is not linear; use element() or a CustomConstraint"
            )
        factor = whole(factor, "a coefficient")
        if factor == 0:
            return Expression(self._owner, {})
        terms = {var: coefficient * factor for var, coefficient in self._terms.items()}
        return Expression(self._owner, terms, self._constant * factor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Operand) -> Expression:
        return self + -expression_of(other, self._owner, "a term")

    def __rsub__(self, other: Operand) -> Expression:
        return -self + other

    def __le__(self, other: Operand) -> Comparison:
        return Comparison(self - other, "<=")

    def __lt__(self, other: Operand) -> Comparison:
        return Comparison(self - other + 1, "<=")

    def __ge__(self, other: Operand) -> Comparison:
        return Comparison(-self + other, "<=")

    def __gt__(self, other: Operand) -> Comparison:
        return Comparison(-self + other + 1, "<=")

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return Comparison(self - other, "==")

    def __ne__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return Comparison(self - other, "!=")

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise ModelError("a variable has no value until it is solved; read it with result[x]")

    def __index__(self) -> NoReturn:
        raise ModelError(
            "a variable stands where a fixed number is needed; "
            "to pick from a list by a variable, use model.element(values, x)"
        )

    def _not_linear(self, other: object = None) -> NoReturn:
        raise ModelError(
            "only +, - and * by a whole number are linear; multiply the other side instead of "
            "dividing, or use maximum(), element() or a CustomConstraint"
        )

    __truediv__ = __floordiv__ = __mod__ = __pow__ = __abs__ = _not_linear


class IntVar(Expression):
    """An integer variable. `Model.int_var` makes one, and `result[x]` reads its value."""

    def __init__(self, owner: object, number: int, name: str) -> None:
        super().__init__(owner, {number: 1})
        self._number = number
        self.name = name

    def __repr__(self) -> str:
        return self.name


class Comparison:
    """A linear constraint, such as `x + 2 * y <= 7`. It holds once it is given to `Model.add`."""

    def __init__(self, difference: Expression, operator: Operator) -> None:
        self._difference = difference  # is compared with 0
        self._operator: Operator = operator

    def __bool__(self) -> NoReturn:
        raise ModelError(
            "a comparison of variables is neither true nor false until it is solved, so `if`, "
            "`and`, `or`, `in`, `max` and `a <= x <= b` cannot use it; post each comparison with "
            "model.add(...), or get a 0-1 variable from model.holds(...)"
        )


def expression_of(value: Operand, owner: object, what: str) -> Expression:
    """A number, or an expression of the model that `owner` stands for, as an expression."""
    if isinstance(value, Comparison):
        raise ModelError(f"{what} is a comparison; model.holds(...) makes a 0-1 variable of it")
    if not isinstance(value, Expression):
        return Expression(owner, {}, whole(value, what))
    require_owner(value._owner, owner, what)
    return value


def require_owner(found: object, owner: object, what: str) -> None:
    if found is not owner:
        raise ModelError(f"{what} belongs to another model; make all variables with one Model")

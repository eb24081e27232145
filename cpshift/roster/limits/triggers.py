"""A limit's triggers in whole numbers, so that equal sums make one state of a machine."""

from __future__ import annotations

from collections.abc import Iterable

from cpshift.api.limits.expressions import Statistic
from cpshift.api.limits.line_evaluation import Trigger

UNIT = (
    60 * 7 * 10**6
)  # stands for 1. Minutes of an hour, days of a week and six decimals are exact.
Values = tuple[int, ...]  # one for each trigger: the limit is violated where all are above 0


class NoMachineError(Exception):
    """The limit has no exact machine, so its rule is left to its check."""


def whole(number: float) -> int:
    """In `UNIT`s."""
    scaled = round(number * UNIT)
    if abs(number * UNIT - scaled) > 0.01:
        raise NoMachineError
    return scaled


def constants(triggers: Iterable[Trigger]) -> Values:
    return tuple(whole(one.constant) + one.fires_at_zero for one in triggers)


def gains(triggers: Iterable[Trigger], statistic: Statistic, amount: float = 1) -> Values:
    """What so much of the statistic adds to each trigger."""
    return tuple(whole(one.weights.get(statistic, 0) * amount) for one in triggers)


def amount_of(values: Values) -> float:
    """Of the violation, or 0."""
    return values[0] / UNIT if min(values) > 0 else 0

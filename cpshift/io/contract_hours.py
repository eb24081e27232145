"""A person's hours against their contract, as figures and in words. The checker counts them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cpshift.check.roster_lines import Line
from cpshift.check.roster_terms import HourCount, TermsCheck, hours
from cpshift.model.period import Period


@dataclass(frozen=True)
class ContractHours:
    """A person's hours, beside what their terms ask for."""

    worked: int  # minutes
    leave: int  # minutes of paid leave, which count too
    counts: Sequence[HourCount]  # for each week, and for the whole period, that has a range
    contract: str  # those ranges in words

    @classmethod
    def of(cls, period: Period, line: Line) -> ContractHours:
        check, terms = TermsCheck(period, line), line.owner.terms
        spans = [(terms.weekly_hours, "a week"), (terms.hours, "in all")]
        words = [f"{_range(*span)} {per}" for span, per in spans if span]
        if terms.contract_hours is not None:
            words.insert(0, f"usually {terms.contract_hours:g} h a week")
        return cls(check.minutes, check.leave_minutes, check.hour_counts, ", ".join(words))

    @property
    def under(self) -> float:
        """The hours that are lacking."""
        return max(self._sums(lambda one: max(0, one.least - one.minutes / 60)), default=0)

    @property
    def over(self) -> float:
        return max(self._sums(lambda one: max(0, -_headroom(one))), default=0)

    @property
    def spare(self) -> float | None:
        """The hours that could still be worked. None if there is no most."""
        least = min(self._sums(lambda one: max(0, _headroom(one))), default=math.inf)
        return None if least == math.inf else least

    @property
    def balance(self) -> str:
        """Such as "2.5 h under" or "8 h spare"."""
        missed = {"over": self.over, "under": self.under}
        if any(missed.values()):
            return ", ".join(f"{hours(60 * by)} h {word}" for word, by in missed.items() if by)
        return "" if self.spare is None else f"{hours(60 * self.spare)} h spare"

    def _sums(self, measure: Callable[[HourCount], float]) -> list[float]:
        """Once over the weeks and once for the period, since those count the same hours."""
        weeks = [one for one in self.counts if one.monday is not None]
        whole = [one for one in self.counts if one.monday is None]
        return [round(sum(map(measure, counts)), 2) for counts in (weeks, whole) if counts]


def _headroom(count: HourCount) -> float:
    return math.inf if count.most is None else count.most - count.minutes / 60


def _range(least: float, most: float | None) -> str:
    if most is None:
        return f"at least {least:g} h"
    if least == most:
        return f"{most:g} h"
    return f"{least:g} to {most:g} h" if least else f"up to {most:g} h"

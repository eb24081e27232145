"""Evaluates a declared limit on a candidate timetable, and derives the times that it asks for.

In goes the limit as `compiler` has laid it out: gauges, and linear forms over them. Out come its
amount, and difference constraints for the candidate's temporal network. Those come from a measure
that is the difference of two times, and from a cap in a sliding time window.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import floats, floats_of, ints_of
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import RuleEvaluator
from cpshift.planning.rules.gauges import Gauge, MinutesGauge
from cpshift.planning.rules.selectors import WaitSelector

WHOLE, EACH, RUNNING, WINDOWS, RUNS = range(5)
_EACH, _RUNNING, _WINDOWS, _RUNS = EACH, RUNNING, WINDOWS, RUNS  # as C constants
_ROUNDING = 1e-9
_FOREVER = 2**40


class LinearForm(NamedTuple):
    """An excess, with a weight for each gauge. A strict condition needs it below 0."""

    weights: Sequence[float]
    constant: float
    is_strict: bool


class CompiledLimit(NamedTuple):
    gauges: Sequence[Gauge]
    whole: int  # so many of the gauges, which come first, measure the whole shift
    forms: Sequence[LinearForm]  # the limit's excess, and then that of each condition
    axis: int
    span: int  # the length of a window, or the pause that ends a run
    ends_run: Sequence[bool]  # by task
    moving: int  # the gauge from which times can be derived, or -1
    aspects: int
    is_monotone: bool
    is_firm: bool


class LimitEvaluator(RuleEvaluator):
    """`excess` is that of the last slice, and is negative where there was room to spare."""

    def __init__(self, board: Board, rule: BoundRule, limit: CompiledLimit) -> None:
        super().__init__(board, rule, limit.aspects, limit.is_firm)
        self.monotone = self.monotone or limit.is_monotone
        self.excess = 0.0
        self._whole = list(limit.gauges[: limit.whole])
        self._sliced = list(limit.gauges[limit.whole :])
        self._selectors = list(dict.fromkeys([gauge.spans for gauge in limit.gauges]))
        self._values = floats(len(limit.gauges) + 1)
        self._weights = floats_of([weight for form in limit.forms for weight in form.weights])
        self._constants = floats_of([form.constant for form in limit.forms])
        self._strict = ints_of([form.is_strict for form in limit.forms])
        self._axis, self._span, self._ends_run = limit.axis, limit.span, ints_of(limit.ends_run)
        self._moving = limit.moving
        self._mover = limit.gauges[limit.moving] if limit.moving >= 0 else None
        self._is_in_minutes = isinstance(self._mover, MinutesGauge)
        self._is_of_waits = self._mover is not None and isinstance(self._mover.spans, WaitSelector)
        self._is_requesting = False
        self._amount = 0.0

    def amount(self, candidate: CandidateTimetable) -> float:
        self._is_requesting, self._amount = False, 0.0
        self._measure_whole(candidate)
        self._sweep(candidate)
        return self._amount

    def request_times(self, candidate: CandidateTimetable) -> None:
        if self._moving < 0:
            return
        self._is_requesting = True
        self._measure_whole(candidate)
        if self._axis == _WINDOWS:
            self._request_windows(candidate)
        else:
            self._sweep(candidate)

    def _measure_whole(self, candidate: CandidateTimetable) -> None:
        for selector in self._selectors:
            selector.select(candidate)
        number = 0
        for gauge in self._whole:
            self._values[number] = gauge.measure(candidate, 0, gauge.spans.size)
            number += 1  # noqa: SIM113 (it stays a C integer)

    def _sweep(self, candidate: CandidateTimetable) -> None:
        if self._axis == _WINDOWS:
            self._sweep_windows(candidate)
        elif self._axis == _RUNS:
            self._sweep_runs(candidate)
        elif self._axis == _EACH or self._axis == _RUNNING:
            self._sweep_spans(candidate)
        else:
            self._judge(candidate, -1, -1)

    def _sweep_spans(self, candidate: CandidateTimetable) -> None:
        leader = self._sliced[0]
        for at in range(leader.spans.size):
            number = len(self._whole)
            for gauge in self._sliced:
                first = at if self._axis == _EACH else 0
                self._values[number] = gauge.measure(candidate, first, at + 1)
                number += 1
            self._judge(candidate, leader.spans.named[at], at)

    def _sweep_windows(self, candidate: CandidateTimetable) -> None:
        for leader in self._sliced:
            for at in range(leader.spans.size):
                if self._opens_first(leader, at):
                    opens, number = leader.spans.start[at], len(self._whole)
                    for gauge in self._sliced:
                        gauge.opens, gauge.closes = opens, opens + self._span
                        self._values[number] = gauge.measure(candidate, 0, gauge.spans.size)
                        number += 1
                    self._judge(candidate, leader.spans.named[at], at)

    def _opens_first(self, leader: Gauge, at: int) -> bool:
        """Spans that start together share one window."""
        for gauge in self._sliced:
            for other in range(at if gauge is leader else gauge.spans.size):
                if gauge.spans.start[other] == leader.spans.start[at]:
                    return False
            if gauge is leader:
                break
        return True

    def _sweep_runs(self, candidate: CandidateTimetable) -> None:
        first = -1
        for stop in range(candidate.size + 1):
            is_work = candidate.task[stop] >= 0 and not self._ends_run[candidate.task[stop]]
            if first >= 0 and (not is_work or self._pauses_before(candidate, stop)):
                self._judge_run(candidate, first, stop)
                first = -1
            if is_work and first < 0:
                first = stop

    def _pauses_before(self, candidate: CandidateTimetable, stop: int) -> bool:
        idle = candidate.start[stop] - candidate.trip[stop] - candidate.free(stop)
        return max(0, idle) >= self._span and not candidate.continues(stop)

    def _judge_run(self, candidate: CandidateTimetable, first_stop: int, end_stop: int) -> None:
        number = len(self._whole)
        for gauge in self._sliced:
            first = 0
            while first < gauge.spans.size and gauge.spans.opener[first] < first_stop:
                first += 1
            last = first
            while last < gauge.spans.size and gauge.spans.opener[last] < end_stop:
                last += 1
            self._values[number] = gauge.measure(candidate, first, last)
            number += 1
        self._judge(candidate, candidate.task[end_stop - 1], -1)

    def _judge(self, candidate: CandidateTimetable, named: int, at: int) -> None:
        """Deals with one slice, whose values are measured. `at` is its span, if it has just one."""
        self.excess = self._form(0)
        if self._is_requesting:
            if self._binds():
                self._request_difference(candidate, at)
        elif self.excess > _ROUNDING and self._binds():
            self._amount += self.excess
            self.suspect = named

    def _form(self, row: int) -> float:
        count, total = len(self._values) - 1, self._constants[row]
        for number in range(count):
            total += self._weights[row * count + number] * self._values[number]
        return total

    def _binds(self) -> bool:
        for row in range(1, len(self._constants)):
            excess = self._form(row)
            if excess >= -_ROUNDING if self._strict[row] else excess > _ROUNDING:
                return False
        return True

    def _request_difference(self, candidate: CandidateTimetable, at: int) -> None:
        """Asks for the starts at which this slice's excess is 0 or less."""
        gauge, weight, excess = self._mover, self._weights[self._moving], self.excess
        assert gauge is not None
        if self._is_of_waits:
            if weight < 0 and excess - weight * self._values[self._moving] <= _ROUNDING:
                return  # even no wait will do
            excess -= weight * gauge.spans.overlap[at]
        first, second = (gauge.plus, gauge.minus) if weight > 0 else (gauge.minus, gauge.plus)
        gap = _rounded_up((excess - _ROUNDING) / abs(weight))
        gap += candidate.start[second] if second >= 0 else 0
        gap -= candidate.start[first] if first >= 0 else 0
        self._request(candidate, first, second, gap)

    def _request_windows(self, candidate: CandidateTimetable) -> None:
        """The span that would take a window over its cap has to start late enough."""
        gauge = self._mover
        assert gauge is not None
        self._values[self._moving] = 0
        cap = (_ROUNDING - self._form(0)) / self._weights[self._moving]
        if not self._binds() or (self._is_in_minutes and cap >= self._span):
            return
        last, total = 0, 0.0  # the spans from `first` up to `last` have this total, within the cap
        for first in range(gauge.spans.size):
            if last < first:
                last, total = first, 0.0
            while last < gauge.spans.size and total + gauge.share(last) <= cap:
                total += gauge.share(last)
                last += 1
            if last == gauge.spans.size:
                return
            if self._is_in_minutes:
                self._request_rest(candidate, gauge, first, last, -_rounded_up(total - cap))
            else:
                opener, closer = gauge.spans.opener[first], gauge.spans.opener[last]
                self._request(candidate, opener, closer, self._span)
            total -= gauge.share(first)

    def _request_rest(
        self, candidate: CandidateTimetable, gauge: Gauge, first: int, last: int, room: int
    ) -> None:
        """At most `room` minutes of the span `last` may lie in the window that `first` opens.

        Tasks that overlap blur this by a few minutes, so less is required than is wished for.
        """
        opener, closer = gauge.spans.opener[first], gauge.spans.opener[last]
        least = candidate.most_overlap(closer) if first < last else room
        self._request(candidate, opener, closer, self._span - max(room, least))
        if first < last and (least > room or candidate.most_overlap(opener)):
            candidate.wish(opener, closer, self._span - room + candidate.most_overlap(opener))

    def _request(self, candidate: CandidateTimetable, first: int, second: int, gap: int) -> None:
        if self.firm:
            candidate.require(first, second, gap)
        else:
            candidate.wish(first, second, gap)


def _rounded_up(number: float) -> int:
    whole = int(max(-_FOREVER, min(number, _FOREVER)))
    return whole + 1 if whole < number else whole

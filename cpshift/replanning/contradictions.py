"""Says why an old shift's pins cannot hold, and what the planner can do about it.

A propagator only knows the last task that it refused. The cause is often an earlier one, which ran
later or longer than the old plan has it, so that is looked for first.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from cpshift.replanning.anchors import Anchors, Reservation
from cpshift.replanning.pins import OldShift, Stay
from cpshift.search.run import Run


class _Cause(NamedTuple):
    what: str
    remedy: str  # if it is the past that is pinned


def contradiction(run: Run, anchors: Anchors, failed: Reservation, refused: Stay | None) -> str:
    """For a block that has just failed to go on the board, where `refused` found no place."""
    pins = [shift.pin for shift in failed.block]
    pins += [stay.pin for shift in failed.block for stay in shift.stays]
    pins = [pin for pin in dict.fromkeys(pins) if pin]
    shift, cause = _Diagnosis(run, anchors, failed).find(refused)
    past = anchors.problem.commitments.past
    remedies = []
    if pins != [past]:
        remedies.append("remove a pin")
    if past in pins:
        remedies.append(cause.remedy)
    return (
        f"{' and '.join(pins)} cannot hold on shift {shift.id}: {cause.what};"
        f" {', or '.join(remedies)}"
    )


class _Diagnosis:
    def __init__(self, run: Run, anchors: Anchors, failed: Reservation) -> None:
        self._run, self._problem, self._failed = run, anchors.problem, failed
        self._facts, self._commitments = run.checker.facts, anchors.problem.commitments

    def find(self, refused: Stay | None) -> tuple[OldShift, _Cause]:
        block, remedy = self._failed.block, "pin less of the past"
        changed = [(shift, stay) for shift in block for stay in shift.stays if _has_changed(stay)]
        for shift, stay in changed:
            for cause in self._clashes(shift, stay):
                return shift, cause
        if self._failed.lead < 0 or self._failed.options.own == []:
            return block[0], _Cause("its type is not on offer with those hours and breaks", remedy)
        what = self._refusal()
        if refused is not None:
            what = f"with task {refused.task.id}, {what}"
            changed += [(block[0], stay) for stay in self._changed_mates(refused)]
        if not changed:
            return block[0], _Cause(what, remedy)
        shift, stay = next((pair for pair in changed if pair[1] is refused), changed[0])
        return shift, _Cause(f"{self._change(stay)}; {what}", self._unpinning(stay.start))

    def _changed_mates(self, refused: Stay) -> Iterator[Stay]:
        """On any shift, the seats and parts of its task or its crew that have changed."""
        task = refused.task
        for shift in chain.from_iterable(self._commitments.blocks):
            for stay in filter(_has_changed, shift.stays):
                if stay.task is task or (task.crew is not None and stay.task.crew == task.crew):
                    yield stay

    def _clashes(self, shift: OldShift, stay: Stay) -> Iterator[_Cause]:
        """What a task that has changed runs into on its own shift."""
        text, change, task = self._facts.text, self._change(stay), stay.task
        for other in shift.stays:
            if other is not stay and other.is_timed and self._collide(stay, other):
                name, later = other.task.id, max(stay, other, key=lambda one: one.start)
                yield _Cause(
                    f"{change}, and leaves no time for task {name} at {text(other.start)}",
                    f"give task {later.task.id} the start that it really had in the scenario,"
                    f" or {self._unpinning(later.start)}",
                )
        ends = [self._problem.options[at].end for at in self._failed.options.own or ()]
        if ends and (back := stay.end + self._facts.trip(task.last_location, None)) > max(ends):
            remedy = f"offer a shift type with the same start that lasts until {text(back)}"
            if self._commitments.staffed_only:
                remedy = "let shifts change their hours, which 'staffed only' forbids"
            yield _Cause(
                f"{change}, but the shift cannot last beyond {text(max(ends))}",
                f"{remedy}, or {self._unpinning(stay.start)}",
            )
        for rest in shift.duty.breaks:
            if stay.start < rest.end and rest.start < stay.end:
                yield _Cause(
                    f"{change}, and leaves no time for the break at {text(rest.start)}",
                    "widen that break's window in the shift type,"
                    f" or {self._unpinning(stay.start)}",
                )

    def _collide(self, one: Stay, other: Stay) -> bool:
        first, second = sorted((one, other), key=lambda stay: stay.start)
        trip = self._facts.trip(first.task.last_location, second.task.location)
        leeway = self._run.checker.features.leeway(first.task, second.task)
        return first.end + trip - leeway > second.start

    def _change(self, stay: Stay) -> str:
        assert stay.planned is not None
        text, (start, end) = self._facts.text, stay.planned
        if stay.end > end:
            return (
                f"task {stay.task.id} runs until {text(stay.end)},"
                f" {stay.end - end} minutes later than in the old plan"
            )
        return (
            f"task {stay.task.id} starts at {text(stay.start)},"
            f" {start - stay.start} minutes earlier than in the old plan"
        )

    def _unpinning(self, minute: int) -> str:
        return f"pin only what begins before {self._facts.text(minute)}"

    def _refusal(self) -> str:
        """The words of the propagator that failed last, with its constraint if that is a site's."""
        culprit, plugins = self._run.planner.board.engine.culprit, self._run.plugins
        if culprit is None:
            return "the pinned times do not fit together"
        constraints = plugins.provided("constraints", object)
        names = [
            name
            for name in plugins.plain_constraints
            if constraints[name].__module__ == type(culprit).__module__
        ]
        return culprit.reason() + (f" (constraint {' or '.join(names)})" if names else "")


def _has_changed(stay: Stay) -> bool:
    """Whether it is pinned to a time that reaches beyond what the old plan gave it."""
    if not stay.is_timed or stay.planned is None:
        return False
    start, end = stay.planned
    return stay.start < start or stay.end > end

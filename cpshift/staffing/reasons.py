"""Explains uncovered work in people's terms: which skill runs out, when, and who is ruled out.

Each person who has the skills is tried on the shortest shifts that could do the work, beside their
other shifts in the plan. What the checker then objects to is what rules them out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cpshift.check.checker import Checker
from cpshift.check.roster_lines import Line
from cpshift.check.roster_terms import TermsCheck
from cpshift.model.calendar import Option
from cpshift.model.plan import Plan, Unassigned
from cpshift.model.scenario import Task
from cpshift.model.staffed import is_staffed
from cpshift.planning.reasons import NOT_WORTH_IT
from cpshift.search.explaining import CUT_SHORT, explained

_NEVER = "no shift could ever do this, because"
_MOST_OPTIONS = 6  # that a person is tried on
_MOST_NAMES = 3  # in a list
_FREE, _AT_WORK, _OTHER_HOURS = "free", "at work then", "on a shift at other hours that day"
_WORDS = {
    "absences": "absent",
    "overlap": "on a shift of another day",
    "skills": "with the skill expired",
}


def with_reasons(
    unassigned: Sequence[Unassigned], plan: Plan, checker: Checker, is_overdue: Callable[[], bool]
) -> list[Unassigned]:
    """For any plan. A reason that has nothing to do with people comes first, if one is found."""
    scenario = checker.facts.scenario
    if not unassigned or not (checker.with_staff or is_staffed(scenario, plan)):
        return explained(unassigned, plan, scenario, checker.plugins, is_overdue)
    shortage, tasks = _Shortage(plan, checker), checker.facts.tasks
    about_people = {
        name: CUT_SHORT if is_overdue() else shortage.reason(tasks[name])
        for name in dict.fromkeys(item.task for item in unassigned)
    }
    found = []
    for item in explained(unassigned, plan, scenario, checker.plugins, is_overdue):
        ours = about_people[item.task]
        is_vague = item.reason in (NOT_WORTH_IT, CUT_SHORT)
        is_surer = ours.startswith(_NEVER) and not item.reason.startswith(_NEVER)
        is_better = ours and (is_surer or (is_vague and ours != CUT_SHORT))
        found.append(item.model_copy(update={"reason": ours}) if is_better else item)
    return found


class _Shortage:
    def __init__(self, plan: Plan, checker: Checker) -> None:
        self._facts, self._roster = checker.facts, checker.people.roster
        self._lines, _ = checker.people.lines_of(checker.read(plan))
        self._period = self._roster.period
        self._options = [one for some in self._facts.options.values() for one in some]
        self._personal_rules = [rule.label for rule in checker.site_rules if rule.reads_person]
        self._known: dict[tuple[str, str, int, int], frozenset[str]] = {}

    def reason(self, task: Task) -> str:
        """Empty if people have nothing to do with it."""
        skills = " and ".join(task.qualifications)
        holders = [x for x in self._lines if all(map(x.owner.holds, task.qualifications))]
        if not holders:
            what = "the skill" if len(task.qualifications) == 1 else "all of the skills"
            return f"{_NEVER} nobody of the staff has {what} {skills}"
        on_duty = self._on_duty(task)
        options = [one for one in on_duty if one.day in self._period.column]
        if not options:
            late = "only a shift of the day before is on duty, and previous_shifts settle that day"
            return f"{_NEVER} {late}" if on_duty else ""
        by_obstacle: dict[str, list[str]] = defaultdict(list)
        for line in holders:
            by_obstacle[self._obstacle(line, task, options)].append(line.owner.id)
        when = f"{task.start:%a %Y-%m-%d} at {task.start:%H:%M}"
        lead = (
            f"the skill {skills} runs out on {when}" if skills else f"the staff run out on {when}"
        )
        if _FREE in by_obstacle:
            lead = "the search found no way to cover it that costs less than its penalty"
            if self._personal_rules:
                lead += f" and keeps to {' and '.join(self._personal_rules)}"
        groups = sorted(by_obstacle.items(), key=lambda pair: -len(pair[1]))
        listed = "; ".join(f"{len(ids)} {what} ({_some_of(ids)})" for what, ids in groups)
        who = "who could do it" if skills else "on the staff"
        return f"not placed: {lead}. Of the {len(holders)} {who}: {listed}"

    def _on_duty(self, task: Task) -> list[Option]:
        """The shifts that could do the task, or a part of it. The shortest come first."""
        (first, last), trip = self._facts.window(task), self._facts.trip
        length = min(task.min_split or task.length, task.length)
        last += task.length - length
        out, home = trip(None, task.location), trip(task.last_location, None)

        def can_do(option: Option) -> bool:
            if max(first, option.start + out) > min(last, option.end - home - length):
                return False
            allowed = option.shift_type.qualifications
            return allowed is None or set(task.qualifications) <= set(allowed)

        return sorted(filter(can_do, self._options), key=lambda one: one.working_minutes)

    def _obstacle(self, line: Line, task: Task, options: Sequence[Option]) -> str:
        first, last = self._facts.window(task)
        if any(t.option.start < last + task.length and first < t.option.end for t in line.turns):
            return _AT_WORK
        free = [one for one in options if line.options[self._period.column[one.day]] is None]
        if not free:
            return _OTHER_HOURS
        least = min(self._objections(line, task, free), key=len)
        if not least:
            return _FREE
        if words := [text for name, text in _WORDS.items() if name in least]:
            return words[0]
        return f"ruled out by {' and '.join(sorted(least))}"

    def _objections(
        self, line: Line, task: Task, options: Sequence[Option]
    ) -> Iterator[frozenset[str]]:
        """For a few of the options: the terms and rules that the line would break with it."""
        types = line.owner.terms.shift_types
        own = [one for one in options if types is None or one.shift_type.id in types] or options
        ends = [min(own, key=lambda one: one.end), max(own, key=lambda one: one.start)]
        for option in [*own[:_MOST_OPTIONS], *ends]:
            key = line.owner.id, option.shift_type.id, option.start, option.end
            if key not in self._known:
                self._known[key] = frozenset(self._broken(line, option))
            has_expired = any(line.owner.has_expired(one, option) for one in task.qualifications)
            yield self._known[key] | {"skills"} if has_expired else self._known[key]

    def _broken(self, line: Line, option: Option) -> Iterator[str]:
        days = list(line.options)
        days[self._period.column[option.day]] = option
        for one in TermsCheck(self._period, replace(line, options=days)).violations:
            yield one.constraint
        for rule in self._roster.roster_rules:
            if rule.is_hard and rule.check_line(self._period, line.owner, days):
                yield f"the rule {rule.label}"


def _some_of(ids: Sequence[str]) -> str:
    more = len(ids) - _MOST_NAMES
    return ", ".join(ids[:_MOST_NAMES]) + (f" and {more} more" if more > 0 else "")

"""Rules with one realistic mistake each, for the kit to find. Each docstring names the mistake."""

from datetime import date, datetime, time
from typing import NamedTuple

from cpshift import PlanRule, RosterRule, ShiftRule, parse_scenario

# An invented site, whose one Monday morning shows none of the mistakes that need an odd day.
QUIET_MONDAY = parse_scenario(
    {
        "first_day": "2027-03-15",
        "tasks": [
            {
                "id": f"F{number}-load",
                "start": f"2027-03-15T{start}",
                "length": 45,
                "location": stand,
                "attributes": {"load": 15, "flight": f"F{number % 2}"},
            }
            for number, (start, stand) in enumerate(
                [("08:20", "A1"), ("09:30", "A2"), ("10:30", "B1"), ("14:00", "A2")]
            )
        ],
        "shift_types": [
            {
                "id": "day",
                "start": "08:00",
                "length": 480,
                "cost": 80,
                "breaks": [{"earliest": 180, "latest": 300, "length": 30}],
            }
        ],
    }
)

# Mistakes that only some days and hours show


class EarlyBreak(ShiftRule):
    """Adds to the hour, which fails for a start from 23:00."""

    name = "early_break"

    def check(self, shift):
        settled = shift.start.replace(hour=shift.start.hour + 1)
        return [self.violation("too early") for one in shift.breaks if one.start < settled]


class HoursOnTheClock(ShiftRule):
    """Subtracts hours on the clock, which is negative across midnight."""

    name = "hours_on_the_clock"

    def check(self, shift):
        if shift.length > 420:
            yield self.violation("long hours", shift.end.hour - shift.start.hour)


class WeekdayCaps(ShiftRule):
    """Has no cap for the weekend."""

    name = "weekday_caps"

    def check(self, shift):
        if len(shift.tasks) > [3, 3, 3, 3, 2][shift.day.weekday()]:
            yield self.violation("too many tasks")


class PastMidnight(ShiftRule):
    """Adds to the day, which fails at a month's end."""

    name = "past_midnight"

    def check(self, shift):
        if shift.end.date() >= shift.day.replace(day=shift.day.day + 1):
            yield self.violation("ends on the next day")


class MonthlyClosing(ShiftRule):
    """Adds to the month, which fails in December."""

    name = "monthly_closing"

    def check(self, shift):
        if shift.end.date() >= date(shift.day.year, shift.day.month + 1, 1):
            yield self.violation("ends in the next month")


class Curfew(ShiftRule):
    """Compares with a time without an offset, which fails in a time zone."""

    name = "curfew"

    def check(self, shift):
        curfew = datetime.combine(shift.day, time(23))
        return [self.violation("too late") for task in shift.tasks if task.end > curfew]


class HourlyLoad(ShiftRule):
    """Counts hours on the clock, of which a shift has one more when the clocks go forward."""

    name = "hourly_load"

    def check(self, shift):
        hours = (shift.end.hour - shift.start.hour) % 24
        starts_in_hour = [0] * (-(-shift.length // 60) + 1)
        for task in shift.tasks:
            starts_in_hour[task.offset // 60] += 1
        if any(starts_in_hour[hour] > 1 for hour in range(hours + 1)):
            yield self.violation("a busy hour")


class ThreeDayPeak(PlanRule):
    """Expects a plan's shifts to start on at most three days."""

    name = "three_day_peak"

    def check(self, plan):
        starts = [0, 0, 0]
        for shift in plan.shifts:
            starts[(shift.day - plan.shifts[0].day).days] += 1
        if max(starts) > 5:
            yield self.violation("too many starts")


# Mistakes that only some work shows


class LongestTask(ShiftRule):
    """Forgets empty shifts."""

    name = "longest_task"

    def check(self, shift):
        if max(task.length for task in shift.tasks) > 80:
            yield self.violation("a long task")


class TotalLoad(ShiftRule):
    """Expects every task to have the attribute."""

    name = "total_load"

    def check(self, shift):
        if sum(task.attributes["load"] for task in shift.tasks) > 40:
            yield self.violation("too heavy")


class WholeLengths(ShiftRule):
    """Its faster form counts a part of a split task as the whole."""

    name = "whole_lengths"
    monotone = True

    def check(self, shift):
        if shift.work_minutes > 100:
            yield self.violation("too much work", shift.work_minutes - 100)

    def post(self, blocks):
        return blocks.sum(lambda task: task.whole_length, at_most=100)


class AtTheLimit(ShiftRule):
    """Has >= for >."""

    name = "at_the_limit"

    def check(self, shift):
        if len(shift.tasks) >= 3:
            yield self.violation("too many tasks", len(shift.tasks) - 3)


class LongWait(ShiftRule):
    """Claims to be monotone, but a further task can fill the wait."""

    name = "long_wait"
    monotone = True

    def check(self, shift):
        for before, after in zip(shift.tasks, shift.tasks[1:], strict=False):
            if after.offset - before.offset - before.length > 120:
                yield self.violation("waits too long")


# State that outlives a call

_BY_TYPE, _BY_TASKS, _STANDS = {}, {}, set()


class CachedByType(ShiftRule):
    """Remembers the work of the first shift of each type."""

    name = "cached_by_type"

    def check(self, shift):
        if _BY_TYPE.setdefault(shift.type, shift.work_minutes) > 120:
            yield self.violation("too much work")


class CachedByTasks(ShiftRule):
    """Remembers a verdict about times by the tasks' ids."""

    name = "cached_by_tasks"

    def check(self, shift):
        key = shift.type, tuple(task.id for task in shift.tasks)
        if _BY_TASKS.setdefault(key, any(task.offset < 45 for task in shift.tasks)):
            yield self.violation("no time for the briefing")


class NeverCleared(ShiftRule):
    """Collects stands in a set that all calls share."""

    name = "never_cleared"

    def check(self, shift):
        _STANDS.update(task.location for task in shift.tasks)
        if len(_STANDS) > 2:
            yield self.violation("too many stands")


# Shifts that a plan rule does not get to see


class OnDutyByDay(PlanRule):
    """Groups by the day of the start, and so misses a night shift's morning."""

    name = "on_duty_by_day"
    monotone = True

    def groups(self, shift):
        return [shift.day]

    def check(self, plan):
        for moment in {shift.start for shift in plan.shifts}:
            if sum(shift.start <= moment < shift.end for shift in plan.shifts) > 3:
                yield self.violation("too many on duty")


class FirstFlightOnly(PlanRule):
    """Groups a shift by its first task's flight alone."""

    name = "first_flight_only"

    def groups(self, shift):
        return [task.attributes.get("flight") for task in shift.tasks[:1]]

    def check(self, plan):
        flights = [{task.attributes.get("flight") for task in one.tasks} for one in plan.shifts]
        if sum(plan.group in own for own in flights) > 2:
            yield self.violation(f"too many shifts serve {plan.group}")


class OneStandOfTwo(PlanRule):
    """Is concerned with one stand of the pier that it counts."""

    name = "one_stand_of_two"

    def concerns(self, shift):
        return any(task.location == "A1" for task in shift.tasks)

    def check(self, plan):
        places = [{task.location for task in shift.tasks} for shift in plan.shifts]
        if sum(bool(own & {"A1", "A2"}) for own in places) > 2:
            yield self.violation("too few radios on pier A")


# Rosters


class NightShare(RosterRule):
    """Forgets a line without shifts."""

    name = "night_share"

    def check(self, line):
        if sum(shift.is_night for shift in line.shifts) / len(line.shifts) > 0.5:
            yield self.violation("too many nights")


class FiftyTwoWeeks(RosterRule):
    """Forgets that some years have a week 53."""

    name = "fifty_two_weeks"

    def check(self, line):
        worked = dict.fromkeys(range(1, 53), 0)
        for shift in line.shifts:
            worked[shift.day.isocalendar().week] += 1
        if not line.cyclic and max(worked.values()) > 5:
            yield self.violation("too many shifts in a week")


class RestOfWholeDays(RosterRule):
    """Its faster form takes every day to have 24 hours."""

    name = "rest_of_whole_days"

    def check(self, line):
        for shift in line.shifts:
            if shift.days_off_before == 0 and shift.rest_before < 960:
                yield self.violation("too little rest", 960 - shift.rest_before, shift=shift)

    def follow(self, end, day):
        if day.shift is None:
            return None, 0
        lacking = 0 if end is None else max(0, 960 - (1440 + day.shift.start - end))
        return day.shift.end, lacking


class Planted(NamedTuple):
    """`kind` is the property that must fail."""

    rule: ShiftRule | PlanRule | RosterRule
    kind: str


PLANTED = [
    Planted(EarlyBreak(), "raises"),
    Planted(HoursOnTheClock(weight=2), "raises"),
    Planted(WeekdayCaps(), "raises"),
    Planted(PastMidnight(weight=5), "raises"),
    Planted(MonthlyClosing(), "raises"),
    Planted(Curfew(), "raises"),
    Planted(HourlyLoad(), "raises"),
    Planted(ThreeDayPeak(), "raises"),
    Planted(LongestTask(), "raises"),
    Planted(TotalLoad(), "raises"),
    Planted(WholeLengths(), "compiled"),
    Planted(AtTheLimit(), "amount"),
    Planted(LongWait(), "monotone"),
    Planted(CachedByType(), "order"),
    Planted(CachedByTasks(), "order"),
    Planted(NeverCleared(), "order"),
    Planted(OnDutyByDay(), "groups"),
    Planted(FirstFlightOnly(), "groups"),
    Planted(OneStandOfTwo(), "groups"),
    Planted(NightShare(), "raises"),
    Planted(FiftyTwoWeeks(), "raises"),
    Planted(RestOfWholeDays(weight=1), "compiled"),
]

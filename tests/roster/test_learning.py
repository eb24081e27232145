"""Roster rules that have only a `check` must cost no coverage where a full roster exists."""

import pytest

import cpshift
from cpshift import RosterRule, hookimpl


class Rest(RosterRule):
    name = "rest"

    def check(self, line):
        for shift in line.shifts:
            if shift.rest_before < 720:
                yield self.violation("rests too little", 720 - shift.rest_before, shift=shift)


class SevenDays(RosterRule):
    name = "seven_days"

    def check(self, line):
        for first in range(len(line.days)):
            minutes = sum(shift.working_minutes for shift in line.days[first : first + 7] if shift)
            if minutes > 2400:
                yield self.violation("works too long", minutes - 2400)


class NoLoneDayOff(RosterRule):
    """Its cores lie at a line's end, where the days after them cannot be tried."""

    name = "no_lone_day_off"

    def check(self, line):
        for shift in line.shifts:
            if shift.days_off_before == 1:
                yield self.violation("has a single day off", shift=shift)


class ThreeInARow(RosterRule):
    """Any few scattered shifts break it, so it looks like a cap on their number."""

    name = "three_in_a_row"

    def check(self, line):
        for run in line.runs():
            if len(run) < 3 and run[0].number > 0 and run[-1].number < len(line.days) - 1:
                yield self.violation("has a short run", 3 - len(run), shift=run[0])


class Agreement:
    @hookimpl
    def cpshift_rules(self):
        return [Rest, SevenDays, NoLoneDayOff, ThreeInARow]


@pytest.mark.parametrize(
    "names",
    ["rest seven_days", "rest seven_days no_lone_day_off", "rest seven_days three_in_a_row"],
)
def test_every_shift_is_staffed(names):
    starts = {"early": "06:00", "late": "14:00", "night": "22:00"}
    data = {
        "first_day": "2013-07-08",
        "days": 21,
        "shift_types": [
            {"id": k, "start": v, "length": 480, "cost": 10} for k, v in starts.items()
        ],
        "roster": {"shifts_needed": {"early": [6] * 7, "late": [6] * 7, "night": [4] * 7}},
        "staff": [{"id": f"P{number}"} for number in range(24)],
        "rules": [{"rule": name} for name in names.split()],
    }
    plugins = [Agreement()]

    roster = cpshift.make_roster(
        cpshift.parse_scenario(data, plugins=plugins), plugins=plugins, steps=300
    )

    assert roster.cost.total == 16 * 21 * 10

from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import as_roster


def test_a_plan_with_people_is_a_roster_of_all_the_staff():
    scenario = Scenario(
        first_day="2027-03-15",
        days=2,
        shift_types=[{"id": "day", "start": "08:00", "length": 240, "cost": 40}],
        staff=[{"id": "A"}, {"id": "B"}],
    )
    shifts = [
        {"id": "S1", "type": "day", "day": "2027-03-16", "person": "B"},
        {"id": "S2", "type": "day", "day": "2027-03-16"},
    ]
    roster = as_roster(scenario, Plan(shifts=shifts))
    assert roster.owners == ["A", "B"]
    assert roster.lines == [[None, None], [None, "day"]]
    assert [(one.line, one.person, one.plan_shift) for one in roster.shifts] == [(2, "B", "S1")]

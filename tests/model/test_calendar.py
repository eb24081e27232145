from datetime import date

from cpshift.model.calendar import Calendar
from support.build import LUNCH, scenario, shift_type


def spans(kind, **more):
    calendar = Calendar(scenario([], [kind], **more))
    return [(calendar.text(o.start), calendar.text(o.end)) for o in calendar.all_options()]


def test_the_day_before_counts_only_if_the_shift_reaches_into_the_horizon():
    assert len(spans(shift_type(start="16:00"))) == 1
    assert spans(shift_type(start="16:01"))[0] == ("2013-07-07T16:01", "2013-07-08T00:01")


def test_an_end_that_is_not_later_than_the_start_is_on_the_next_day():
    kind = shift_type(length=None, end="08:00", days=["mon"])

    assert spans(kind) == [("2013-07-08T08:00", "2013-07-09T08:00")]


def test_days_are_weekdays_or_dates():
    calendar = Calendar(scenario([], [shift_type(days=["Tuesday", "2013-07-12"])], days=7))

    assert [o.day for o in calendar.all_options()] == [date(2013, 7, 9), date(2013, 7, 12)]


def test_a_family_leaves_out_members_that_end_late_or_cannot_hold_their_break():
    kind = shift_type(
        length=240,
        max_length=370,
        latest_start="09:10",
        step=60,
        latest_end="14:00",
        breaks=[LUNCH],
    )

    assert [(start[11:], end[11:]) for start, end in spans(kind)] == [
        ("08:00", "13:00"),
        ("08:00", "14:00"),
        ("09:00", "14:00"),
    ]


def test_a_start_that_the_clocks_skip_moves_forward():
    found = spans(shift_type(start="02:30"), first_day="2013-03-31", timezone="Europe/Berlin")

    assert found == [("2013-03-31T03:30+02:00", "2013-03-31T11:30+02:00")]

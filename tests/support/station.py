"""An invented station of three people and two days, with a plan in which each shift has one."""

from support.build import LUNCH, do, plan, rest, shift, shift_type, task, travel
from support.rosters import named

TUESDAY = "2013-07-09"
STAFF = [
    {"id": "P1", "name": "Ada", "weekly_hours": [0, 20]},
    {"id": "P2", "name": "Bo", "hours": [4, 10]},
    {"id": "P3"},
]
TASKS = [
    task("XY1-0708-load", "09:00", 40, location="A", workers=2),
    task("XY1-0708-push", "09:45", 10, location="A", qualifications=["tug"]),
    task("XY2-0709-load", f"{TUESDAY}T10:00", 40, location="B"),
    task("sweep-17", f"{TUESDAY}T14:00", 30),
]
SHIFTS = [
    shift("S1", do("XY1-0708-load", "09:00", 40), do("XY1-0708-push", "09:45", 10), rest("12:00")),
    shift("S2", do("XY1-0708-load", "09:00", 40, seat=2), rest("12:00")),
    shift(
        "S3",
        do("XY2-0709-load", f"{TUESDAY}T10:00", 40),
        rest(f"{TUESDAY}T12:00"),
        do("sweep-17", f"{TUESDAY}T14:00", 30),
        day=TUESDAY,
    ),
]


def station(staff=STAFF, tasks=TASKS, **more):
    away = [{"person": "P2", "first_day": TUESDAY, "reason": "dentist"}]
    more = {"absences": away, "travel": travel([[0, 2, 2], [2, 0, 2], [2, 2, 0]])} | more
    return named(staff, 2, [shift_type(breaks=[LUNCH])], tasks=tasks, **more)


def staffed(*people):
    """The plan, with these people for its three shifts."""
    return plan(*(one | {"person": name} for one, name in zip(SHIFTS, people, strict=True)))


STATION, STAFFED, UNSTAFFED = station(), staffed("P1", "P2", "P1"), plan(*SHIFTS)

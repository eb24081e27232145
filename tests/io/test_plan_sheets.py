"""A planner sorts a plan's rows, and moves work by hand."""

import csv

import pytest

import cpshift
from support.build import LUNCH, do, plan, rest, scenario, shift, shift_type, task, task_sets

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
CASE = scenario(
    [task("a", "09:00", 30), task("b", "10:00", 30, "11:00"), task("c", "14:00", 30)],
    [shift_type(breaks=[LUNCH]), shift_type("short", "13:00", 120, 30)],
)
PLAN = plan(
    shift("S1", do("a", "09:00", 30), do("b", "10:00", 30), rest("12:00")),
    shift("S2", do("c", "14:00", 30), type="short"),
    shift("S3", type="short"),
)


@pytest.fixture
def edited(tmp_path):
    def edited(edit):
        cpshift.save_plan(PLAN, tmp_path / "p.csv")
        with (tmp_path / "p.csv").open(newline="") as file:
            rows = list(csv.DictReader(file))
        edit(rows, {row["task"]: row for row in rows})
        with (tmp_path / "p.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0], delimiter=";")
            writer.writeheader()
            writer.writerows(rows)
        return cpshift.load_plan(tmp_path / "p.csv", CASE)

    return edited


def test_the_order_of_the_rows_does_not_matter(edited):
    assert edited(lambda rows, _: rows.reverse()).shifts == PLAN.shifts[::-1]


def test_a_task_moves_when_its_shift_cell_changes(edited):
    with pytest.warns(cpshift.InputWarning, match="row 5, type: it differs from row 2"):
        moved = edited(lambda _, of: of["c"].update(shift="S1"))

    assert task_sets(moved) == ["", "abc"]
    assert cpshift.check_plan(CASE, moved).valid


def test_a_new_start_counts_though_the_end_is_left(edited):
    with pytest.warns(cpshift.InputWarning, match="row 3: the end does not follow"):
        moved = edited(lambda _, of: of["b"].update(start="10:45"))

    later = moved.shifts[0].activities[1]
    assert (f"{later.start:%d %H:%M}", later.length) == ("08 10:45", 30)


def test_rows_that_disagree_evenly_are_refused(edited):
    with pytest.raises(cpshift.InputError, match=r"row 5, column B \(type\), value 'short'.*row 2"):
        edited(lambda _, of: of["a"].update(shift="S2"))


def test_the_scenario_settles_a_date_that_excel_has_respelt(edited):
    def respell(rows, _):
        for row in rows:
            row.update(
                {key: row[key].replace("2013-07-08", "7/8/2013").replace("T", " ") for key in row}
            )

    assert edited(respell).shifts == PLAN.shifts


def test_a_bad_cell_is_named(edited):
    with pytest.raises(cpshift.InputError, match=r"p.csv, row 3, column M \(length\), value '-5'"):
        edited(lambda _, of: of["b"].update(length="-5", end=""))


@pytest.mark.parametrize("form", ["p.xlsx", "p.csv", "folder"])
def test_people_survive_a_round_trip(tmp_path, form):
    people = ["007", None, "=Zoë"]
    shifts = [s.model_copy(update={"person": p}) for s, p in zip(PLAN.shifts, people, strict=True)]

    cpshift.save_plan(cpshift.Plan(shifts=shifts), tmp_path / form)

    assert cpshift.load_plan(tmp_path / form).shifts == shifts


def with_people(rows, *people):
    for row, person in zip(rows, people, strict=True):
        row["person"] = person


def test_it_is_enough_to_name_a_shift_s_person_once(edited):
    staffed = edited(lambda rows, _: with_people(rows, "", "A", "", "B", ""))

    assert [one.person for one in staffed.shifts] == ["A", "B", None]


@pytest.mark.parametrize("other", ["C", ""])
def test_a_person_who_is_outvoted_is_named(edited, other):
    with pytest.warns(cpshift.InputWarning, match="row 2, person: it differs from row 3.*all its"):
        staffed = edited(lambda rows, _: with_people(rows, other, "A", "A", "B", ""))

    assert staffed.shifts[0].person == "A"


def test_two_people_for_one_shift_are_refused(edited):
    with pytest.raises(cpshift.InputError, match=r"row 3, column . \(person\), value 'B'.*row 2"):
        edited(lambda rows, _: with_people(rows, "A", "B", "", "", ""))

"""Names match across letter case, and a value in the wrong unit gets a warning."""

import copy
import json

import pytest

import cpshift
from support.sheets import TASKS, TYPES, as_first_release, folder, read, refusal

TWO_TASKS = TASKS + "more,2027-03-15 10:00,30,Fuel\n"


def test_every_kind_of_name_takes_the_spelling_of_its_list(tmp_path):
    sheets = {
        "tasks": "id,start,length,qualifications,location\nfuel,2027-03-15 08:20,30,fuel,a1",
        "shift_types": "id,start,length,cost,qualifications\nearly,6:00,480,80,FUEL",
        "travel": "from,to,minutes\nDepot,A1,4\nA1,DEPOT,5\nA1,B2,1\nB2,Depot,1",
        "limits": "id,shift_types,max\nfew,Early,3",
        "qualifications": "kind,qualifications,max\nlimit,Fuel,2",
        "rules": "rule,minutes,shift_types\nmax_travel,40,EARLY",
        "contracts": "id,runs\nFull,EARLY=1-5",
        "staff": "id,contract,skills,shift_types\nAnn,full,Fuel,Early",
        "absences": "person,first_day\nANN,2027-03-16",
        "previous_shifts": "person,day,type\nann,2027-03-14,Early",
    }

    scenario, said = read(folder(tmp_path, **sheets))

    (person,), (previous,) = scenario.staff, scenario.previous_shifts
    assert (scenario.tasks[0].location, scenario.travel.locations) == ("A1", ["Depot", "A1", "B2"])
    assert person.skills == scenario.shift_types[0].qualifications == ["fuel"]
    assert scenario.qualifications.limits[0].qualification == "fuel"
    assert person.shift_types == scenario.shift_limits[0].shift_types == ["early"]
    assert (person.contract, scenario.roster.contracts[0].runs) == ("Full", {"early": (1, 5)})
    assert (scenario.absences[0].person, previous.person, previous.type) == ("Ann", "Ann", "early")
    assert said == []


def test_a_name_that_fits_two_is_refused(tmp_path):
    types = TYPES + "EARLY,07:00,480,80"

    found = refusal(folder(tmp_path, shift_types=types, limits="id,shift_types,max\nfew,Early,3"))

    assert "'Early' is not a shift type" in found


@pytest.mark.parametrize(
    ("sheets", "second", "words"),
    [
        ({}, "fuel", "'Fuel' is read as 'fuel'; if they differ, give 'match_case' as yes"),
        ({"staff": "id,skills\nA,fuel\nB,Fuel"}, "Fuel", "count as different names"),
        ({"staff": "id,skills\nA,fuel|Fuel"}, "Fuel", "count as different names"),
        ({"settings": "match_case,yes"}, "Fuel", None),
    ],
)
def test_tasks_that_spell_a_skill_in_two_ways(tmp_path, sheets, second, words):
    scenario, said = read(folder(tmp_path, tasks=TWO_TASKS, **sheets))

    assert [task.qualifications for task in scenario.tasks] == [["fuel"], [second]]
    assert [words in line for line in said] == ([True] if words else [])


def test_saved_files_and_json_keep_two_spellings_apart(tmp_path):
    scenario, _ = read(folder(tmp_path / "typed", tasks=TWO_TASKS, settings="match_case,yes"))
    for name in ("saved", "saved.json"):
        cpshift.save_scenario(scenario, tmp_path / name)

    assert read(tmp_path / "saved") == (scenario, [])
    for path in (tmp_path / "saved.json", as_first_release(tmp_path / "saved")):
        again, (warning,) = read(path)
        assert again == scenario
        assert "'Fuel' and 'fuel' count as different names" in warning


def test_data_is_matched_too_and_stays_as_it_was(tmp_path):
    data = read(folder(tmp_path))[0].model_dump() | {"staff": [{"id": "A", "skills": ["FUEL"]}]}
    before = copy.deepcopy(data)

    assert cpshift.parse_scenario(data).staff[0].skills == ["fuel"]
    assert data == before


def test_a_plan_and_a_roster_take_the_scenario_s_spellings(tmp_path):
    scenario, _ = read(folder(tmp_path / "s", staff="id\nAnn"))
    plan = "shift,type,day,task,start,length\nS1,EARLY,2027-03-15,Fuel,8:20,30"
    (tmp_path / "plan.csv").write_text(plan)
    (tmp_path / "lines.csv").write_text("owner,2027-03-15\nann,Early")

    roster = cpshift.load_roster(tmp_path / "lines.csv", scenario)
    verdict = cpshift.check_plan(scenario, cpshift.load_plan(tmp_path / "plan.csv", scenario))

    assert (roster.owners, roster.lines) == (["Ann"], [["early"]])
    assert (verdict.valid, verdict.cost.total) == (True, 80)


@pytest.mark.parametrize(
    ("sheet", "text", "words"),
    [
        ("staff", "id,min_rest\nA,11", "(min_rest), value '11': it is read as 11 minutes; for 11"),
        ("roster", "min_rest,12", "for 12 hours, write 720"),
        ("contracts", "id,max_weekly_hours\nfull,2400", "for 2400 minutes, write 40"),
        ("staff", "id,max_hours\nA,1.5625", "for 1.5625 days, write 37.5"),
        ("shift_types", "id,start,length,cost\na,6:00,8,80", "for 8 hours, write 480"),
        ("rules", "rule,minutes\nmax_continuous_work,6", "for 6 hours, write 360"),
        ("tasks", TWO_TASKS.lower().replace(",30,", ",1800,"), "for 1800 seconds, write 30"),
        ("travel", "from,to,minutes\ndepot,A,240", "give no seconds or metres"),
        ("staff", "id,skills\nA,fuel\nB,", "row 3, column B (skills): it is blank, so 'B' has all"),
        ("contracts", "id,skills\na,fuel\nb,", "it is blank, so 'b' has all skills"),
        ("staff", "id,skills\nA,fuell", "nothing needs the skill 'fuell'; did you mean 'fuel'?"),
    ],
)
def test_a_doubtful_value_is_read_with_a_warning(tmp_path, sheet, text, words):
    (warning,) = read(folder(tmp_path, **{sheet: text}))[1]

    assert warning.startswith(f"{sheet}.csv")
    assert words in warning


def test_usual_values_get_no_warning(tmp_path):
    staff = "id,contract,skills,min_rest,max_hours\nA,,fuel|de-icing,11:00,160\nB,fuelling,,0,8"
    sheets = {"contracts": "id,skills\nfuelling,fuel", "rules": "rule,minutes\nmax_travel,5"}

    scenario, said = read(folder(tmp_path, staff=staff, **sheets))

    assert (scenario.staff[0].skills, said) == (["fuel", "de-icing"], [])


def test_many_alike_doubts_are_counted_and_a_variant_repeats_none(tmp_path):
    staff = "id,min_rest\n" + "".join(f"P{number},11\n" for number in range(40))
    scenario, said = read(folder(tmp_path / "s", staff=staff))
    (tmp_path / "v.json").write_text(json.dumps({"roster": {"min_rest": 9}}))

    _, more = read(tmp_path / "v.json", lambda path: cpshift.load_variant(path, scenario))

    assert (len(said), said[-1].endswith("(and 37 more like it)")) == (3, True)
    assert more == ["v.json: roster.min_rest: it is read as 9 minutes; for 9 hours, write 540"]

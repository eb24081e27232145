"""Nothing is lost between the forms."""

import csv
import warnings

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from support.build import ROOT, data, shift_type, task
from support.scenarios import scenarios

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
FORMS = ["book.xlsx", "folder"]
AWKWARD = [
    *["007", "12", "1.5", "1,234", "1e5", "true", "null", "12:30", "2013-07-08", "#3", "to", "id"],
    *["=SUM(A1)", "+1", "-x", "@a", "'=b", '="c"', " lead", "trail ", '"quoted"', 'a"b', "[x]"],
    *["a,b", "a;b", "a|b", "two\nlines", "cr\rlf", "tab\t", "_x000D_", "\0", "Zürich", "東京", "{"],
    *[
        "length",
        "Length",
        "lenght",
        "note",
        "days",
        "rule",
        "attributes.x",
        "from",
        "sep=;",
        "#N/A",
        "a\xa0b",
    ],
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=4)
numbers = st.integers(-(10**20), 10**20) | st.floats(allow_nan=False, allow_infinity=False)
values = names | st.just("") | numbers | st.sampled_from([1.234, 0.1 + 0.2, -2.5])


def reloaded(scenario, path):
    cpshift.save_scenario(scenario, path)
    return cpshift.load_scenario(path)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["mixed-rules-day", "cabin-day", "checkin-day"])
def test_real_scenarios_and_their_plans(tmp_path, form, name):
    scenario = cpshift.load_scenario(ROOT / "scenarios" / f"{name}.json.gz")
    plan = cpshift.solve(scenario.model_copy(update={"rules": []}), steps=5)

    cpshift.save_plan(plan, tmp_path / f"plan-{form}", scenario)

    assert reloaded(scenario, tmp_path / form) == scenario
    assert cpshift.load_plan(tmp_path / f"plan-{form}") == plan


@settings(max_examples=30)
@given(scenarios(), st.sampled_from(FORMS))
def test_every_feature(tmp_path, scenario, form):
    warnings.filterwarnings("ignore", ".*it is read as")  # its shifts last a few minutes
    plan = cpshift.solve(scenario, steps=0)

    cpshift.save_plan(plan, tmp_path / f"plan-{form}", scenario)

    assert reloaded(scenario, tmp_path / form) == scenario
    assert cpshift.load_plan(tmp_path / f"plan-{form}", scenario) == plan


@given(
    st.lists(names, min_size=2, max_size=2, unique=True),
    st.lists(names, max_size=2),
    st.dictionaries(names | st.just(""), values, max_size=3),
    st.dictionaries(names, values | st.booleans() | st.none() | st.lists(values), max_size=3),
    st.sampled_from(FORMS),
)
def test_any_text_and_any_number(tmp_path, pair, listed, attributes, parameters, form):
    a, b = pair
    try:
        scenario = cpshift.parse_scenario(
            data(
                [task(a, "09:00", 5, location=b, qualifications=listed, attributes=attributes)],
                [shift_type(b, qualifications=listed, days=[])],
                name=a,
                travel={"depot": a, "locations": pair, "minutes": [[0, 1], [2, 0]]},
                rules=[parameters | {"rule": b}, {"rule": a}],
            )
        )
    except cpshift.InputError:  # two spellings of one accented name
        return

    again = reloaded(scenario, tmp_path / form)

    assert again == scenario
    assert again._digest() == scenario._digest()


def test_text_that_looks_like_a_formula_is_never_one(tmp_path):
    ids = ["=1+1", "+cmd", "-2", "@x"]
    scenario = cpshift.parse_scenario(data([task(name, "09:00", 5) for name in ids]))
    plan = cpshift.solve(scenario, steps=0)

    for name in ("plan.xlsx", "plan.csv"):
        cpshift.save_plan(plan, tmp_path / name)
        assert cpshift.load_plan(tmp_path / name).shifts == plan.shifts

    cells = [cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["plan"] for cell in row]
    assert {cell.value: cell.data_type for cell in cells if cell.value in ids} == dict.fromkeys(
        ids, "s"
    )
    with (tmp_path / "plan.csv").open(newline="") as file:
        assert {row["task"] for row in csv.DictReader(file)} == {f"'{name}" for name in ids}


def test_saving_into_a_used_folder_leaves_nothing_of_the_old_scenario(tmp_path):
    rules = [{"rule": "max_travel", "minutes": 5}]
    cpshift.save_scenario(cpshift.parse_scenario(data(rules=rules)), tmp_path)
    (tmp_path / "mine.csv").write_text("a,b")

    with pytest.warns(cpshift.InputWarning, match="mine.csv: it is not read"):
        assert reloaded(cpshift.parse_scenario(data()), tmp_path).rules == []
    assert (tmp_path / "mine.csv").read_text() == "a,b"


def test_what_excel_cannot_hold_is_refused(tmp_path):
    many = [f"qualification-{n}" for n in range(3000)]
    scenario = cpshift.parse_scenario(data(types=[shift_type(qualifications=many)]))

    with pytest.raises(cpshift.InputError, match=r"cell H2 of sheet 'shift_types'.*folder of CSV"):
        cpshift.save_scenario(scenario, tmp_path / "s.xlsx")
    assert reloaded(scenario, tmp_path / "folder") == scenario

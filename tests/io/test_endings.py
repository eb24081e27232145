from pathlib import Path

import pytest

import cpshift
from cpshift.io.endings import form_of, require_folder_name, require_page_name
from support.build import plan, scenario
from support.rosters import lines, named


@pytest.mark.parametrize(
    ("require", "taken", "refused"),
    [
        (require_page_name, "r.html R.HTM r.html.gz r r.tmp", "r.pdf R.PNG r.xlsx r.json r.pdf.gz"),
        (form_of, "p.json p.gz p.xlsx p.csv p p.txt p.03", "p.docx p.htm p.csv.gz"),
        (require_folder_name, "out week.12", "all.ics plans.zip plans.xlsx plans.gz"),
    ],
)
def test_a_name_promises_no_other_format(require, taken, refused):
    def is_taken(name):
        try:
            require(Path(name))
        except cpshift.InputError:
            return False
        return True

    assert list(filter(is_taken, f"{taken} {refused}".split())) == taken.split()


def test_the_library_writes_no_page_under_another_format_s_name(tmp_path):
    with pytest.raises(cpshift.InputError, match="a browser can print that page as PDF"):
        cpshift.write_report(scenario(), plan(), tmp_path / "r.pdf")
    with pytest.raises(cpshift.InputError, match=r"cannot be \.png"):
        cpshift.write_roster_report(named(), lines("- - - - - - -"), tmp_path / "r.png")

    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["p.docx", "p.csv.gz", "p.xls"])
def test_the_library_saves_nothing_under_another_format_s_name(tmp_path, name):
    for save, result in (
        (cpshift.save_plan, plan()),
        (cpshift.save_roster, lines("- - - - - - -")),
        (cpshift.save_scenario, scenario()),
    ):
        with pytest.raises(cpshift.InputError, match=f"cannot write {name[1:]} here"):
            save(result, tmp_path / name)
    with pytest.raises(cpshift.InputError, match="name a folder"):
        cpshift.write_calendars(named(), lines("- - - - - - -"), tmp_path / name)

    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["p.txt", "p.txt.gz", "p.gz", "p.tmp", "p.2027-03"])
def test_an_ending_that_promises_nothing_else_gets_json(tmp_path, name):
    cpshift.save_plan(plan(), tmp_path / name)

    assert (tmp_path / name).is_file()
    assert cpshift.load_plan(tmp_path / name) == plan()

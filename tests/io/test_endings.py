from pathlib import Path

import pytest

import cpshift
from cpshift.io.endings import require_folder_name, require_page_name, require_result_name
from support.build import plan, scenario
from support.rosters import lines, named


@pytest.mark.parametrize(
    ("require", "taken", "refused"),
    [
        (require_page_name, "r.html R.HTM r.html.gz r r.tmp", "r.pdf R.PNG r.xlsx r.json r.pdf.gz"),
        (require_result_name, "p.json p.gz p.xlsx p.csv p p.txt p.03", "p.docx p.htm p.csv.gz"),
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

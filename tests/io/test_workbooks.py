"""Formulas, merged cells and date systems, as various programs save them."""

import re
from datetime import date, datetime

import pytest

from support.sheets import read, refusal, rewrite, workbook

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
SPELLINGS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1ns0:", xml).replace(
        MAIN, MAIN.replace("xmlns", "xmlns:ns0")
    ),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: xml.replace("><", ">\n  <"),
    "no references": lambda xml: re.sub(r'<(c|row) r="\w+"', r"<\1", xml),
}
spellings = pytest.mark.parametrize("spell", SPELLINGS.values(), ids=SPELLINGS)


def costing(*result):
    return lambda book: book.get_worksheet_by_name("shift_types").write_formula(
        "D2", "=8*11", None, *result
    )


@spellings
def test_a_placeholder_is_no_result(tmp_path, spell):
    file = rewrite(workbook(tmp_path, costing()), "worksheets/", spell)

    assert "column D (cost), value '=8*11': the formula has no saved result" in refusal(file)


def test_a_result_that_the_writer_supplied_counts(tmp_path):
    scenario, said = read(workbook(tmp_path, costing(88)))

    assert (scenario.shift_types[0].cost, said) == (88, [])


def test_a_calculated_zero_counts_but_nothing_except_zeros_is_doubted(tmp_path):
    def two_formulas(book):
        costing()(book)
        book.get_worksheet_by_name("shift_types").write_formula("D3", "=8*10", None, 80)

    def calculated(dress):
        file = workbook(tmp_path, dress)
        return read(
            rewrite(file, "xl/workbook.xml", lambda x: x.replace("fullCalcOnLoad", "iterate"))
        )

    scenario, said = calculated(two_formulas)

    assert (scenario.shift_types[0].cost, said) == (0, [])
    assert "every formula, such as =8*11, has the saved result 0" in calculated(costing())[1][0]


@spellings
def test_a_merged_cell_holds_for_all_its_rows_and_columns(tmp_path, spell):
    def merge(book):
        book.get_worksheet_by_name("staff").merge_range("B2:C3", 20)
        book.get_worksheet_by_name("staff").merge_range("A4:C4", "Night team")

    file = workbook(tmp_path, merge, staff="id,min_hours,max_hours\nP1\nP2\n\nP3,0,30")

    scenario, said = read(rewrite(file, "worksheets/", spell))

    assert [person.hours for person in scenario.staff] == [(20, 20), (20, 20), (0, 30)]
    assert said == ["s.xlsx, sheet 'staff': row 4, 'Night team', is a caption, and is not read"]


@pytest.mark.parametrize(("is_1904", "day"), [(False, 46461), (True, 44999)])
def test_both_date_systems_for_every_kind_of_cell(tmp_path, is_1904, day):
    def formatted(book):
        for sheet, cell, value, code in [
            ("tasks", "B2", day + 0.25, "yyyy-mm-dd hh:mm"),
            ("tasks", "C2", 1.0625, "h:mm"),
            ("tasks", "C3", 1.0625, "[h]:mm"),
            ("shift_types", "B2", 0.25, "hh:mm"),
            ("staff", "B2", 1.5625, "h:mm"),
            ("standards", "B2", -0.0625, "h:mm"),
        ]:
            form = book.add_format({"num_format": code})
            book.get_worksheet_by_name(sheet).write_number(cell, value, form)

    sheets = {
        "tasks": f"id,start,length\na\nb,{day + 0.25}",
        "staff": "id,max_hours\nP1",
        "absences": f"person,first_day\nP1,{day}",
        "standards": "id,start,length\nload,0,30",
        "settings": f"first_day,{day}",
        "previous_shifts": f"person,{day - 2},{day - 1}\nP1,,late",
    }

    scenario, said = read(workbook(tmp_path, formatted, {"date_1904": is_1904}, **sheets))

    assert {(t.start, t.length) for t in scenario.tasks} == {(datetime(2027, 3, 15, 6), 1530)}
    assert scenario.first_day == scenario.absences[0].first_day == date(2027, 3, 15)
    assert scenario.previous_shifts[0].day == date(2027, 3, 14)
    assert (scenario.shift_types[0].start.hour, scenario.staff[0].hours) == (6, (0, 37.5))
    assert (scenario.standards[0].start, said) == (-90, [])

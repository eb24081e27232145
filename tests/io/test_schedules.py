from datetime import datetime

import pytest
from openpyxl import Workbook

import cpshift


def read(tmp_path, text):
    (tmp_path / "f.csv").write_text(text)
    return cpshift.load_flights(tmp_path / "f.csv")


def test_a_schedule_as_an_airport_types_it(tmp_path):
    (one,) = read(
        tmp_path, "Summer\nFlight No;Date;STA;STD;Gate;Delay\nXY 1;13.07.2013;23:30;0:20;07;1:05"
    )

    assert (one.flight, one.stand, one.delay) == ("XY 1", "07", 65)
    assert (one.arrival, one.departure) == (
        datetime(2013, 7, 13, 23, 30),
        datetime(2013, 7, 14, 0, 20),
    )


def test_a_workbook_gives_the_same_as_a_csv_file(tmp_path):
    book = Workbook()
    book.active.append(["flight", "departure", "delay"])
    book.active.append(["XY1", datetime(2013, 7, 8, 10), -3])
    book.save(tmp_path / "f.xlsx")

    flights = cpshift.load_flights(tmp_path / "f.xlsx")
    flights += read(tmp_path, "flight,departure,delay\nXY1,2013-07-08T10:00,-3")

    assert flights[0].model_dump(exclude={"source"}) == flights[1].model_dump(exclude={"source"})


def test_a_blank_delay_among_others_is_a_cancellation_unless_a_column_says(tmp_path):
    rows = "\nXY1,2013-07-08T10:00,5\nXY2,2013-07-08T11:00,"

    assert [f.cancelled for f in read(tmp_path, "flight,std,delay" + rows)] == [False, True]
    assert not any(f.cancelled for f in read(tmp_path, "flight,std,delay,cancelled" + rows))


def test_a_doubtful_date_is_decided_by_the_settings_beside_it(tmp_path):
    text = "flight,departure\nXY1,03/04/2027 10:00"
    with pytest.raises(cpshift.InputError, match="date_order"):
        read(tmp_path, text)

    (tmp_path / "f-settings.csv").write_text("setting,value\ndate_order,mdy")

    assert read(tmp_path, text)[0].departure.month == 3


def test_every_bad_cell_is_named(tmp_path):
    with pytest.raises(cpshift.InputError) as caught:
        read(tmp_path, "flight,departure,seats\nXY1,soon,9\nXY2,2013-07-08T10:00,-4\nXY3,,9")

    places = ["row 2, column B (departure), value 'soon'", "row 3, column C (seats)", "row 4"]
    assert [place in line for place, line in zip(places, caught.value.problems, strict=True)] == [
        True
    ] * 3

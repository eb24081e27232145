"""Tables of flights, as other stations write them. All are invented."""
# ruff: noqa: E501

from datetime import date, time

import pytest
from openpyxl import Workbook

import cpshift
from support.schedules import in_short, load

HAM = {"station": "HAM"}
PAIR = "XY102 A 15 08:10, XY103 D 15 08:55"
TURN = "XY102 A 15 08:10 >XY103, XY103 D 15 08:55"
LEGS = "XY101 D 15 06:30, XY102 A 15 13:00"


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        # Legs
        ("Flt No,Date,Dep Airport,Arr Airport,Dep Time,Arr Time / XY101,2027-03-15,HAM,OPO,0630,0905 / XY102,2027-03-15,OPO,HAM,1000,1300 / XY7,2027-03-15,OPO,MAD,1000,1200", HAM, LEGS),
        ("Flight,Date,Dep,Arr,STD,STA / XY101,15MAR27,EDDH,LPPR,06:30,09:05 / XY102,15MAR27,LPPR,EDDH,10:00,13:00", {"station": "ham"}, LEGS),
        ("Airline,Number,Date,Route,Departs,Arrives / XY,101,2027-03-15,HAM-OPO,6:30,9:05 / XY,102,2027-03-15,OPO-HAM,10:00,13:00", HAM, LEGS),
        ("flight,from,to,departure,arrival / XY101,Hamburg (HAM),OPO,2027-03-15 06:30,2027-03-15 09:05 / XY102,OPO,Hamburg (HAM),2027-03-15 10:00,2027-03-15 13:00", HAM, LEGS),
        ("flight,date,origin,destination,STD,STA / XY2,2027-03-15,OPO,HAM,22:00,01:50", HAM, "XY2 A 16 01:50"),
        ("flight,date,origin,destination,STD,STA / XY2,2027-03-15,HEL,HAM,10:00,09:58", HAM, "XY2 A 15 09:58"),
        ("flight,date,origin,destination,STD,STA / XY2,2027-03-15,NRT,HAM,22:00,06:00", HAM, "XY2 A 16 06:00"),
        ("flight,date,origin,destination,STD,STA / XY2,2027-03-15,SYD,LAX,10:00,06:00", {"station": "LAX"}, "XY2 A 15 06:00"),
        ("flight,date,origin,destination,STD,STA / XY2,2027-03-15,LAX,SYD,22:00,07:00", {"station": "SYD"}, "XY2 A 17 07:00"),
        ("flight,date,origin,destination,STD,STA / XY2,2027-03-15,QQ1,QQ2,22:00,01:00", {"station": "QQ2"}, "XY2 A 16 01:00"),
        ("flight,date,origin,STD / XY1,2027-03-15,HAM,06:30 / XY2,2027-03-15,BRE,07:00", HAM, "XY1 D 15 06:30"),
        ("flight,date,STD,STA,destination / XY101,2027-03-15,06:30,09:05,OPO", {"shape": "departures"}, "XY101 D 15 06:30"),
        ("Airline,Number,Date,From,To,STD,STA / XY.,101.0,2027-03-15,ham.,OPO,6:30,9:05 / XY,102,2027-03-15,OPO,\uff28\uff21\uff2d,10:00,13:00", HAM, LEGS),
        ("flight,date,dep_iata,arr_iata,STD,STA,Arrival day / XY2,2027-03-15,SYD,HAM,0630,0700,+1", HAM, "XY2 A 16 07:00"),
        # Movements
        ("Datum;An/Ab;Flugnummer;Planzeit / 15.03.2027;Ankunft;XY102;08:10 / 15.03.2027;Abflug;XY103;08:55", {}, PAIR),
        ("Type,Flight,Scheduled,Tail / ARR,XY102,2027-03-15 08:10,D-AXYZ / DEP,XY103,2027-03-15 08:55,DAXYZ", {}, TURN),
        ("Date,In/Out,Flight,STA,STD,Linked flight / 2027-03-15,In,XY102,08:10,, / 2027-03-15,Out,XY103,,08:55,XY 0102", {}, TURN),
        ("Date,Station,A/D,Flight,Time / 2027-03-15,HAM,A,XY102,0810 / 2027-03-15,BRE,A,XY9,0820 / 2027-03-15,HAM,D,XY103,0855", HAM, PAIR),
        ("Date,A/D,Flight,Time,From,To / 2027-03-15,A,XY102,0810,OPO,HAM / 2027-03-15,D,XY102,0500,OPO,HAM / 2027-03-15,D,XY103,0855,HAM,OPO", HAM, PAIR),
        ("Date,Flight,Time,Origin / 2027-03-15,XY102,08:10,OPO", {}, "XY102 A 15 08:10"),
        ("Departures / Date,Flight,Time / 2027-03-15,XY103,08:55", {}, "XY103 D 15 08:55"),
        ("Flight,Date,Movement,Time / XY103,2027-03-15,D,0855", {}, "XY103 D 15 08:55"),
        # Turnarounds
        ("Date,In,On blocks,Out,Off blocks / 2027-03-15,XY102,0810,XY103,0855", {}, TURN),
        ("Date,Inbound,From,ETA,Outbound,To,ETD / 2027-03-15,XY102,OPO,0810,XY103,OPO,0855", HAM, TURN),
        ("Date,Flight,From,STA,Flight,To,STD / 2027-03-15,XY102,OPO,08:10,XY103,MAD,08:55", {}, TURN),
        (",Arrival,,Departure, / Date,Flight,Time,Flight,Time / 2027-03-15,XY102,08:10,XY103,08:55", {}, TURN),
        ("Date,Flight,STA,Dep flight,STD / 2027-03-15,XY102,08:10,XY103,08:55", {}, TURN),
        ("Date,Flight,STA,Onward flight,STD / 2027-03-15,XY102,08:10,XY103,08:55", {}, TURN),
        ("Date,Flight in,STA,Flight out,STD / 2027-03-15,XY102,08:10,-,- / 2027-03-15,,,XY103,08:55", {}, PAIR),
        ("Date,Arr Flt,STA,Dep Flt,STD,Night stop / 2027-03-15,XY8,05:00,XY1,06:30,1", {}, "XY8 A 15 05:00 >XY1, XY1 D 16 06:30"),
        ("Arr date,Arr no,STA,Dep date,Dep no,STD / 2027-03-15,XY8,22:40,2027-03-17,XY1,06:30", {}, "XY8 A 15 22:40 >XY1, XY1 D 17 06:30"),
        ("flight,date,origin,destination,STA,STD / XY1,2027-03-15,OPO,MAD,09:00,10:00 / XY2,2027-03-15,OPO,OPO,19:00,08:00", HAM, "XY1 A 15 09:00 D 15 10:00, XY2 A 15 19:00 D 16 08:00"),
        ("flight,date,STD,STA / XY1,2027-03-15,06:30,09:05", {"shape": "turnarounds"}, "XY1 A 15 09:05 D 16 06:30"),
        ("flight,STD,Weekday,Type,Act / XY1,2027-03-15 06:30,Mon,D,A320 / XY2,2027-03-15 07:30,Mon,I,A320", {}, "XY1 D 15 06:30, XY2 D 15 07:30"),
        ("flight,arrival,departure / XY1,2027-02-01 09:00,2027-03-15 10:00", {"first_day": date(2027, 3, 15)}, "XY1 D 15 10:00"),
        # Series
        ("Flight,From,To,Frequency,Origin,Dest,STD,STA / XY1,15.03.2027,21.03.2027,Mo We,HAM,OPO,0630,0905", HAM, "XY1 D 15 06:30, XY1 D 17 06:30"),
        ("Flight,Period,DOOP,Frequency rate,STD / XY1,02MAR27-30MAR27,2,2,0630", {}, "XY1 D 02 06:30, XY1 D 16 06:30, XY1 D 30 06:30"),
        ("Flight,Start,End,Mon,Tue,Wed,Thu,Fri,Sat,Sun,STD / XY1,2027-03-15,2027-03-21,x,,,,,,x,0630", {}, "XY1 D 15 06:30, XY1 D 21 06:30"),
        ("Flight,Day,STD / XY1,Tuesday,0630", {"first_day": date(2027, 3, 15), "last_day": date(2027, 3, 23)}, "XY1 D 16 06:30, XY1 D 23 06:30"),
        ("Flight,STD / XY1,0630", {"first_day": date(2027, 3, 15), "last_day": date(2027, 3, 16)}, "XY1 D 15 06:30, XY1 D 16 06:30"),
        ("Flight,Effective,Until,Days,STD UTC / XY1,2027-03-27,2027-03-28,67,2330", {}, "XY1 D 28 00:30, XY1 D 29 01:30"),
        ("Flight,Date,Day,DOW,STD / XY1,2027-03-15,Mon,1,0630", {}, "XY1 D 15 06:30"),
    ],
)  # fmt: skip
def test_each_shape_gives_the_station_s_flights(tmp_path, text, flags, expected):
    assert in_short(load(tmp_path, text, **flags)[0]) == expected


@pytest.mark.parametrize(
    ("text", "flags", "remedy"),
    [
        ("flight,date,origin,destination,STD,STA / XY1,2027-03-15,HAM,OPO,06:30,09:05", {}, "row 2 would stay for 21 hours; give --station .*HAM, OPO"),
        ("flight,date,origin,destination,STA,STD / XY1,2027-03-15,HAM,JFK,13:00,10:00 / XY2,2027-03-15,JFK,HAM,08:00,18:00 / XY4,2027-03-15,BOS,HAM,08:00,19:00", {}, "--station"),
        ("flight,origin,destination,departure,arrival / XY1,HAM,OPO,2027-03-15 06:30,2027-03-15 09:05", {}, "depart before it arrives; give --station"),
        ("flight,date,STD,STA / XY1,2027-03-15,06:30,09:05", {}, "--shape departures"),
        ("flight,date,origin,destination,STD,STA / XY1,2027-03-15,HAM,OPO,06:30,09:05", {"station": "HAN"}, "no flight arrives at HAN"),
        ("flight,date,origin,destination,STA,STD / XY1,2027-03-15,HAM,OPO,09:00,10:00", HAM, "--shape turnarounds or --shape legs"),
        ("flight,date,A/D,time,station / XY1,2027-03-15,A,06:30,OPO", HAM, "has OPO, and not HAM"),
        ("flight,Pvm,STD / XY1,2027-03-15,06:30", {"first_day": date(2027, 3, 15)}, "has no date"),
        ("flight,date,time / XY1,2027-03-15,06:30", {}, "--shape arrivals"),
        ("flight,date,Lähtö / XY1,2027-03-15,06:30", {}, "'column.departure' if it is among 'Lähtö'"),
        ("flight,date,STD,STD / XY1,2027-03-15,06:30,07:00", {}, "column C is .* already"),
        ("flight,date,A/D,time / XY1,2027-03-15,Q,06:30", {}, "row 2, column C .*'Q': give A or D"),
        ("flight,date,STD / XY1,2027-03-15,975", {}, "value '975': give a time"),
        ("flight,date,STD / XY1,2027-03-15,9", {}, "value '9': give a time"),
        ("flight,date,STD / XY1,2027-03-15,05:30 UTC+1", {}, "time zone or a day"),
        ("flight,date,STD / XY1,2027-03-15,06:30 / XY2", {}, "row 3.*is missing"),
        ("flight,date,STD / XY1,2027-03-15,06:30 / XY2,,07:30", {}, "row 3, column B .*is missing"),
        ("flight,STD / XY1,06:30", {}, "has no date"),
        ("flight,valid from,valid to,days,STD / XY1,2027-03-15,,1,06:30", {}, "no last day; add one, or give --to"),
        ("flight,valid from,valid to,days,STD / XY1,2027-03-15,2027-03-01,1,06:30", {}, "before the first day"),
        ("flight,valid from,valid to,days,STD / XY1,2027-03-15,2027-03-30,189,06:30", {}, "days of operation like"),
        ("flight,date,STD / XY1,2027-03-15,06:30", {"first_day": date(2027, 3, 16)}, "no flights .* on those days"),
        ("flight,date,STD / XY1,2027-03-15,06:30", {"shape": "leg"}, "did you mean 'legs'"),
    ],
)  # fmt: skip
def test_what_is_in_doubt_is_asked(tmp_path, text, flags, remedy):
    with pytest.raises(cpshift.InputError, match=remedy):
        load(tmp_path, text, **flags)


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("STD", "905", "15 09:05"),
        ("STD", "9.05", "15 09:05"),
        ("STD", "9h05", "15 09:05"),
        ("STD", "2400", "16 00:00"),
        ("STD", "06:30+1", "16 06:30"),
        ("STD", "0630 (+1)", "16 06:30"),
        ("STD", "2350-1", "14 23:50"),
        ("STD", "06:30+02", "15 05:30"),
        ("STD", "0530Z", "15 06:30"),
        ("STD", "2330z+1", "17 00:30"),
        ("STD", "05:30 GMT", "15 06:30"),
        ("STD (Z)", "0530", "15 06:30"),
        ("std_utc", "23:30", "16 00:30"),
        ("STD UTC", "0630L", "15 06:30"),
        ("Scheduled time of departure (local)", "6:30 pm", "15 18:30"),
        ("STD (UTC),STD (LT)", "05:00,06:30", "15 06:30"),
        ("STD,Time zone", "05:30,UTC", "15 06:30"),
        ("Departure,Scheduled departure", "07:00,06:30", "15 06:30"),
    ],
)
def test_forms_of_time(tmp_path, heading, cell, expected):
    flights, _ = load(tmp_path, f"flight,date,{heading} / XY1,2027-03-15,{cell}")

    assert in_short(flights) == f"XY1 D {expected}"


def test_a_title_or_a_date_s_heading_can_say_which_clock(tmp_path):
    titled, _ = load(tmp_path, "# All times in UTC / flight,date,STD / XY1,2027-03-15,23:30")
    dated, _ = load(tmp_path, "flight,date (local),STD (UTC) / XY1,2027-03-15,23:30")

    assert (in_short(titled), in_short(dated)) == ("XY1 D 16 00:30", "XY1 D 15 00:30")


def test_utc_tells_the_two_halves_of_a_doubled_hour_apart(tmp_path):
    flights, _ = load(tmp_path, "flight,date,STD / XY1,2027-10-31,0030Z / XY2,2027-10-31,0130Z")

    assert [one.time.isoformat()[11:] for one in flights] == ["02:30:00+02:00", "02:30:00+01:00"]


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        *[(form, [15, 17, 19]) for form in ("1.3.5..", "1 3 5", "135", "1030500", "1010100")],
        *[(form, [15, 17, 19]) for form in ("1-3-5--", "M.W.F..", "YNYNYNN", "Mon/Wed/Fri")],
        *[(form, [15, 16, 17, 18, 19]) for form in ("1-5", "Mo-Fr", "X67", "12345..")],
        ("101010", [16, 18, 20]),
        ("......7", [21]),
        ("Daily", list(range(15, 22))),
    ],
)
def test_forms_of_days_of_operation(tmp_path, days, expected):
    text = f"flight,from date,to date,days,STD / XY1,2027-03-15,2027-03-21,{days},06:30"

    assert [one.time.day for one in load(tmp_path, text)[0]] == expected


def test_a_leg_is_not_left_out_in_silence_for_an_airport_s_name(tmp_path):
    rows = "XY1,2027-03-15,HAM,OPO,06:30 / XY3,2027-03-15,Hamburg,OPO,07:30"

    assert "'Hamburg' are left out" in load(tmp_path, "flight,date,from,to,STD / " + rows, **HAM)[1]


def test_estimates_and_statuses(tmp_path):
    flights, said = load(
        tmp_path,
        "flight,date,STD,ETD,ATD,Status"
        " / XY1,2027-03-15,06:30,06:50,,Delayed"
        " / XY2,2027-03-15,06:40,06:50,07:05,Departed"
        " / XY3,2027-03-15,23:50,00:20,,"
        " / XY4,2027-03-15,00:05,23:55,,"
        " / XY5,2027-03-15,06:00,07:00+1,,"
        " / XY6,2027-03-15,09:00,,,Delayed until 09:45"
        " / XY7,2027-03-15,10:00,,,CNL"
        " / XY8,2027-03-15,11:00,,,Peruttu"
        " / XY9,2027-03-15,12:00,,,Diverted",
    )

    assert [one.delay for one in flights] == [20, 25, 30, -10, 1500, 45, None, None, None]
    assert [one.flight for one in flights if one.cancelled] == ["XY7"]
    assert "taken to fly whose status is 'Peruttu'" in said


def test_an_estimate_is_of_one_side_only(tmp_path):
    (one,), _ = load(tmp_path, "flight,date,STA,ETA,STD,ETD / XY1,2027-03-15,0900,0920,1100,")

    assert (one.lateness(True), one.lateness(False)) == (20, 0)


def test_an_estimate_that_names_no_side_of_a_turnaround_is_not_guessed_at(tmp_path):
    (one,), said = load(tmp_path, "flight,date,STA,STD,Estimated / XY1,2027-03-15,0900,1100,1110")

    assert (one.lateness(True), "call it 'ETA' or 'ETD'" in said) == (0, True)


ON_TIME = """FL_DATE,OP_UNIQUE_CARRIER,TAIL_NUM,OP_CARRIER_FL_NUM,ORIGIN_AIRPORT_ID,ORIGIN,DEST,\
CRS_DEP_TIME,DEP_TIME,DEP_DELAY,CRS_ARR_TIME,ARR_TIME,ARR_DELAY,CANCELLED,DIVERTED,CARRIER_DELAY,
3/4/2027 12:00:00 AM,XY,N1,1,1,LAX,EWR,2200,2215,15.00,620,628,8.00,0.00,0.00,,
3/5/2027 12:00:00 AM,XY,N1,2,2,EWR,ORD,730,725,-5.00,900,850,-10.00,0.00,0.00,,
3/5/2027 12:00:00 AM,9E,N2,3,3,ORD,EWR,2055,2110,15.00,2400,1,1.00,0.00,0.00,,
3/6/2027 12:00:00 AM,9E,N2,4,2,EWR,ORD,45,2400,1395.00,210,125,1395.00,0.00,0.00,1395.00,
3/6/2027 12:00:00 AM,XY,,5,2,EWR,BOS,900,,,1010,,,1.00,0.00,,
3/6/2027 12:00:00 AM,XY,N3,6,4,BOS,EWR,1100,1100,0.00,1210,,,0.00,1.00,,
3/6/2027 12:00:00 AM,XY,N4,7,4,BOS,ORD,1100,1100,0.00,1210,1210,0.00,0.00,0.00,,"""


@pytest.mark.parametrize(
    "header",
    [
        ON_TIME.partition("\n")[0],
        "FlightDate,Reporting_Airline,Tail_Number,Flight_Number_Reporting_Airline,OriginAirportID,"
        "Origin,Dest,CRSDepTime,DepTime,DepDelay,CRSArrTime,ArrTime,ArrDelay,Cancelled,Diverted,"
        "CarrierDelay,",
    ],
    ids=["chosen fields", "whole month"],
)
def test_the_us_on_time_export(tmp_path, header):
    text = header + "\n" + ON_TIME.partition("\n")[2]

    flights, said = load(tmp_path, text, timezone="America/New_York", station="EWR")

    assert in_short(flights) == (
        "XY1 A 05 06:20 >XY2, XY2 D 05 07:30, 9E3 A 06 00:00 >9E4, 9E4 D 06 00:45,"
        " XY5 D 06 09:00, XY6 A 06 12:10"
    )
    assert [one.lateness(one.departure is None) for one in flights[:4]] == [8, -5, 1, 1395]
    assert [one.flight for one in flights if one.cancelled] == ["XY5", "XY6"]
    assert {one.time.month for one in flights} == {3}
    assert header.split(",")[4] in said


@pytest.mark.parametrize(
    ("heading", "operating", "marketing"),
    [
        ("Operated as", "", "XY 0101"),
        ("Operating flight", "XY101", "XY101"),
        ("Operated by", "XY", "XY"),
        ("Codeshares", "QQ9101", ""),
        ("Codeshare", "", "XY101"),
        ("Codeshare", "N", "Y"),
        ("Reg", "D-AXYZ", "D-AXYZ"),
        ("Status", "", "Codeshare"),
        ("Remarks", "", "Operated by XY 101"),
        ("Operating flight number", "101", "101"),
    ],
)
def test_a_codeshare_is_no_second_aircraft(tmp_path, heading, operating, marketing):
    flights, said = load(
        tmp_path,
        f"flight,date,STD,to,{heading} / QQ9101,2027-03-15,06:30,OPO,{marketing}"
        f" / XY101,2027-03-15,06:30,OPO,{operating} / ZZ5,2027-03-15,06:30,MAD,",
    )

    assert [one.flight for one in flights] == ["XY101", "ZZ5"]
    assert "1 codeshare: QQ9101 (on XY101)" in said


def test_an_aircraft_that_has_only_codeshares_comes_once(tmp_path):
    rows = "QQ9101,2027-03-15,06:30,XY101 / ZZ7101,2027-03-15,06:30,XY101"

    flights, said = load(tmp_path, "flight,date,STD,operated as / " + rows)

    assert (in_short(flights), "lacks the flights" in said) == ("ZZ7101 D 15 06:30", True)


def test_unmarked_flights_that_look_like_one_are_kept_and_named(tmp_path):
    text = "flight,date,STD,to / XY1,2027-03-15,06:30,OPO / QQ2,2027-03-15,06:30,OPO"

    flights, said = load(tmp_path, text)

    assert (len(flights), "XY1 and QQ2" in said) == (2, True)


def test_flights_of_two_operators_at_one_time_are_two(tmp_path):
    text = "flight,STD,operator / XY1,2027-03-15 06:30,Xylo Air / QQ2,2027-03-15 06:30,Quick"

    assert len(load(tmp_path, text)[0]) == 2


def test_carriers_of_two_and_three_characters(tmp_path):
    numbers = ["EZY8123", "U28123", "4U 12", "DLH4AB", "XY1"]
    rows = "".join(f" / {number},2027-03-15 0{at}:00" for at, number in enumerate(numbers))

    flights, _ = load(tmp_path, "flight,STD" + rows)

    assert [one.airline for one in flights] == ["EZY", "U2", "4U", "DLH", "XY"]


def test_all_that_is_passed_over_is_named(tmp_path):
    flights, said = load(
        tmp_path,
        "Week 11 / flight,date,STD,stand,gate,pax,Zoll,Empty,passangers"
        " / Monday / XY1,2027-03-15,06:30,A1,7,100,x,,1 / Subtotal,,1,,,100"
        " / flight,date,STD,stand,gate,pax,Zoll,Empty,passangers"
        " / XY2,2027-03-15,07:30,A2,8,50 / ,,,,,150",
    )

    assert [(one.flight, one.stand) for one in flights] == [("XY1", "A1"), ("XY2", "A2")]
    assert "columns 'gate' (as 'stand' is read), 'Zoll', 'passangers'" in said
    assert "row 1 ('Week 11'), row 3 ('Monday'), row 5 ('Subtotal'), row 8 ('150')" in said
    assert "Empty" not in said


def test_a_workbook_of_arrivals_departures_seats_and_more(tmp_path):
    book = Workbook()
    book.active.title = "Notes"
    book.active.append(["Ask the duty manager"])
    head = ["Date", "Flight", "Time", "Reg", "Type"]
    sheets = {
        "Arrivals": [head, [date(2027, 3, 15), "XY102", time(8, 10), "D-AXYZ", 320]],
        "Departures": [head, [date(2027, 3, 15), "XY103", 855, "D-AXYZ", 320]],
        "Seats": [["Type", "Seats"], [320, 180]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "f.xlsx")

    flights, said = load(tmp_path, None, "f.xlsx")

    assert (in_short(flights), [one.seats for one in flights]) == (TURN, [180, 180])
    assert "passed over the sheet 'Notes'" in said


def test_seats_come_from_the_row_or_else_the_most_particular_type(tmp_path):
    (tmp_path / "f-seats.csv").write_text("aircraft,seats,carrier\n32*,170,\n321,220,\n32*,186,QQ")
    rows = ["XY1,320,", "XY2,321,", "QQ3,321,", "XY4,320,C12Y138", "XY5,E90,"]
    text = "".join(f" / {row},2027-03-15 0{at}:00" for at, row in enumerate(rows))

    flights, said = load(tmp_path, "flight,A/C,seats,STD" + text)

    assert [one.seats for one in flights] == [170, 220, 186, 150, None]
    assert "no row for E90" in said


def test_a_site_s_own_headings_and_marks(tmp_path):
    (tmp_path / "f-settings.csv").write_text(
        "setting,value\ncolumn.flight,Lento\ncolumn.departure,Gate\ncolumn.status,Tila\n"
        "cancellations,peruttu\nignore,Muu\ntimes,utc\n"
    )

    (one,), said = load(tmp_path, "Lento;Gate;Tila;Muu / XY1;2027-03-15 05:30;Peruttu;x")

    assert (in_short([one]), one.stand, one.cancelled, said) == ("XY1 D 15 06:30", None, True, "")
    with pytest.raises(cpshift.InputError, match="column 'Tila', which it lacks; did you mean"):
        load(tmp_path, "Lento;Gate;Tilat / XY1;2027-03-15 05:30;x")


@pytest.mark.parametrize("is_legs", [True, False])
def test_a_long_file_loses_no_row_of_the_station(tmp_path, is_legs):
    """Rows between other airports are dropped early, which is right only if they are legs."""
    times = "06:30,09:05" if is_legs else "10:00,09:05"
    rows = [f"XY{number},2027-03-15,OPO,MAD,{times}" for number in range(600)]
    rows += ["XY900,2027-03-15, ham,OPO,06:30,09:05"] * is_legs

    flights, _ = load(tmp_path, " / ".join(["flight,date,from,to,STD,STA", *rows]), **HAM)

    assert len(flights) == (1 if is_legs else 600)


def test_too_many_flights_are_refused_before_any_is_made(tmp_path):
    rows = [f"XY{number},2027-01-01,2029-12-31,06:30" for number in range(200)]

    with pytest.raises(cpshift.InputError, match=r"over 200,000 .* --from and --to"):
        load(tmp_path, " / ".join(["flight,valid from,valid to,STD", *rows]))

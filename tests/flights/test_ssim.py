"""SSIM files. All are invented. 15 March 2027 is a Monday."""
# ruff: noqa: E501

import gzip
from datetime import date

import pytest

import cpshift
from support.schedules import in_short, leg, load, record, ssim

INBOUND = {"number": 102, "start": "OPO 2040 +0000", "end": "HAM 0050 +0100"}
FIRST_LEG = {"number": 7, "start": "OPO 1930 +0000", "end": "HAM 2330 +0100"}
SECOND_LEG = {"number": 7, "start": "HAM 0030 +0100", "end": "HEL 0330 +0200", "sequence": 2}


def read(tmp_path, text, **flags):
    return load(tmp_path, text, "season.txt", **{"station": "HAM"} | flags)


def codeshare_of(number):
    return record(c1="4 QQ 91010101J", c29="AB050HAMOPO", c40=number)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ssim(leg(period="15MAR2722MAR27", days="1 3    ")), "XY101 D 15 06:30, XY101 D 17 06:30, XY101 D 22 06:30"),
        (ssim(leg(c2="A", c40="0600")), "XY101A D 15 06:30"),
        # UTC, with the day and the clock changing.
        (ssim(leg(start="HAM 2330 +0100", end="OPO 0300 +0000"), mode="U"), "XY101 D 16 00:30"),
        (ssim(leg(period="27MAR2728MAR27"), mode="U"), "XY101 D 27 07:30, XY101 D 28 08:30"),
        # The day of the arrival: unsaid, said to be none, said, and across the date line.
        (ssim(leg(**INBOUND)), "XY102 A 16 00:50"),
        (ssim(leg(**INBOUND, c193="00")), "XY102 A 16 00:50"),
        (ssim(leg(**INBOUND, c193="01")), "XY102 A 16 00:50"),
        (ssim(leg(start="HNL 2300 -1000", end="HAM 0100 +0100", c193="02")), "XY101 A 17 01:00"),
        (ssim(leg(start="NRT 0030 +0900", end="HAM 2330 +0100", c193="0A")), "XY101 A 14 23:30"),
        # Every other week: from the first flight, unless the last shows weeks from Monday.
        (ssim(leg(period="05MAR2722MAR27", days="1   5  ", c36="2")), "XY101 D 05 06:30, XY101 D 08 06:30, XY101 D 19 06:30, XY101 D 22 06:30"),
        (ssim(leg(period="05MAR2729MAR27", days="1   5  ", c36="2")), "XY101 D 05 06:30, XY101 D 15 06:30, XY101 D 19 06:30, XY101 D 29 06:30"),
        (ssim(leg(period="20MAR2700XXX00", days="1      ")), "XY101 D 22 06:30, XY101 D 29 06:30"),
        (ssim(leg(period="00XXX0009MAR27", days="1      ")), "XY101 D 01 06:30, XY101 D 08 06:30"),
        # A second leg after midnight: with its own period, or with the first leg's.
        (ssim(leg(**FIRST_LEG), leg(**SECOND_LEG, period="16MAR2716MAR27", c193="11")), "XY7 A 15 23:30 >XY7, XY7 D 16 00:30"),
        (ssim(leg(**FIRST_LEG), leg(**SECOND_LEG, c193="11")), "XY7 A 15 23:30 >XY7, XY7 D 16 00:30"),
        (ssim(leg(**FIRST_LEG), leg(**SECOND_LEG)), "XY7 A 15 23:30 >XY7, XY7 D 16 00:30"),
        (ssim(leg(**INBOUND, c138="XY 0101"), leg(period="16MAR2716MAR27")), "XY102 A 16 00:50 >XY101, XY101 D 16 06:30"),
        # Codeshares, a wet lease, a train, and a series that stands twice.
        (ssim(leg(9101, airline="QQ"), codeshare_of("XY  101"), leg()), "XY101 D 15 06:30"),
        (ssim(leg(1, airline="QQ", c149="L"), leg()), "XY101 D 15 06:30"),
        (ssim(leg(c149="S")), "XY101 D 15 06:30"),
        (ssim(leg(), leg(3001, start="HAM 0700 +0100", c73="TRN")), "XY101 D 15 06:30"),
        (ssim(leg(), leg(c10="02")), "XY101 D 15 06:30"),
    ],
    ids=lambda value: "" if len(value) > 200 else value[:40],
)  # fmt: skip
def test_the_station_s_flights(tmp_path, text, expected):
    assert in_short(read(tmp_path, text)[0]) == expected


def test_a_layover_skips_a_day_s_departure(tmp_path):
    text = ssim(leg(**INBOUND, c138="XY  1011"), leg(period="16MAR2718MAR27"))

    assert read(tmp_path, text)[0][0].onward.time.day == 17


def test_each_carrier_has_its_own_time_mode(tmp_path):
    text = ssim(leg()) + ssim(leg(5, airline="QQ"), mode="U")

    assert in_short(read(tmp_path, text)[0]) == "XY101 D 15 06:30, QQ5 D 15 07:30"


def test_the_file_s_variation_serves_where_the_time_zone_cannot(tmp_path):
    no_zone, _ = read(tmp_path, ssim(leg(), mode="U"), timezone=None)
    doubled, _ = read(tmp_path, ssim(leg(period="31OCT2731OCT27", start="HAM 0230 +0100")))

    assert no_zone[0].time.isoformat() == "2027-03-15T07:30:00"
    assert doubled[0].time.isoformat() == "2027-10-31T02:30:00+01:00"


@pytest.mark.parametrize(
    ("fields", "seats"),
    [
        ({"c173": "J14W34Y316VV364"}, 364),
        ({"c173": "Y100PP5LL10"}, 100),
        ({"c173": "VV320A", "c76": "C12Y150"}, 162),
        ({"c173": "CY"}, None),
    ],
)
def test_seats(tmp_path, fields, seats):
    assert read(tmp_path, ssim(leg(**fields)))[0][0].seats == seats


def test_an_open_end_without_a_validity_needs_a_last_day(tmp_path):
    text = ssim(leg(period="15MAR2700XXX00"), validity="01MAR2700XXX00")

    assert len(read(tmp_path, text, last_day=date(2027, 3, 17))[0]) == 3
    with pytest.raises(cpshift.InputError, match="give --to"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "").encode(),
        lambda text: "\r\n".join(line.rstrip() for line in text.split("\n")).encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
    ],
    ids=["no line ends", "trimmed", "UTF-16", "gzip"],
)
def test_however_it_was_saved(tmp_path, saved):
    (tmp_path / "season.txt").write_bytes(saved(ssim(leg())))

    assert in_short(read(tmp_path, None)[0]) == "XY101 D 15 06:30"


@pytest.mark.parametrize(
    ("text", "flags", "problem"),
    [
        (ssim(leg()), {"station": None}, "give --station .*HAM, OPO"),
        (ssim(leg()), {"station": "MUC"}, "no flight arrives at MUC"),
        (ssim(leg(c44="2575")), {}, r"line 4, columns 44-47 .*'2575': write it like 0630"),
        (ssim(leg(period="31FEB2715MAR27")), {}, "columns 15-21 .*no such date"),
        (ssim(leg(), leg()[:5] + leg()[6:]), {}, "line 5, columns"),
        (ssim(leg(), "Regards, Ops"), {}, "line 5, 'Regards, Ops': it is no SSIM record"),
        (ssim(leg(), mode="X"), {}, "time mode"),
        (leg(), {}, "no carrier record"),
    ],
    ids=lambda value: "" if len(str(value)) > 100 else None,
)
def test_a_faulty_file_is_refused(tmp_path, text, flags, problem):
    with pytest.raises(cpshift.InputError, match=f"season.txt: .*{problem}"):
        read(tmp_path, text, **flags)


def test_a_file_that_is_cut_off_or_a_wrong_time_zone_gets_a_warning(tmp_path):
    _, said = read(tmp_path, ssim(leg()).rpartition("5 XY")[0], timezone="Europe/London")

    assert ("cut off" in said, "HAM is in Europe/Berlin" in said) == (True, True)

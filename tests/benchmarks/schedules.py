"""Filters invented season files of 200,000 records to one station's week, and reports the cost.

    python tests/benchmarks/schedules.py [RECORDS]

The target is 10 s and 500 MB for each. The last row has no days given, and must be refused.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])
from support.schedules import STANDARDS, leg, ssim  # noqa: E402

FIRST_DAY, WEEKS = date(2027, 3, 29), 30
WEEK = ["--from", "2027-06-07", "--to", "2027-06-13"]
OTHERS = ["OPO", "MAD", "LHR", "CDG", "FCO", "VIE", "OSL", "ATH", "DUB", "ZRH", "WAW", "HEL"]
SHARE_AT_STATION = 0.2


def legs(count):
    """Each as an airline, a number, a day, its two airports, and its two times in minutes."""
    draw = random.Random(1)
    for at in range(count):
        day = FIRST_DAY + timedelta(days=at % (7 * WEEKS))
        ends = draw.sample(OTHERS, 2)
        if draw.random() < SHARE_AT_STATION:
            ends[at % 2] = "HAM"
        leaves = draw.randrange(300, 1200)
        yield "XY", at // (7 * WEEKS) + 1, day, *ends, leaves, leaves + 190


def clock(minutes):
    return f"{minutes // 60:02}{minutes % 60:02}"


def as_ssim(count):
    lines = (
        leg(
            number,
            f"{day:%d%b%y}{day + timedelta(days=6):%d%b%y}".upper(),
            "".join(str(n) if n == day.isoweekday() else " " for n in range(1, 8)),
            f"{origin} {clock(leaves)} +0200",
            f"{destination} {clock(lands)} +0200",
            airline,
            c173="C12Y150",
        )
        for airline, number, day, origin, destination, leaves, lands in legs(count)
    )
    return ssim(*lines, mode="U", validity="28MAR2730OCT27")


def as_series(count):
    yield "Flight,Valid from,Valid to,Days,Origin,STD,Destination,STA,A/C,Seats"
    for airline, number, day, origin, destination, leaves, lands in legs(count):
        period = f"{day},{day + timedelta(days=6)},{day.isoweekday()}"
        ends = f"{origin},{clock(leaves)},{destination},{clock(lands)}"
        yield f"{airline}{number},{period},{ends},320,180"


def as_on_time_export(count):
    """With the 110 columns of the full one."""
    head = "FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline,Tail_Number,Origin,Dest"
    yield (
        head
        + ",CRSDepTime,DepDelay,CRSArrTime,ArrDelay,Cancelled"
        + "".join(f",Other{n}" for n in range(99))
    )
    for airline, number, day, origin, destination, leaves, lands in legs(count):
        times = f'"{clock(leaves)}",{number % 40}.00,"{clock(lands)}",{number % 30}.00,0.00'
        others = f',{number},"{origin} city",{leaves}.00' * 16 + "," * 51
        flight = f'{day},"{airline}","{number}","N{number % 300}"'
        yield f'{flight},"{origin}","{destination}",{times}{others}'


def as_movements(count):
    """All are at the station."""
    yield "Date;A/D;Flight;Time;From/To;A/C;Reg;Stand;Pax"
    for airline, number, day, origin, _, leaves, _ in legs(count):
        facts = f"{origin.replace('HAM', 'LIS')};320;D-A{number // 2};{number % 60};{leaves % 180}"
        yield f"{day:%d.%m.%Y};{'AD'[number % 2]};{airline}{number};{clock(leaves)};{facts}"


def measure(folder, name, flags):
    command = [sys.executable, "-m", "cpshift", "tasks", name, "s.json", "--station", "HAM"]
    began = time.monotonic()
    with (folder / "said").open("w") as said:
        process = subprocess.Popen(
            [*command, *flags, "-o", "out.json"], cwd=folder, stdout=said, stderr=said
        )
        _, _, usage = os.wait4(process.pid, 0)
    seconds, cpu = time.monotonic() - began, usage.ru_utime + usage.ru_stime
    lines = (folder / "said").read_text().splitlines()
    result = next(line for line in lines if line.startswith(("From", "error")))
    print(f"{name:<15}{seconds:6.1f}{cpu:7.1f}{usage.ru_maxrss >> 10:6}  {result[:80]}", flush=True)


def write(folder, count):
    shifts = [{"id": "day", "start": "05:00", "length": 480, "cost": 80}]
    scenario = {"timezone": "Europe/Berlin", "shift_types": shifts, "standards": STANDARDS}
    (folder / "s.json").write_text(json.dumps(scenario))
    (folder / "season.ssim").write_text(as_ssim(count))
    for name, lines in TABLES.items():
        (folder / name).write_text("\n".join(lines(count)))
    daily = (f"XY{number},2027-03-28,2027-10-30,1234567,0600" for number in range(count))
    (folder / "too-many.csv").write_text("\n".join(["Flight,From date,To date,Days,STD", *daily]))


TABLES = {"series.csv": as_series, "on-time.csv": as_on_time_export, "movements.csv": as_movements}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # Written by another process, since a child's peak memory starts from its parent's.
        if os.fork() == 0:
            write(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 200_000)
            os._exit(0)
        os.wait()
        print("file                s  CPU s    MB")
        for file in ["season.ssim", *TABLES]:
            measure(Path(scratch), file, WEEK)
        measure(Path(scratch), "too-many.csv", [])

"""The files of the second international nurse rostering competition, as one period's scenario.

The data is by Ceschia, Dang, De Causmaecker, Haspeslagh and Schaerf. Its shifts have no times, so
each is one step of the curves, and a nurse serves one skill in it. A skill has one curve for its
least number, at a forbidding price, and one for those that are wanted beyond that.
"""

import re
from collections import Counter
from datetime import date, timedelta

import cpshift

KNOWN = {"n005w4_0_1-2-3-3": 1470, "n030w4_1_6-2-9-1": 1670}
MONDAY = date(2024, 7, 1)
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SOFT = {"runs": 15, "days_on": 30, "days_off": 30, "complete_weekends": 30}
SOFT |= {"work_days": 20, "max_weekends": 30}
BELOW_IDEAL, BELOW_LEAST, WISH = 30, 1000, 10
# The validator's parts, by what stands for them here.
PARTS = {
    "Total assignment constraints": ["work_days"],
    "Consecutive constraints": ["days_on", "runs"],
    "Non working days constraints": ["days_off"],
    "Preferences": ["wishes"],
    "Max working weekend": ["max_weekends"],
    "Complete weekends": ["complete_weekends"],
    "Optimal coverage constraints": ["outsourcing"],
    "Total cost": ["total"],
}


def sections(file):
    """By heading, the words and numbers of each line."""
    found, rows = {}, []
    for line in file.read_text().splitlines():
        words = [int(word) if word.isdigit() else word for word in re.findall(r"\w+", line)]
        if words and re.fullmatch("[A-Z_]{5,}", str(words[0])):
            rows = found[words[0]] = []
        elif words:
            rows.append(words)
    return found


def on(day):
    return str(MONDAY + timedelta(days=day))


def previous_shifts(history, types):
    """Each nurse's last run, after enough other days for its start to be known."""
    for name, _, _, last, same, worked, off in history:
        other = next(kind for kind in types if kind != last)
        days = [None] * off + [last] * same + [other] * (worked - same)
        days += [other] * 14 if off else [None] * 7 + [other]
        for back, kind in enumerate(days, 1):
            if kind:
                yield {"person": name, "day": on(-back), "type": kind}


def scenario(folder, instance):
    name, history, weeks = instance.split("_")
    given = sections(folder / name / f"Sc-{name}.txt")
    weeks = [sections(folder / name / f"WD-{name}-{week}.txt") for week in weeks.split("-")]
    runs = {kind: span for kind, *span in given["SHIFT_TYPES"]}
    types, step, days = list(runs), 1440 // len(runs), 7 * len(weeks)
    curves, prices, wishes = {}, {}, []
    for (skill,) in given["SKILLS"]:
        for curve, price in ((skill, BELOW_LEAST), (f"{skill} ideal", BELOW_IDEAL)):
            curves[curve], prices[curve] = [0] * days * len(types), price * 60 / step
    for number, week in enumerate(weeks):
        for kind, skill, *counts in week["REQUIREMENTS"]:
            for day, (least, ideal) in enumerate(zip(counts[::2], counts[1::2], strict=True)):
                at = (7 * number + day) * len(types) + types.index(kind)
                curves[skill][at], curves[f"{skill} ideal"][at] = least, ideal - least
        for person, kind, weekday in week["SHIFT_OFF_REQUESTS"]:
            wish = {"person": person, "day": on(7 * number + WEEKDAYS.index(weekday))}
            wishes.append(wish | {"shift_type": None if kind == "Any" else kind, "weight": WISH})
    contracts = [
        {"id": name, "work_days": terms[:2], "days_on": terms[2:4], "days_off": terms[4:6]}
        | {"max_weekends": terms[6], "complete_weekends": bool(terms[7])}
        for name, *terms in given["CONTRACTS"]
    ]
    banned = given["FORBIDDEN_SHIFT_TYPES_SUCCESSIONS"]
    past = sections(folder / name / f"H0-{name}-{history}.txt")["NURSE_HISTORY"]
    return {
        "first_day": on(0),
        "days": days,
        "shift_types": [
            {"id": kind, "start": f"{at * step // 60:02}:00", "length": step, "cost": 0}
            for at, kind in enumerate(types)
        ],
        "demand": {"step": step, "curves": curves},
        "roster": {"runs": runs, "soft": SOFT, "contracts": contracts}
        | {"forbidden": [[first, then] for first, _, *later in banned for then in later]}
        | {"outsourcing_per_hour": prices},
        "staff": [
            {"id": person, "contract": contract, "skills": skills + [f"{s} ideal" for s in skills]}
            for person, contract, _, *skills in given["NURSES"]
        ],
        "wishes": wishes,
        "previous_shifts": list(previous_shifts(past, types)),
    }


def validated(folder):
    """Each part of the price of the competition's sample roster: its validator's, and ours."""
    solution = folder / "n005w4" / "Solution_H_0-WD_1-2-3-3"
    problem = cpshift.parse_scenario(scenario(folder, "n005w4_0_1-2-3-3"))
    lines = {person.id: [None] * problem.days for person in problem.staff}
    for file in solution.glob("Sol-*.txt"):
        monday = 7 * int(file.stem.split("-")[-1])
        for person, *shift in sections(file)["ASSIGNMENTS"]:
            if person in lines:  # other rows are the solver's remarks
                lines[person][monday + WEEKDAYS.index(shift[0])] = shift[1]
    verdict = cpshift.check_roster(problem, cpshift.Roster(lines=list(lines.values())))
    ours = Counter(outsourcing=verdict.cost.outsourcing, total=verdict.cost.total)
    for one in verdict.priced:
        ours[one.constraint] += SOFT.get(one.constraint, WISH) * one.amount
    theirs = dict(re.findall(r"(.+): (\d+)", (solution / "validator.txt").read_text()))
    return [(part, theirs[part], sum(ours[key] for key in keys)) for part, keys in PARTS.items()]

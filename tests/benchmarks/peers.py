"""PyVRP and VROOM on a one-day scenario without crews, teams, splitting or limits.

Each seat is a customer. A peer's routes are then given the cheapest shift type that fits, which
neither can do by itself, and the plan goes through our checker.
"""

import random
import time
import warnings
from datetime import timedelta
from typing import NamedTuple

import cpshift
from cpshift.model.problem import Problem

UNIT = 100  # a peer's whole units for one of cost; a minute of travel guides it by TRAVEL of them
TRAVEL = 3
LATENESS = 500  # the most that PyVRP charges for a minute late: better here than its default


class Result(NamedTuple):
    total: float
    checked: bool  # false if a route fits no shift type by our rules, and was priced as given
    history: list


class Day:
    """The `typed` model has vehicles of every shift type.

    The `elastic` one has only the longest types, at the shortest one's cost plus overtime.
    """

    def __init__(self, scenario, model):
        self.scenario = scenario
        self.problem = problem = Problem(scenario)
        self.tasks = [seat.task for seat in problem.seats]
        offered = [option for option in problem.options if option.day == scenario.first_day]
        self.short = min(offered, key=lambda o: (o.end - o.start, o.cost))
        longest = max(o.end - o.start for o in offered)
        self.long = min((o for o in offered if o.end - o.start == longest), key=lambda o: o.cost)
        self.elastic = model == "elastic" and self.long.cost > self.short.cost
        self.options = [o for o in offered if model == "typed" or o.end - o.start == longest]
        minutes = sum(problem.tasks[task].length for task in self.tasks)
        self.copies = max(4, 8 * minutes // longest // len(self.options))

    def result(self, routes, history=()):
        """`routes` are pairs of an option and its seats."""
        shifts = [self._cheapest(seats) for _, seats in routes]
        if None in shifts:
            return Result(self.cost(routes), False, list(history))
        plan = cpshift.parse_plan({"shifts": [{"id": n, **s} for n, (_, s) in enumerate(shifts)]})
        verdict = cpshift.check_plan(self.scenario, plan)
        assert verdict.valid, verdict.violations
        return Result(verdict.cost.total, True, list(history))

    def cost(self, routes):
        placed = {seat for _, seats in routes for seat in seats}
        left = sum(self.problem.task_of(s).length for s in set(range(len(self.tasks))) - placed)
        wages = sum((self._cheapest(seats) or [option])[0].cost for option, seats in routes)
        return wages + left * self.problem.prices.unassigned_minute

    def _cheapest(self, seats):
        for option in sorted(self.problem.options, key=lambda option: option.cost):
            for gap in range(len(seats) + 1) if option.shift_type.breaks else [None]:
                if (activities := self._timed(option, seats, gap)) is not None:
                    shift = {"type": option.shift_type.id, "day": option.day}
                    return option, shift | {"activities": activities}
        return None

    def _timed(self, option, seats, gap):
        """Everything as early as it can be, with the one break before the task at `gap`."""
        problem, free, place, activities = self.problem, option.start, 0, []
        for position, seat in enumerate([*seats, None]):
            if position == gap:
                (rule,) = option.shift_type.breaks
                if (free := max(free, option.start + rule.earliest)) > option.start + rule.latest:
                    return None
                activities.append({"break": 1, "start": free, "length": rule.length})
                free += rule.length
            if seat is None:
                break
            at, number = problem.seats[seat]
            free = max(free + problem.travel[place][problem.place[at]], problem.earliest_start[at])
            if free > problem.latest_start[at]:
                return None
            task = problem.tasks[at]
            activities.append(
                {"task": task.id, "seat": number, "start": free, "length": task.length}
            )
            free, place = free + task.length, problem.place[at]
        if free + problem.travel[place][0] > option.end:
            return None
        return [one | {"start": problem.calendar.instant(one["start"])} for one in activities]


def pyvrp(scenario, seconds, seed, model):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    began, day, built = time.monotonic(), Day(scenario, model), pyvrp.Model()
    problem = day.problem
    places = [built.add_location(0, 0) for _ in problem.travel]
    for origin, row in zip(places, problem.travel, strict=True):
        for destination, minutes in zip(places, row, strict=True):
            built.add_edge(origin, destination, TRAVEL * minutes, minutes)
    built.add_depot(places[0])
    for at in day.tasks:
        built.add_client(
            places[problem.place[at]],
            service_duration=problem.tasks[at].length,
            tw_early=problem.earliest_start[at],
            tw_late=problem.latest_start[at],
        )
    short, long = (option.end - option.start for option in (day.short, day.long))
    for option in day.options:
        terms = {"fixed_cost": round(UNIT * option.cost)}
        if day.elastic:
            rest = UNIT * (day.long.cost - day.short.cost)
            terms = {"fixed_cost": round(UNIT * option.cost - rest), "shift_duration": short}
            terms |= {
                "max_overtime": long - short,
                "unit_overtime_cost": round(rest / (long - short)),
            }
        built.add_vehicle_type(day.copies, tw_early=option.start, tw_late=option.end, **terms)
    bests = []

    class Watcher(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best):
            if best.is_feasible():
                bests.append((time.monotonic() - began, best))

    def routes(solution):
        return [
            (day.options[route.vehicle_type()], [one.idx for one in route if one.is_client()])
            for route in solution.routes()
        ]

    params = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(callbacks=Watcher()),
        penalty=pyvrp.PenaltyParams(solutions_between_updates=100, max_penalty=LATENESS),
    )
    warnings.simplefilter("ignore")  # that the charge for lateness is at its most
    built.solve(MaxRuntime(seconds), seed, collect_stats=False, display=False, params=params)
    if not bests:
        return day.result([], [(seconds, day.cost([]))])
    # The peer's own best is not always the cheapest once retyped, so it gets the best of many.
    latest = {round(moment * 4): (moment, best) for moment, best in bests}
    costs = [(moment, day.cost(routes(best)), best) for moment, best in latest.values()]
    history = [(moment, min(c for m, c, _ in costs if m <= moment)) for moment, _, _ in costs]
    return day.result(routes(min(costs, key=lambda entry: entry[1])[2]), history)


def vroom(scenario, seconds, seed, model):
    """It has no seed, so the seed shuffles its input. It may take a break in mid-trip."""
    import vroom

    began, day, built = time.monotonic(), Day(scenario, model), vroom.Input()
    problem = day.problem
    built.set_durations_matrix("car", [[60 * minutes for minutes in row] for row in problem.travel])
    for seat in random.Random(seed).sample(range(len(day.tasks)), len(day.tasks)):
        at = day.tasks[seat]
        window = vroom.TimeWindow(60 * problem.earliest_start[at], 60 * problem.latest_start[at])
        length = 60 * problem.tasks[at].length
        built.add_job(
            vroom.Job(seat, problem.place[at], default_service=length, time_windows=[window])
        )
    vehicles = [option for option in day.options for _ in range(day.copies)]
    for number, option in enumerate(vehicles):
        breaks = [
            vroom.Break(
                1,
                [
                    vroom.TimeWindow(
                        *(60 * (option.start + m) for m in (rule.earliest, rule.latest))
                    )
                ],
                60 * rule.length,
            )
            for rule in option.shift_type.breaks
        ]
        built.add_vehicle(
            vroom.Vehicle(
                number,
                start=0,
                end=0,
                time_window=vroom.TimeWindow(60 * option.start, 60 * option.end),
                breaks=breaks,
                costs=vroom.VehicleCosts(fixed=round(UNIT * option.cost), per_hour=60 * TRAVEL),
            )
        )
    steps = built.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    jobs = steps[steps["type"] == "job"].groupby("vehicle_id", sort=False)["id"]
    result = day.result([(vehicles[number], list(seats)) for number, seats in jobs])
    return result._replace(history=[(time.monotonic() - began, result.total)])

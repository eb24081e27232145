"""The true optimum of a tiny scenario, from a CP-SAT model that shares nothing with the kernel."""

from collections import defaultdict
from itertools import combinations, pairwise
from types import SimpleNamespace

from ortools.sat.python import cp_model

from cpshift.model.calendar import Calendar
from cpshift.model.prices import prices


def optimum(scenario):
    return _Oracle(scenario).solve()


class _Oracle:
    """Staffed shifts are slots, each with a circuit through its parts. Empty ones are counted."""

    def __init__(self, scenario):
        self.scenario, self.model = scenario, cp_model.CpModel()
        self.calendar = Calendar(scenario)
        self.options = self.calendar.all_options()
        self.prices = prices(scenario, self.options)
        self.horizon = (
            min(o.start for o in self.options) - 30,
            max(o.end for o in self.options) + 30,
        )
        self.parts = [
            p for task in scenario.tasks for n in range(task.workers) for p in self._seat(task, n)
        ]
        size = scenario.team_size
        groups = {part.group for part in self.parts} - {None}
        singles = sum(part.group is None for part in self.parts)
        self.slots = [self._slot(None) for _ in range(singles)]
        self.slots += [self._slot(team) for team in range(len(groups)) for _ in range(size)]
        for at, part in enumerate(self.parts):
            self.model.add(sum(slot.has[at] for slot in self.slots) == part.present)
        self._order_slots()
        self._crews()
        self._teams(groups)
        self._equipment()

    def solve(self):
        minutes = sum(t.length * t.workers * round(t.priority) for t in self.scenario.tasks)
        uncovered = minutes - sum(part.covered * round(part.task.priority) for part in self.parts)
        counts = [
            self.model.new_int_var(0, 30, "") + sum(slot.option[at] for slot in self.slots)
            for at in range(len(self.options))
        ]
        wages = sum(round(o.cost) * count for o, count in zip(self.options, counts, strict=True))
        self.model.minimize(
            wages
            + round(self.scenario.travel_price) * sum(slot.travel for slot in self.slots)
            + round(self.prices.unassigned_minute) * uncovered
            + round(self.prices.shift_limit) * self._excess_shifts(counts)
            + round(self.prices.qualification_limit) * self._excess_holders()
        )
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_deterministic_time = 2
        return (
            round(solver.objective_value) if solver.solve(self.model) == cp_model.OPTIMAL else None
        )

    def _time(self):
        return self.model.new_int_var(*self.horizon, "")

    def _seat(self, task, number):
        model, size = self.model, self.scenario.team_size
        first = self.calendar.minute(task.start)
        run = model.new_int_var(first, self.calendar.minute(task.last_start), "")
        shortest = min(task.min_split or task.length, task.length)
        group = None
        if size > 1 and (task.subcrew or (task.workers > 1 and not task.min_split)):
            group = task.subcrew or (task.id, number // size)
        parts = []
        for _ in range(task.length // shortest):
            part = SimpleNamespace(task=task, group=group, delay=run - first)
            part.start, part.end, part.present = self._time(), self._time(), model.new_bool_var("")
            part.covered = model.new_int_var(0, task.length, "")
            part.allowance = min(task.max_overlap, shortest // 2)
            model.add(part.start >= (parts[-1].end if parts else run))
            model.add(part.end == part.start + part.covered)
            model.add(part.end <= run + task.length)
            model.add(part.covered >= shortest * part.present)
            model.add(part.covered <= task.length * part.present)
            if parts:
                model.add_implication(part.present, parts[-1].present)
            parts.append(part)
        return parts

    def _trip(self, a, b):
        travel = self.scenario.travel
        if travel is None:
            return 0
        origin = (a.task.end_location or a.task.location) if a else travel.depot
        goal = b.task.location if b else travel.depot
        return travel.minutes[travel.locations.index(origin)][travel.locations.index(goal)]

    def _slot(self, team):
        model = self.model
        slot = SimpleNamespace(team=team, travel=0, used=model.new_bool_var(""))
        slot.start, slot.end = self._time(), self._time()
        slot.option = [model.new_bool_var("") for _ in self.options]
        slot.has = [model.new_bool_var("") for _ in self.parts]
        most = max(len(option.shift_type.breaks) for option in self.options)
        slot.breaks = [(self._time(), self._time(), model.new_bool_var("")) for _ in range(most)]
        model.add(sum(slot.option) == slot.used)
        for has in slot.has:
            model.add_implication(has, slot.used)
        for option, chosen in zip(self.options, slot.option, strict=True):
            self._option(slot, option, chosen)
        self._route(slot)
        self._qualifications(slot)
        return slot

    def _option(self, slot, option, chosen):
        def require(constraint):
            self.model.add(constraint).only_enforce_if(chosen)

        require(slot.start == option.start)
        require(slot.end == option.end)
        rules = option.shift_type.breaks
        for at, (start, end, taken) in enumerate(slot.breaks):
            require(taken == (at < len(rules)))
            if at < len(rules):
                require(start >= option.start + rules[at].earliest)
                require(start <= option.start + rules[at].latest)
                require(end == start + rules[at].length)
                if at:
                    require(start >= slot.breaks[at - 1][1] + rules[at].gap_before)

    def _route(self, slot):
        model, nodes = self.model, [None, *self.parts]
        arcs = [(n, n, ~has) for n, has in enumerate(slot.has, 1)]
        follows = [[model.new_bool_var("") for _ in slot.breaks] for _ in nodes]
        for number, (_, _, taken) in enumerate(slot.breaks):
            model.add(sum(row[number] for row in follows) == taken)
        for i, a in enumerate(nodes):
            free = a.end if a else slot.start
            for (start, _, _), here in zip(slot.breaks, follows[i], strict=True):
                model.add(start >= free).only_enforce_if(here)
                if a:
                    model.add_implication(here, slot.has[i - 1])
            for j, b in enumerate(nodes):
                if i == j != 0:
                    continue
                arc = model.new_bool_var("")
                arcs.append((i, j, arc))
                due, trip = b.start if b else slot.end, self._trip(a, b)
                slot.travel += trip * arc
                overlap = min(a.allowance, b.allowance) if a and b else 0
                model.add(due >= free + trip - overlap).only_enforce_if(arc)
                for (_, end, _), here in zip(slot.breaks, follows[i], strict=True):
                    model.add(due >= end + trip).only_enforce_if(arc, here)
        model.add_circuit(arcs)

    def _qualifications(self, slot):
        model, rules = self.model, self.scenario.qualifications
        slot.holds = defaultdict(lambda: model.new_bool_var(""))
        for part, has in zip(self.parts, slot.has, strict=True):
            for name in part.task.qualifications:
                model.add_implication(has, slot.holds[name])
        for option, chosen in zip(self.options, slot.option, strict=True):
            listed = option.shift_type.qualifications
            for name in slot.holds if listed is not None else ():
                if name not in listed:
                    model.add_implication(chosen, ~slot.holds[name])
        model.add(sum(slot.holds.values()) <= (rules.max_per_shift or 99))
        for group in rules.incompatible:
            model.add_bool_or([~slot.holds[name] for name in group])

    def _order_slots(self):
        """Single shifts are interchangeable, so the n-th free part takes one of the first n."""
        singles = [slot for slot in self.slots if slot.team is None]
        free = [at for at, part in enumerate(self.parts) if part.group is None]
        for rank, at in enumerate(free):
            for slot in singles[rank + 1 :]:
                self.model.add(slot.has[at] == 0)

    def _crews(self):
        for (i, a), (j, b) in combinations(enumerate(self.parts), 2):
            together = a.task is b.task or (a.task.crew and a.task.crew == b.task.crew)
            if together and not a.task.min_split:
                for slot in self.slots:
                    self.model.add(slot.has[i] + slot.has[j] <= 1)
                long, short = (a, b) if a.task.length >= b.task.length else (b, a)
                self.model.add_linear_constraint(
                    short.delay - long.delay, 0, long.task.length - short.task.length
                ).only_enforce_if(a.present, b.present)

    def _teams(self, groups):
        for a, b in pairwise(self.slots):
            if a.team is not None and a.team == b.team:
                for ours, theirs in zip(a.option, b.option, strict=True):
                    self.model.add(ours == theirs)
                for ours, theirs in zip(a.breaks, b.breaks, strict=True):
                    self.model.add(ours[0] == theirs[0])
        for rank, group in enumerate(sorted(groups, key=str)):
            team = self.model.new_int_var(0, rank, "")
            for at, part in enumerate(self.parts):
                for slot in self.slots if part.group == group else ():
                    own = -1 if slot.team is None else slot.team
                    self.model.add(team == own).only_enforce_if(slot.has[at])

    def _equipment(self):
        """A task's interval is at least as wide as all its parts, and there if any of them is."""
        model, intervals = self.model, {}
        for task in (task for task in self.scenario.tasks if task.equipment):
            start, end, held = self._time(), self._time(), model.new_bool_var("")
            size = model.new_int_var(0, self.horizon[1] - self.horizon[0], "")
            intervals[task.id] = model.new_optional_interval_var(start, size, end, held, "")
            for part in (part for part in self.parts if part.task is task):
                model.add_implication(part.present, held)
                model.add(start <= part.start).only_enforce_if(part.present)
                model.add(end >= part.end).only_enforce_if(part.present)
        for kind in self.scenario.equipment:
            users = [task for task in self.scenario.tasks if kind.id in task.equipment]
            units = [task.equipment[kind.id] for task in users]
            model.add_cumulative([intervals[task.id] for task in users], units, kind.count)

    def _excess_shifts(self, counts):
        total = 0
        for limit in self.scenario.shift_limits:
            pairs = zip(self.options, counts, strict=True)
            count = sum(n for option, n in pairs if option.shift_type.id in limit.shift_types)
            excess = self.model.new_int_var(0, 0 if limit.hard else 999, "")
            self.model.add(count >= limit.min)
            self.model.add(10 * count >= round(10 * limit.min_share) * sum(counts))
            if limit.max is not None:
                self.model.add(count - excess <= limit.max)
            if limit.max_share is not None:
                self.model.add(10 * (count - excess) <= round(10 * limit.max_share) * sum(counts))
            total += excess
        return total

    def _excess_holders(self):
        total = 0
        for limit in self.scenario.qualifications.limits:
            excess = self.model.new_int_var(0, 999, "")
            holders = sum(slot.holds[limit.qualification] for slot in self.slots)
            self.model.add(holders - excess <= limit.max)
            total += excess
        return total

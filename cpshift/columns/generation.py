"""Column generation for a run: LNS seeds the columns, and the LP's plan goes back to LNS."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

from cpshift.columns.certificate import rounded_up
from cpshift.columns.master import Column, Master
from cpshift.columns.parts import independent_parts
from cpshift.model.problem import Problem
from cpshift.search.budget import Budget
from cpshift.search.rebuilding import rebuild
from cpshift.search.run import Run


def can_generate_columns(problem: Problem) -> bool:
    """Pricing needs tasks that can neither move nor be split."""
    fixed = problem.earliest_start == problem.latest_start
    return fixed and not any(map(problem.is_splittable, range(len(problem.seats))))


def generate_columns(run: Run, budget: Budget) -> None:
    """Raises the run's lower bound, and offers it the plan that a dive finds.

    The LP knows travel, breaks, overlap, each type's qualifications and the shift limits. What else
    there is, site rules included, the board enforces as it takes the columns on.
    """
    board = run.planner.board
    masters = [Master(board, part) for part in independent_parts(run.problem)]
    chosen = {master: list(_on_board(run, master)) for master in masters}
    for master, columns in chosen.items():
        for column in columns:
            master.add(column)
        master.solve(budget)
        run.raise_bound(rounded_up(run.problem, math.fsum(master.bound for master in masters)))
        run.report()
    improved = False
    for master, columns in chosen.items():
        cost = _cost(run, master, columns)
        if not run.is_close_enough() and rounded_up(run.problem, master.bound) < cost:
            found = master.dive(budget, below=cost - 1e-6)
            chosen[master] = columns if found is None else _trimmed(master, found)
            improved |= found is not None
    if improved:
        shifts = [
            (column.option, [master.part.tasks[row] for row in column.rows])
            for master, columns in chosen.items()
            for column in columns
        ]
        rebuild(run, shifts)


def _on_board(run: Run, master: Master) -> Iterator[Column]:
    board = run.planner.board
    row = {task: at for at, task in enumerate(master.part.tasks)}
    for shift in range(board.shifts):
        tasks = [board.pieces.task[piece] for piece in board.routes.members(shift)]
        if board.day[shift] >= 0 and (
            tasks[0] in row if tasks else run.problem.scenario.shift_limits
        ):
            yield Column(board.cheapest(board.lead[shift]), tuple(row[task] for task in tasks))


def _cost(run: Run, master: Master, columns: list[Column]) -> float:
    problem = run.problem
    if problem.scenario.shift_limits:  # then this is the only part
        return run.best_cost()
    minutes = sum(task.length * task.workers for task in master.tasks)
    minutes -= sum(master.tasks[row].length for column in columns for row in column.rows)
    wages = math.fsum(problem.options[column.option].cost for column in columns)
    return wages + minutes * problem.prices.unassigned_minute


def _trimmed(master: Master, columns: list[Column]) -> list[Column]:
    """Takes tasks that are covered too often off shifts, but only off those that stay legal.

    A shift can need a task: its break is taken there, and may be too far from the next one without.
    """
    covers = Counter(row for column in columns for row in column.rows)
    trimmed = []
    for option, rows in columns:
        for row in rows:
            fewer = tuple(other for other in rows if other != row)
            if covers[row] > master.tasks[row].workers and master.pricing.allows(option, fewer):
                rows = fewer
                covers[row] -= 1
        trimmed.append(Column(option, rows))
    return trimmed

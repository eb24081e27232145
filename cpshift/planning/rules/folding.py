"""Posts a shift rule's limits, and first folds into the model whatever is known before the search.

A limit on an option alone becomes a table by option. A hard one on the times of breaks narrows
their windows. Other hard ones leave screens and bounds behind that spare the search hopeless tries.
"""

from __future__ import annotations

from cpshift.api.limits import axes, measures, shift
from cpshift.api.limits.expressions import ROUNDING, Limit, Statistic
from cpshift.api.rulebook import BoundRule
from cpshift.api.views import READ_TASK_TIMES, ShiftView
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.compiler import LimitCompiler
from cpshift.planning.rules.evaluator import OptionEvaluator, RuleEvaluator, total_amount
from cpshift.planning.rules.fixed_data import FixedData
from cpshift.planning.rules.limit_evaluator import LimitEvaluator
from cpshift.planning.rules.patience import Patience
from cpshift.planning.rules.route_evaluators import CapScreen, RouteEvaluator
from cpshift.planning.screens import LongestPart


def evaluators_of(
    board: Board, rule: BoundRule, data: FixedData, limit: Limit
) -> list[RuleEvaluator]:
    """What is left for the search to evaluate. Raises `NotCompilableError`."""
    compiler = LimitCompiler(board, data, limit)
    compiled, statistics = compiler.compiled, compiler.statistics
    evaluator = evaluator_of(board, rule, compiler)
    if all(one in compiler.by_option for one in statistics):
        return [OptionEvaluator(board, rule, _amounts_by_option(board, evaluator))]
    if not evaluator.firm:
        return [evaluator]
    if compiled.moving >= 0 and all(_ignores_tasks(one) for one in statistics):
        return _narrow_breaks(board, evaluator, isinstance(statistics[-1].axis, axes.Windows))
    is_unscoped = rule.rule.shift_types is None and rule.rule.days is None
    if is_unscoped and len(statistics) == len(compiled.forms) == 1:
        _screen(board, compiler, evaluator)
    return [evaluator]


def evaluator_of(board: Board, rule: BoundRule, compiler: LimitCompiler) -> LimitEvaluator:
    """The whole limit, with nothing folded into the model."""
    compiled = compiler.compiled
    evaluator = (LimitEvaluator if compiled.aspects else RouteEvaluator)(board, rule, compiled)
    is_by_task_times = compiled.aspects == READ_TASK_TIMES and compiled.moving >= 0
    is_certain = evaluator.firm and evaluator.monotone and not evaluator.scope
    evaluator.spaces_tasks = is_by_task_times and is_certain
    return evaluator


def check_by_option(board: Board, rule: BoundRule, data: FixedData) -> OptionEvaluator:
    """For a `check` that reads only a shift's type and hours. Else raises `NotCompilableError`."""
    patience = Patience()

    def amount(empty: ShiftView) -> float:
        with patience.timing():  # `of_option` turns its error into `NotCompilableError`
            return total_amount(rule.check(empty))

    options = board.problem.options
    amounts = [data.of_option(amount, one) if rule.covers(one) else 0.0 for one in options]
    return OptionEvaluator(board, rule, amounts)


def _amounts_by_option(board: Board, evaluator: LimitEvaluator) -> list[float]:
    candidate, amounts = CandidateTimetable(board), []
    for option in range(len(board.problem.options)):
        candidate.lay_out_empty(option)
        amounts.append(evaluator.amount(candidate))
    return amounts


def _ignores_tasks(statistic: Statistic) -> bool:
    return isinstance(statistic.selection, shift.ShiftDuty | shift.ShiftBreaks)


def _narrow_breaks(
    board: Board, evaluator: LimitEvaluator, has_windows: bool
) -> list[RuleEvaluator]:
    """What holds for the breaks of an empty shift holds for those of any."""
    catalogue, candidate = board.catalogue, CandidateTimetable(board)
    refusals, is_all_said = [0.0] * len(board.problem.options), not has_windows
    for option in range(len(refusals)):
        if not (evaluator.covers[option] and candidate.lay_out_empty(option)):
            continue
        links = candidate.links()
        evaluator.request_times(candidate)
        is_all_said &= candidate.links() == links
        if not candidate.narrow():
            refusals[option] = 1
            continue
        for stop in range(candidate.size):
            catalogue.narrow_break(option, stop, candidate.lo[stop], candidate.hi[stop])
    found: list[RuleEvaluator] = []
    if any(refusals):
        found.append(OptionEvaluator(board, evaluator.rule, refusals))
    if not is_all_said:
        found.append(evaluator)
    return found


def _screen(board: Board, compiler: LimitCompiler, evaluator: LimitEvaluator) -> None:
    """For a limit that compares one statistic with a number, on every shift."""
    (statistic,), ((weight,), constant, _) = compiler.statistics, compiler.compiled.forms[0]
    selection, measure, axis = statistic.selection, statistic.measure, statistic.axis
    if not (weight and isinstance(selection, shift.ShiftItems)) or selection._bands:
        return
    bound = (ROUNDING - constant) / weight
    if isinstance(selection, shift.ShiftWaits) and not selection._shortest and weight < 0:
        if isinstance(axis, axes.Each) and isinstance(measure, measures.Duration):
            minutes = max(0, round(bound))
            first, last = (minutes if selection._where == end else 0 for end in ("start", "end"))
            board.catalogue.reserve(first, last)
    elif isinstance(selection, shift.ShiftTasks) and weight > 0 and bound >= 0:
        picked = compiler.picked[selection]
        is_roomy = isinstance(axis, axes.Windows) and bound >= axis.length
        if isinstance(measure, measures.Duration | measures.Extent) and not is_roomy:
            board.screens.add(LongestPart(picked, int(min(bound, 2**40))))
        if isinstance(evaluator, RouteEvaluator) and not axis and compiler.is_a_sum(statistic):
            shares = [weight * share for share in _shares(board, compiler, statistic)]
            evaluator.screen = CapScreen(board, shares, ROUNDING - constant)
            board.screens.add(evaluator.screen)


def _shares(board: Board, compiler: LimitCompiler, statistic: Statistic) -> list[float]:
    """What each task adds to a sum, if it is done whole."""
    if statistic in compiler.values:
        return compiler.values[statistic]
    is_count = isinstance(statistic.measure, measures.Count)
    tasks = zip(board.problem.tasks, compiler.picked[statistic.selection], strict=True)
    return [(1 if is_count else task.length) if is_picked else 0 for task, is_picked in tasks]

"""The property that a verdict does not depend on earlier calls.

A rule with a stale cache repeats its first answer for ever, so asking twice shows nothing. The same
questions are therefore asked in several orders, each in a fork of this process, and before this
process has asked any. Where there is no `fork`, as on Windows, they are asked here, which finds
only state that goes on changing.
"""

from __future__ import annotations

import gc
import os
import pickle
import warnings
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from cpshift.api.rulebook import BoundRule
from cpshift.model.errors import PluginError
from cpshift.testing.properties.verdicts import in_words
from cpshift.testing.trials import Fault, Trial, failure

_SHUFFLES = 2
_MOST_SHOWN = 3  # of the earlier calls

_Answer = list[float] | None  # the amounts; None for an exception


class _Question(NamedTuple):
    trial: Trial[Any]
    rule: BoundRule
    case: Any


_Calls = tuple[_Question, ...]  # the last is the one whose answer matters


def require_no_hidden_state(trials: Sequence[Trial[Any]], seed: int) -> None:
    """Raises `RuleCheckError` if some question gets different answers in different orders."""
    questions = [
        _Question(trial, rule, case)
        for trial in trials
        for rule in trial.rules
        for case in trial.cases(rule)
    ]
    questions.sort(key=lambda one: one.trial.size(one.case))
    numbers, random = list(range(len(questions))), Random(seed)
    # Smallest first and largest first put the most unlike cases into a cache.
    orders = [numbers, numbers[::-1]]
    orders += [random.sample(numbers, len(numbers)) for _ in range(_SHUFFLES)]
    answers = [_answers([questions[at] for at in order]) for order in orders]
    by_number = [dict(zip(*pair, strict=True)) for pair in zip(orders, answers, strict=True)]
    for number, question in enumerate(questions):
        seen = [one[number] for one in by_number]
        if not all(_are_equal(seen[0], answer) for answer in seen):
            alone = _answers([question])[0]
            odd = next(at for at, answer in enumerate(seen) if not _are_equal(alone, answer))
            order = orders[odd][: orders[odd].index(number) + 1]
            _fail(tuple(questions[at] for at in order), _fault(question, alone, seen[odd]))


def _fail(calls: _Calls, fault: Fault) -> None:
    trial = calls[-1].trial
    calls, fault = trial.shrunk(calls, fault, _fewer_calls, _fault_in)
    *earlier, (_, rule, case) = calls
    example = trial.shown(case)
    for one in earlier[-_MOST_SHOWN:]:
        example += [
            f"Before it, rule {one.rule.label} was asked about:",
            *one.trial.shown(one.case),
        ]
    if len(earlier) > _MOST_SHOWN:
        example.append(f"There were {len(earlier) - _MOST_SHOWN} calls before those.")
    raise failure(fault, trial.scenario_of(case), [rule.rule.name], example)


def _fault_in(calls: _Calls) -> Fault | None:
    alone, afterwards = _answers(calls[-1:])[0], _answers(calls)[-1]
    return None if _are_equal(alone, afterwards) else _fault(calls[-1], alone, afterwards)


def _fault(question: _Question, alone: _Answer, afterwards: _Answer) -> Fault:
    first, later = ("an exception" if x is None else in_words(x) for x in (alone, afterwards))
    return Fault(
        "order",
        f"rule {question.rule.label} gives {first} if it is asked about this first, and {later}"
        " after other calls",
        "keep nothing from one call to the next, in the rule, its class or its module, and read no"
        " clock or random number; the search has a cache of its own",
    )


def _fewer_calls(calls: _Calls) -> Iterator[_Calls]:
    """Without a half of the earlier calls, or a quarter; then with a smaller case in one call."""
    earlier = len(calls) - 1
    for parts in (2, 4):
        step = max(1, -(-earlier // parts))
        for first in reversed(range(0, earlier, step)):
            yield calls[:first] + calls[min(earlier, first + step) :]
    if earlier <= _MOST_SHOWN:
        for at, (trial, rule, case) in enumerate(calls):
            for less in trial.smaller(rule, case):
                yield (*calls[:at], _Question(trial, rule, less), *calls[at + 1 :])


def _are_equal(answer: _Answer, other: _Answer) -> bool:
    if answer is None or other is None:
        return answer is other
    return bool(answer) == bool(other) and abs(sum(answer) - sum(other)) <= 1e-9 * sum(answer)


def _answers(questions: Sequence[_Question]) -> list[_Answer]:
    """Asks them in turn, in a process of their own, so that no state stays behind."""
    if not hasattr(os, "fork"):
        return list(map(_answer, questions))
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        # Python warns of forking beside other threads, but the child only calls rules and ends.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child == 0:
        try:
            gc.disable()  # a collection would touch, and so copy, all of the parent's memory
            os.close(reading)
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(list(map(_answer, questions)), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        sent = pipe.read()
    os.waitpid(child, 0)
    # Whatever ended the child early happens again here, where the user can see it.
    return pickle.loads(sent) if sent else list(map(_answer, questions))


def _answer(question: _Question) -> _Answer:
    try:
        return question.trial.amounts(question.rule, question.case)
    except PluginError:
        return None

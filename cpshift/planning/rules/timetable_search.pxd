cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator, breach_of, price_of
from cpshift.planning.rules.support cimport Support

cdef Int _READ_BREAKS, _READ_BREAK_TIMES, _READ_TASK_TIMES, _STRIDE, _AMPLE, _FEW_MOVES
cdef Int _READ_OPTION, _RECALLED, _EARLY, _LATE, _MIDDLE, _COMPACT, _SPREAD
cdef double _REFUSED


@cython.final
cdef class TimetableSearch:
    cdef readonly CandidateTimetable candidate
    cdef readonly RuleEvaluator refuser
    cdef bint is_fussy
    cdef double best, breach_price
    cdef Int price, breach, aspects, effort, _effort_limit
    cdef Board _board
    cdef list _evaluators
    cdef Support _support
    cdef Int _last_aspects, _movable, _suspect
    cdef Int[::1] _best_gaps, _tried_gaps, _current, _best_starts, _stops

    cdef void load(self, Int shift) noexcept
    cdef bint has_movable_tasks(self) noexcept
    cdef bint search(self, Int option, Int effort) except -1
    cdef bint _lay_out(self, Int option) noexcept
    @cython.locals(evaluator=RuleEvaluator, refuser=RuleEvaluator)
    cdef bint _take_requests(self) noexcept
    cdef bint _has_timetable(self) noexcept
    cdef void _try_other_layouts(self, Int option, Int breaks, Int effort)
    cdef bint _can_go_on(self) noexcept
    cdef bint _was_tried(self, Int breaks) noexcept
    cdef bint _reset_gaps(self, Int first, Int gap, Int breaks) noexcept
    cdef bint _next_gaps(self, Int breaks) noexcept
    cdef void _try_patterns(self)
    cdef void _aim(self, Int pattern) noexcept
    @cython.locals(few=bint)
    cdef void _try_moves(self, Int effort)
    cdef Int _suspect_stop(self, Int count) noexcept
    cdef void _save(self) noexcept
    cdef void _go_back(self) noexcept
    cdef bint _differs(self) noexcept
    @cython.locals(evaluator=RuleEvaluator, price=Int, breach=Int)
    cdef double _score(self) except? -1
    cdef void _note_best(self) noexcept

cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator
from cpshift.planning.rules.plan_groups cimport RuleGroups
from cpshift.planning.rules.plan_propagator cimport PlanChecks
from cpshift.planning.rules.shift_propagators cimport TimetableRules

cdef Int _READ_BREAK_TIMES, _READ_TASK_TIMES


@cython.final
cdef class Crowding:
    cdef readonly list spans
    cdef Board _board
    cdef PlanChecks _checks
    cdef TimetableRules _shifts
    cdef CandidateTimetable _candidate
    cdef Int _origin, _minutes
    cdef Int[::1] _counts, _stamps

    @cython.locals(groups=RuleGroups)
    cdef bint minds_times(self) noexcept
    @cython.locals(groups=RuleGroups)
    cdef bint minds(self, Int task) noexcept
    @cython.locals(lead=Int, shift=Int, at=Int, number=Int, spans=list, candidate=CandidateTimetable)
    cpdef void catch_up(self)
    @cython.locals(minute=Int, most=Int)
    cpdef Int peak(self, bint is_break, Int start, Int length, Int own) noexcept
    @cython.locals(start=Int, best=Int, least=Int, crowd=Int)
    cpdef Int quietest(self, bint is_break, Int lo, Int hi, Int length, Int own) noexcept
    @cython.locals(piece=Int, start=Int, length=Int, minute=Int, row=Int)
    cdef void _count(self, list spans, Int sign)


cdef class Inertia(RuleEvaluator):
    cdef bint _holds
    cdef PlanChecks _checks
    cdef TimetableRules _shifts
    cdef readonly Crowding kept
    cdef Int[::1] _recalled

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept

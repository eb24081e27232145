cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport price_of
from cpshift.planning.rules.plan_groups cimport RuleGroups, ShiftViews
from cpshift.planning.rules.plan_limits cimport plan_breach_of
from cpshift.planning.rules.shift_propagators cimport TimetableRules


cdef class PlanChecks(Propagator):
    cdef readonly list rules
    cdef readonly ObjectiveTerm price, breach
    cdef readonly Int[::1] before
    cdef public set disabled
    cdef Board _board
    cdef TimetableRules _shifts
    cdef ShiftViews _views
    cdef Int[::1] _mirrored
    cdef Cells _wake, _settled
    cdef double _dearest

    cpdef bint is_settled(self) noexcept
    cpdef bint is_awake(self) noexcept
    cpdef Int charge(self, Int number) noexcept
    @cython.locals(groups=RuleGroups, number=Int, amount=double, breach=Int)
    cpdef bint propagate(self, Int key) except -1
    @cython.locals(groups=RuleGroups, lead=Int, shift=Int, candidate=CandidateTimetable)
    cpdef void catch_up(self)

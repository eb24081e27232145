from cpshift.kernel.bag cimport Bag
from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.neighbourhood cimport Neighbourhood
from cpshift.planning.rules.evaluator cimport breach_of


cdef class Precedence(Propagator):
    cdef Bag unsettled
    cdef Board _board
    cdef Int _gap
    cdef Int[::1] _later_at, _later, _earlier_at, _earlier

    cpdef bint propagate(self, Int seat) except -1
    cdef Int last_safe_start(self, Int first) noexcept
    cdef bint hold_back(self, Int first, Int start) noexcept
    cdef bint _bind(self, Int first, Int then) noexcept


cdef class PrecedenceSplit(Brancher):
    cdef Board _board
    cdef Precedence _precedence

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int seat, Int last, Int c, Int d) except -1


cdef class AllOrNone(Propagator):
    cdef ObjectiveTerm breach
    cdef Board _board
    cdef Int[::1] _at, _seats, _group_of

    cpdef bint propagate(self, Int group) except -1
    cpdef void widen(self, Neighbourhood neighbourhood) noexcept

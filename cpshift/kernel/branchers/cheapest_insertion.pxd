cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.constraints.route_length cimport RouteLength
from cpshift.kernel.constraints.transitions cimport Transitions
from cpshift.kernel.constraints.visits cimport Visits
from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Int

cdef Int _LEAVE_OUT
cdef double _LAST


cdef class CheapestInsertion(Brancher):
    cdef Visits _visits
    cdef list _windows, _lengths
    cdef bint _breaks_symmetry
    cdef Random _random

    @cython.locals(best=Int, fewest=double, count=double)
    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int node, Int after, Int c, Int d) except -1
    @cython.locals(count=Int, has_seen_empty=bint, _=Int)
    cdef Int _offer(self, Int node, Choices choices, double enough) noexcept
    @cython.locals(windows=Transitions, length=RouteLength, total=double)
    cdef double _detour(self, Int node, Int after) noexcept

cimport cython

from cpshift.kernel.constraints.arcs cimport ArcMatrix
from cpshift.kernel.constraints.visits cimport Visits
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int


cdef class RouteLength(Propagator):
    cdef readonly ArcMatrix arcs
    cdef Visits _visits
    cdef Int _total
    cdef Cells _so_far

    @cython.locals(length=Int, is_closed=bint)
    cpdef bint propagate(self, Int key) except -1
    cdef Int detour(self, Int node, Int after) noexcept
    cdef Int slack(self) noexcept

cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.neighbourhood cimport Neighbourhood

cdef Int _MOST_STARTS, _NEIGHBOURS


cdef class WorkloadProfile(Propagator):
    cdef readonly Board board
    cdef readonly Int unit
    cdef Int _origin
    cdef Cells _load, _from, _until
    cdef ObjectiveTerm _squares

    cpdef bint propagate(self, Int shift) except -1
    cdef Int trip_to(self, Int piece) noexcept
    cdef void count(self, Int piece, Int first, Int last) noexcept
    @cython.locals(total=Int)
    cdef Int rise(self, Int piece, Int start) noexcept
    @cython.locals(change=Int)
    cdef Int _add(self, Int first, Int last, Int sign) noexcept


cdef class StartBrancher(Brancher):
    cdef WorkloadProfile _profile
    cdef Board _board
    cdef Int[::1] _is_free
    cdef Int _step
    cdef Cells _held

    cpdef void restart(self, Neighbourhood neighbourhood)
    @cython.locals(start=Int)
    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int piece, Int value, Int c, Int d) except -1
    cdef bint _push(self, Int piece) noexcept
    cdef bint _is_near_change(self, Int piece) noexcept
    @cython.locals(best=Int, least=Int)
    cdef Int _tightest(self) noexcept

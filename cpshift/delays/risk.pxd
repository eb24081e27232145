cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.screens cimport Screen, Screens


cdef class Risk(Propagator):
    cdef readonly ObjectiveTerm term
    cdef Board _board
    cdef Int _longest, _kinds, _units
    cdef Int[::1] _flight, _kind
    cdef double[::1] _share, _mean

    @cython.locals(total=double)
    cpdef bint propagate(self, Int shift) except -1
    @cython.locals(total=double, table=Int, gap=Int, slack=Int, needed=Int)
    cpdef double among(self, Int piece, Int start, Int other) noexcept
    @cython.locals(at=Int, share=double, mean=double)
    cdef double _triangle(self, Int table, Int first, Int last, Int zero) noexcept


cdef class RiskScreen(Screen):
    cdef Board _board
    cdef Risk _risk
    cdef Int _units

    cpdef bint begin(self, Int piece, Screens screens) except -1
    cpdef double surcharge(self, Int piece, Int shift, Int day) except? -1

cimport cython

from cpshift.kernel.branching cimport Brancher, Choices, Objective
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board


cdef class Routes(Propagator):
    cdef readonly Int[::1] leave, back, work, offset
    cdef Board _board
    cdef Cells _leave, _back, _work, _offset

    cpdef Int busy(self, Int shift) noexcept
    cpdef bint propagate(self, Int shift) except -1
    @cython.locals(late=bint, busy=Int, work=Int, travel=Int)
    cdef bint _forward(self, Int shift) noexcept
    @cython.locals(early=bint)
    cdef bint _backward(self, Int shift) noexcept


cdef class Wages(Propagator):
    cdef Board _board

    cpdef bint propagate(self, Int lead) except -1


cdef class Settling(Brancher):
    cdef Board _board

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int a, Int b, Int c, Int d) except -1


cdef class SearchObjective(Objective):
    cdef Board _board

    cpdef double value(self) except? -1
    cpdef double hope(self) except? -1

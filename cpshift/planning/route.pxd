cimport cython

from cpshift.kernel.branching cimport Brancher, Choices, Objective
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.constraints.sequence_times cimport SequenceTimes
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.board cimport Board


cdef class Routes(SequenceTimes):
    cdef readonly Int[::1] leave, back, work
    cdef Board _board
    cdef Cells _leave, _back, _work

    cpdef Int busy(self, Int shift) noexcept
    cpdef bint propagate(self, Int shift) except -1
    cdef Int _gap(self, Int first, Int second) noexcept
    @cython.locals(work=Int, travel=Int, home=Int, before_last=Int)
    cdef void _measure(self, Int shift) noexcept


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

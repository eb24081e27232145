cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.constraints.no_overlap cimport NoOverlap
from cpshift.kernel.domains cimport Domains
from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Int


cdef class Precedences(Brancher):
    cdef Domains _domains
    cdef list _machines
    cdef Random _random
    cdef Int[::1] _failures

    @cython.locals(
        machine=NoOverlap, pair=Int, best_pair=Int, best_machine=Int, best_a=Int, best_b=Int,
        slack=double, score=double, best_score=double,
    )
    cpdef bint branch(self, Choices choices) except -1
    @cython.locals(machine=NoOverlap)
    cpdef bint apply(self, Int at, Int first, Int second, Int pair) except -1
    cdef bint _is_open(self, NoOverlap machine, Int first, Int second) noexcept
    cdef Int _slack(self, NoOverlap machine, Int first, Int second) noexcept

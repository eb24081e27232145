cimport cython

from cpshift.kernel.branching cimport Brancher, Choices
from cpshift.kernel.domains cimport Domains
from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Int

cdef Int _FIRST_FAIL, _SMALLEST, _HALVED_FROM


cdef class Labelling(Brancher):
    cdef Domains _domains
    cdef Random _random
    cdef Int[::1] _variables, _downwards, _failures
    cdef Int _selection

    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int at, Int lo, Int hi, Int d) except -1
    @cython.locals(best=Int, ties=Int, score=double, best_score=double)
    cdef Int _select(self) noexcept

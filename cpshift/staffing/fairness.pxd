cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.roster.shares cimport FairShares
from cpshift.staffing.lines cimport Lines

cdef double _DEAREST


cdef class Fairness(Propagator):
    cdef Lines _lines
    cdef FairShares _shares
    cdef double _scale, _cost
    cdef Int _stamp
    cdef Int[::1] _counted
    cdef ObjectiveTerm _price

    cpdef bint propagate(self, Int key) except -1
    cdef double rise(self, Int person, Int move) noexcept
    @cython.locals(cell=Int)
    cdef void _catch_up(self) noexcept

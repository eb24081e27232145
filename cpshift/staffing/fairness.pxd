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
    cdef double _scale
    cdef Int[::1] _counted
    cdef ObjectiveTerm _price

    @cython.locals(cell=Int)
    cpdef bint propagate(self, Int key) except -1

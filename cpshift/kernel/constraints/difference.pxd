from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.ranges cimport Ranges
from cpshift.kernel.trail cimport Int


cdef class DifferenceChain(Propagator):
    cdef Ranges _bounds
    cdef readonly Int[::1] chain

    cpdef Int least_gap(self, Int first, Int second) noexcept
    cpdef bint tighten(self, Int count) noexcept
    cdef bint _follow(self, Int leader, Int follower) noexcept


cdef class Difference(DifferenceChain):
    cdef Int _least, _most

    cpdef Int least_gap(self, Int first, Int second) noexcept
    cpdef bint propagate(self, Int key) except -1

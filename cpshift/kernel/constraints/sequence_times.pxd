cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.ranges cimport Ranges
from cpshift.kernel.sequences cimport Sequences
from cpshift.kernel.trail cimport Cells, Int


cdef class SequenceTimes(Propagator):
    cdef readonly Int[::1] offset
    cdef Sequences _sequences
    cdef Ranges _starts
    cdef Int[::1] _start_of
    cdef Cells _offset

    cdef Int _gap(self, Int first, Int second) noexcept
    @cython.locals(is_late=bint, offset=Int)
    cdef bint _push_forward(self, Int sequence) noexcept
    @cython.locals(is_early=bint)
    cdef bint _push_backward(self, Int sequence) noexcept

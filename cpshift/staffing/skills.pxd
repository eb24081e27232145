cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.sets cimport Masks, Sets
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board


cdef class Skills(Propagator):
    cdef readonly Sets able
    cdef Board _board
    cdef Int _people
    cdef Masks _masks
    cdef list _holders
    cdef Int[::1] _need, _mask, _row, _lapses

    cpdef bint propagate(self, Int shift) except -1
    cdef bint allows(self, Int shift, Int piece) noexcept
    cdef bint last_until(self, Int shift, Int person, Int minute) noexcept
    cdef Int _need_of(self, Int piece) noexcept

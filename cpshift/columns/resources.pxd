cimport cython

from cpshift.kernel.trail cimport Int

cdef double _ROUNDING, _INFINITY


@cython.final
cdef class Resources:
    cdef readonly Int count
    cdef list _all
    cdef dict _binding
    cdef Int _width
    cdef Int[::1] _tracked, _only_grows
    cdef double[::1] _use, _price, _offset, _excess, _next

    cpdef void make_room(self, Int labels)
    cpdef void start(self) noexcept
    @cython.locals(one=Int, excess=double)
    cpdef bint extend(self, Int label, Int task) noexcept
    cpdef void keep(self, Int label) noexcept
    @cython.locals(total=double, more=double)
    cpdef double handicap(self, Int label, double sign) noexcept
    @cython.locals(total=double, excess=double)
    cpdef double charge(self, Int label) noexcept

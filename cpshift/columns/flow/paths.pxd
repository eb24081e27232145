cimport cython
cimport libc.math as math

cdef double _NO_PATH, _NEGLIGIBLE


@cython.final
cdef class PathSums:
    cdef int[::1] _first, _tail, _kind
    cdef double[::1] _value, _mass, _flow, _share

    @cython.locals(node=int, arc=int, best=double, value=double, mass=double, share=double)
    cpdef double soft_best(self, double[::1] reward, double temperature)
    @cython.locals(node=int, arc=int, flow=double, part=double)
    cpdef spread(self, double total, double[::1] by_kind)
    @cython.locals(node=int, arc=int, best=double, value=double)
    cpdef best_from(self, int origin, int last, double[::1] reward, double[::1] found)
    @cython.locals(node=int, arc=int, from_first="double[::1]", leads_on="double[::1]")
    cpdef count_usable(self, double[::1] by_kind)

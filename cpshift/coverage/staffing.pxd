cimport cython

from cpshift.kernel.trail cimport Cells, Int, Trail

cdef Int _ONE
cdef double _INFINITE


@cython.final
cdef class CurveStaffing:
    cdef readonly Trail trail
    cdef readonly Int steps, curves
    cdef Int _groups
    cdef bint _is_squared, _is_cyclic, _groups_overlap
    cdef double _over, _least_loss
    cdef double[::1] _under
    cdef Int[::1] _demand, _able, _only_curve, _link, _queue
    cdef Cells _lack, _flow, _exits

    @cython.locals(total=double, lack=Int)
    cpdef double cost(self) noexcept
    @cython.locals(rise=double, at=Int, curve=Int)
    cpdef double change(self, Int group, Int first, Int last, Int workers) noexcept
    cpdef double gain(self, Int group, Int step) noexcept
    cpdef double gain_on(self, Int curve, Int step) noexcept
    cpdef Int workers(self, Int group, Int curve, Int step) noexcept
    cdef Int _wrapped(self, Int step) noexcept
    cdef Int _serving(self, Int group, Int cell) noexcept
    cdef double _gain_at(self, Int cell, Int lack) noexcept
    cdef double _gain(self, Int cell) noexcept
    cdef double _loss(self, Int cell) noexcept
    cdef double _add_to(self, Int cell, Int sign) noexcept
    cdef double _add(self, Int group, Int at) noexcept
    @cython.locals(own=Int, least=double, curve=Int)
    cdef double _remove(self, Int group, Int at) noexcept
    @cython.locals(best=Int, most=double, top=double, size=Int, head=Int, new=Int, curve=Int)
    cdef Int _neediest(self, Int entries, Int at) noexcept
    @cython.locals(best=Int, size=Int, head=Int, reached=Int, curve=Int)
    cdef Int _least_missed(self, Int vacated, Int at) noexcept
    @cython.locals(group=Int)
    cdef void _move(self, Int at, Int source, Int target) noexcept
    @cython.locals(exits=Int)
    cdef void _assign(self, Int group, Int cell, Int sign) noexcept

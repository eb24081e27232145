cimport cython

from cpshift.kernel.trail cimport Int

cdef Int _ONE


@cython.final
cdef class Staffing:
    cdef readonly Int rows
    cdef readonly double cost
    cdef Int _curves, _groups, _reached
    cdef double _surplus
    cdef Int[::1] _able, _lack, _staff, _dearest, _flow, _idle, _next, _spare, _parent, _queue
    cdef double[::1] _price

    @cython.locals(row=Int)
    cpdef void change(self, Int group, Int first, Int last, Int workers) noexcept
    cpdef double gain(self, Int group, Int row) noexcept
    @cython.locals(at=Int)
    cdef double _unit(self, Int row, Int staff) noexcept
    @cython.locals(size=Int, at=Int, new=Int, parent=Int, curve=Int)
    cdef Int _explore(self, Int row, Int entries) noexcept
    @cython.locals(best=Int, at=Int, is_short=bint)
    cdef Int _neediest(self, Int row, Int entries) noexcept
    cdef void _add(self, Int group, Int row) noexcept
    @cython.locals(at=Int, curve=Int, cheapest=Int)
    cdef void _remove(self, Int group, Int row) noexcept
    @cython.locals(at=Int)
    cdef void _wake(self, Int row, Int group) noexcept
    @cython.locals(at=Int, group=Int)
    cdef Int _pull(self, Int row, Int curve) noexcept
    @cython.locals(at=Int)
    cdef void _serve(self, Int row, Int group, Int curve, Int sign) noexcept

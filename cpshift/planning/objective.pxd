cimport cython

from cpshift.kernel.trail cimport Cells, Int, Trail

cdef double _UNAFFORDABLE


@cython.final
cdef class ObjectiveTerm:
    cdef readonly Int[::1] entries
    cdef readonly double weight
    cdef Cells _entries, _total, _whole

    cpdef Int total(self) noexcept
    cpdef list nonzero(self)
    cpdef void set(self, Int entry, Int value) noexcept


@cython.final
cdef class PlanObjective:
    cdef readonly list parts
    cdef Trail _trail
    cdef Cells _cost, _breach
    cdef Int _origin, _ceiling
    cdef ObjectiveTerm _waived
    cdef readonly double breach_weight
    cdef list _curable, _breaches, _steering, _tie_breaks
    cdef double[::1] _full_weights

    @cython.locals(term=ObjectiveTerm)
    cpdef void steer(self, double surrogates, double tie_breaks)
    cpdef Int cost(self) noexcept
    cpdef void rebase(self) noexcept
    @cython.locals(term=ObjectiveTerm)
    cpdef double value(self) noexcept
    @cython.locals(term=ObjectiveTerm)
    cpdef void weigh_breaches(self, double weight) noexcept
    cpdef Int breach(self) noexcept
    @cython.locals(term=ObjectiveTerm)
    cpdef double curable(self) noexcept
    cpdef bint has_ceiling(self) noexcept
    cpdef bint affords(self, Int rise) noexcept
    cdef Int _counted(self) noexcept
    cpdef void reweigh(self, ObjectiveTerm surrogate, double weight)

cimport cython

from cpshift.coverage.staffing cimport CurveStaffing
from cpshift.kernel.trail cimport Int

cdef double _NOTHING, _ROUNDING


@cython.final
cdef class VariantPricing:
    cdef readonly Int width
    cdef public double cap
    cdef readonly double[::1] price, task_price, cost
    cdef readonly Int[::1] begin, end, group, curves_at, curves
    cdef Int _origin, _step, _depth, _lanes, _tabled
    cdef bint _is_plain, _switches
    cdef Int[::1] _opens, _closes, _breaks_at, _starts_at, _starts, _length, _chosen, _since
    cdef Int[::1] _fresh_from, _ended_from, _by_task, _by_break, _by_curve
    cdef Int[::1] _tasks_at, _tasks, _task_end, _leave, _back, _task_start, _room
    cdef Int[::1] _ready, _due, _earliest, _latest, _kind, _may, _longest_twin
    cdef double[::1] _sums, _fresh, _ended, _running

    cpdef void set_marginal_prices(self, CurveStaffing staffing, Int first, Int last) noexcept
    cpdef void prepare(self, Int first, Int last) noexcept
    @cython.locals(best=Int)
    cpdef Int best_curve(self, Int group, Int step) noexcept
    cpdef void profits(self, double[::1] extra, double[::1] out) noexcept
    cpdef void fill_profits(self, double[::1] extra, double[::1] out, Int first, Int last) noexcept
    @cython.locals(best=double[::1], choice=Int[::1], variant=Int, step=Int, least=double, value=double)
    cpdef list best_chain(self, double[::1] profits)
    cpdef double earnings(self, Int variant) noexcept
    @cython.locals(has_curves=bint)
    cdef bint _serves(self, Int variant, Int step) noexcept
    cdef Int _curve(self, Int variant, Int lane, Int step) noexcept
    cdef Int _first_step(self, Int minute) noexcept
    cdef Int _step_after(self, Int minute) noexcept
    cdef double _by_sums(self, Int variant) noexcept
    cdef void _fill_table(self, Int variant) noexcept
    @cython.locals(serves=bint)
    cdef void _extend_stretches(self, Int variant, Int cell, Int taken, Int step) noexcept
    cdef void _take_break(self, Int variant, Int cell, Int taken, Int step) noexcept
    cdef void _take_task(self, Int variant, Int cell, Int taken, Int task) noexcept
    cdef void _relax(self, Int variant, Int cell, Int step, Int taken, Int task, Int start) noexcept

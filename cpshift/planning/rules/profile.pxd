cimport cython

from cpshift.kernel.trail cimport Cells, Int

cdef Int _TASK, _BREAK, _DUTY
cdef double _UNITS, _ROUNDING, _MOST_UNITS


@cython.final
cdef class Usage:
    cdef readonly Int column, kind, doing, before, after
    cdef readonly bint by_minute, lasts, is_cut, is_keyed_by_task
    cdef readonly Int[::1] on_option, value, key_at, keys, band_start, band_end


@cython.final
cdef class Profile:
    cdef readonly bint is_timed, is_cumulative, is_hard, is_monotone, has_duties, duties_harm
    cdef readonly double unit_price
    cdef readonly Int[::1] option_class, concerns, harms
    cdef list _usages
    cdef Int _width, _rows, _origin, _minutes, _breaks_from, _duties_from
    cdef bint _needs_occasion, _is_ranked, _is_recording
    cdef double[::1] _weights, _constants, _rises
    cdef double _rise_weight
    cdef Cells _sums, _excess, _total

    cpdef Int total(self) noexcept
    cpdef double amount(self) noexcept
    cdef Int slot(self, Int kind, Int item) noexcept
    @cython.locals(usage=Usage)
    cdef void add(self, Int kind, Int item, Int option, Int doing, Int start, Int length, Int sign) noexcept
    @cython.locals(usage=Usage, was=Int, now=Int)
    cdef void change_duty(self, Int old, Int old_start, Int old_end, Int new, Int start, Int end, Int doing) noexcept
    cdef void record_rises(self, double[::1] rises, double weight) noexcept
    cdef void stop_recording(self) noexcept
    @cython.locals(usage=Usage)
    cdef bint is_blamed(self, Int kind, Int item, Int option, Int doing, Int start, Int length) noexcept
    cdef Int _value(self, Usage usage, Int item, Int option, Int doing) noexcept
    @cython.locals(at=Int, band=Int)
    cdef void _add_usage(self, Usage usage, Int owner, Int start, Int end, Int value) noexcept
    cdef void _spread(self, Usage usage, Int key, Int start, Int end, Int value) noexcept
    @cython.locals(change=Int, minute=Int, point=Int, rise=Int, amount=Int)
    cdef void _raise(self, Int key, Int column, Int first, Int last, Int value, Int slope) noexcept
    @cython.locals(units=Int, rank=Int)
    cdef Int _excess_at(self, Int point) noexcept
    @cython.locals(row=Int, column=Int, value=double)
    cdef Int _excess_without(self, Int point, Int fewer) noexcept

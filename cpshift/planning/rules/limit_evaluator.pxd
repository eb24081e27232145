cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator
from cpshift.planning.rules.gauges cimport Gauge
from cpshift.planning.rules.selectors cimport Selector

cdef Int _EACH, _RUNNING, _WINDOWS, _RUNS, _FOREVER
cdef double _ROUNDING

@cython.locals(whole=Int)
cdef Int _rounded_up(double number) noexcept


cdef class LimitEvaluator(RuleEvaluator):
    cdef readonly double excess
    cdef list _whole, _sliced, _selectors
    cdef double[::1] _values, _weights, _constants
    cdef Int[::1] _strict, _ends_run
    cdef Int _axis, _span, _moving
    cdef Gauge _mover
    cdef bint _is_in_minutes, _is_of_waits, _is_requesting
    cdef double _amount

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept
    @cython.final
    @cython.locals(selector=Selector, gauge=Gauge, number=Int)
    cdef void _measure_whole(self, CandidateTimetable candidate) noexcept
    @cython.final
    cdef void _sweep(self, CandidateTimetable candidate) noexcept
    @cython.final
    @cython.locals(leader=Gauge, gauge=Gauge, number=Int)
    cdef void _sweep_spans(self, CandidateTimetable candidate) noexcept
    @cython.final
    @cython.locals(leader=Gauge, gauge=Gauge, number=Int)
    cdef void _sweep_windows(self, CandidateTimetable candidate) noexcept
    @cython.final
    @cython.locals(gauge=Gauge)
    cdef bint _opens_first(self, Gauge leader, Int at) noexcept
    @cython.final
    @cython.locals(first=Int, is_work=bint)
    cdef void _sweep_runs(self, CandidateTimetable candidate) noexcept
    @cython.final
    cdef bint _pauses_before(self, CandidateTimetable candidate, Int stop) noexcept
    @cython.final
    @cython.locals(gauge=Gauge, number=Int, first=Int, last=Int)
    cdef void _judge_run(self, CandidateTimetable candidate, Int first_stop, Int end_stop) noexcept
    @cython.final
    cdef void _judge(self, CandidateTimetable candidate, Int named, Int at) noexcept
    @cython.final
    cdef double _form(self, Int row) noexcept
    @cython.final
    cdef bint _binds(self) noexcept
    @cython.final
    @cython.locals(first=Int, second=Int)
    cdef void _request_difference(self, CandidateTimetable candidate, Int at) noexcept
    @cython.final
    @cython.locals(last=Int)
    cdef void _request_windows(self, CandidateTimetable candidate) noexcept
    @cython.final
    cdef void _request_rest(
        self, CandidateTimetable candidate, Gauge gauge, Int first, Int last, Int room
    ) noexcept
    @cython.final
    cdef void _request(self, CandidateTimetable candidate, Int first, Int second, Int gap) noexcept

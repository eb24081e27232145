cimport cython

ctypedef long long Int


@cython.final
cdef class Reads:
    cdef public bint details
    cdef Int aspects


cdef class ActivityView:
    cdef readonly Int length
    cdef object _location
    cdef Int _minute, _shift_start, _aspect
    cdef object _setting
    cdef Reads _reads


cdef class BreakView(ActivityView):
    pass


cdef class TaskView(ActivityView):
    cdef object _task


@cython.final
cdef class ShiftView:
    cdef readonly object id, team
    cdef readonly Int work_minutes
    cdef object _setting, _option, _place
    cdef Int _start, _break_minutes
    cdef Reads _reads
    cdef list _activities, _tasks

    @cython.locals(activity=ActivityView, view=TaskView)
    cpdef _add(self, object task, Int start, Int length, bint movable)
    cpdef Int _aspects_read(self)
    cpdef object _seen_option(self)
    @cython.locals(after=ActivityView, free=Int)
    cdef tuple _find_gaps(self)

cimport cython

ctypedef long long Int

cdef Int _READ_OPTION, _READ_WORK, _READ_ROUTE, _READ_LENGTH


@cython.final
cdef class Reads:
    cdef public bint details
    cdef Int aspects, content


cdef class ActivityView:
    cdef Int _length
    cdef object _location, _end_location
    cdef Int _minute, _shift_start, _aspect
    cdef object _setting
    cdef Reads _reads


cdef class BreakView(ActivityView):
    pass


cdef class TaskView(ActivityView):
    cdef object _task


@cython.final
cdef class ShiftView:
    cdef object _id, _team, _owner
    cdef object _setting, _option, _place
    cdef Int _start, _work_minutes, _break_minutes
    cdef Reads _reads
    cdef list _activities, _tasks, _breaks

    @cython.locals(activity=ActivityView, view=TaskView)
    cpdef _add(self, object task, Int start, Int length, bint movable)
    cpdef Int _aspects_read(self)
    cpdef Int _all_read(self)
    cpdef object _seen_option(self)
    @cython.locals(after=ActivityView, free=Int)
    cdef tuple _find_gaps(self)

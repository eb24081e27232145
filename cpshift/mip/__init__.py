"""Linear and integer programming. No other package imports HiGHS or OR-Tools."""

"""Site rules inside the search.

A rule sees concrete times, while the board holds a window for each start. So whenever a shift
changes, a propagator searches for one timetable within those windows that the rules accept, and
keeps it as the shift's *support*. That timetable is the one that is written.

A hard rule that more tasks could cure cannot prune. Breaking it is a *breach*, which has a price
during the search and is never in a result.
"""

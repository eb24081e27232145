"""Flight schedules, in the shapes that stations have. See docs/reference/flights.md.

A file becomes sheets (`sources`), whose columns get meanings (`vocabulary`, `layout`) and whose
rows a shape (`shapes`). The rows of the station and the days are chosen (`selection`, `series`),
and read as arrivals and departures (`movements`, `timing`, `fates`). Codeshares are dropped
(`codeshares`), and arrivals are linked to departures (`rotations`). `loading` runs these steps,
and each reports to one `account`.
"""

from cpshift.io.schedules.loading import load_flights

__all__ = ["load_flights"]

"""How long the work towards a first roster may go on, and what is said if that is not enough."""

GRACE = 1.0  # seconds past the deadline
NO_TIME = "no roster in time; allow more"
STOPPED = "no roster in time: the search was stopped first"

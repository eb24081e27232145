"""The kernel's general branching schemes: on integers, on the order of tasks, and by insertion."""

"""Site rules inside the search: they see concrete times, while the board holds windows."""

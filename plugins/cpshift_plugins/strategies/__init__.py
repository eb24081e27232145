"""Ways to release, to order, to accept, and to run the search."""

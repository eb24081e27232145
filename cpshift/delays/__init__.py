"""Flight delays: replaying a plan under them, and making a plan withstand them."""

"""Shows a plan or a roster: its headline figures, and one HTML page that works offline."""

"""Judges a finished plan from scratch. It shares no code with the propagators."""

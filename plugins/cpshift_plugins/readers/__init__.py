"""Readers for formats of flight schedule that are not tables."""

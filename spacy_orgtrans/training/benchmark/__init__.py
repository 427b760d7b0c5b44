"""Measuring speed and memory, and the performance page."""

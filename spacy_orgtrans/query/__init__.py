"""Choosing what to ask a source."""

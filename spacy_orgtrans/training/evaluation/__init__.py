"""Measuring a model, and the evaluation page."""

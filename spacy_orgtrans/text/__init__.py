"""Folding that keeps offsets; English tokens and legal forms."""

"""Documents as people have them, read into plain text."""

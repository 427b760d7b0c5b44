"""The same work on several processes, or on a Ray cluster."""

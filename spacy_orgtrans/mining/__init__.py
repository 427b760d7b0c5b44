"""Getting ranked answers out of snippets."""

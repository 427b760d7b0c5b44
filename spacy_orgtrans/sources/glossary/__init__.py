"""The user's own lists, and large ones in a store."""

"""Chinese names to Korean, by learned surface patterns."""

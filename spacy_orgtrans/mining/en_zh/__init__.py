"""English noun phrases to Chinese, by brackets and context."""

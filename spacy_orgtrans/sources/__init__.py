"""Places where people wrote names down."""

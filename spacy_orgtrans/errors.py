"""The one error that users are meant to see."""


class OrgtransError(ValueError):
    """Bad input or set-up. The message names the cause and what to do next."""

"""The ways in which a source can fail to answer. None of them means "not found"."""


class SourceFailure(Exception):
    """This query failed, and asking again would not help."""

    strikes = 1  # how much it counts towards giving up on the query, and on the source


class PassingFailure(SourceFailure):
    """Worth another try; after `wait` seconds if the service said so."""

    def __init__(self, reason: str, wait: float | None = None) -> None:
        super().__init__(reason)
        self.wait = wait


class TimedOut(PassingFailure):
    """Worth fewer tries, since each costs a long wait."""

    strikes = 3


class LastingFailure(SourceFailure):
    """Every query will fail until the user follows `advice`."""

    def __init__(self, reason: str, advice: str = "") -> None:
        super().__init__(reason)
        self.advice = advice


class DryRun(SourceFailure):
    """Not sent, as the user asked."""

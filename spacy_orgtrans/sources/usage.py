"""What a run asked of its sources, for its summary and exit status."""

from collections import Counter
from dataclasses import dataclass, field

REASONS_SHOWN = 3


@dataclass(slots=True)
class Usage:
    sent: Counter[str] = field(default_factory=Counter)
    cached: Counter[str] = field(default_factory=Counter)
    withheld: Counter[str] = field(default_factory=Counter)  # by a dry run
    failed: Counter[tuple[str, str]] = field(default_factory=Counter)  # names, by source and reason
    planned: list[str] = field(default_factory=list)

    @property
    def incomplete(self) -> bool:
        return bool(self.failed)

    def add(self, other: "Usage") -> None:
        """Add up the counts. Planned requests are shown as they come, so they don't pile up here."""
        self.sent += other.sent
        self.cached += other.cached
        self.withheld += other.withheld
        self.failed += other.failed

    def summary(self) -> list[str]:
        sources = {*self.sent, *self.cached, *self.withheld, *(source for source, _ in self.failed)}
        return [f"{source}: {self._describe(source)}" for source in sorted(sources)]

    def _describe(self, source: str) -> str:
        parts = [f"{_count(self.sent[source], 'request')} sent"]
        if self.cached[source]:
            parts.append(f"{self.cached[source]:,} answered from the cache")
        if self.withheld[source]:
            parts.append(f"{self.withheld[source]:,} would be sent")
        failures = [(reason, names) for (failed, reason), names in self.failed.most_common() if failed == source]
        parts += [f"failed for {_count(names, 'name')} ({reason})" for reason, names in failures[:REASONS_SHOWN]]
        if len(failures) > REASONS_SHOWN:
            parts.append("and failed in other ways: see the records' warnings")
        return ", ".join(parts)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

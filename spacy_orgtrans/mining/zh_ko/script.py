"""Stretches of a target script that stand near a Han name and may be its translation."""

import re
from collections.abc import Iterator, Sequence

from ..patterns import Span

REACH = 48
MAX_WORDS = 5
RUNS_BEFORE, RUNS_AFTER = 3, 2


class Script:
    """The letters of a language (a regex class's content), and the particles that it glues to a name."""

    def __init__(self, letters: str, particles: Sequence[str]) -> None:
        self.letters = letters
        self.particles = tuple(sorted(particles, key=lambda particle: (-len(particle), particle)))
        word = f"[0-9]*[{letters}]+(?:[-0-9]+[{letters}]+)*"
        self._word = re.compile(word)
        self._run = re.compile(f"{word}(?:[ \u00a0]{word})*")

    def writes(self, text: str) -> bool:
        return self._run.fullmatch(text) is not None

    def particle(self, word: str) -> str:
        """The longest particle that `word` may end in."""
        return next((each for each in self.particles if word.endswith(each) and word != each), "")

    def spans_near(self, text: str, name: Span) -> Iterator[Span]:
        """Runs of words on either side, cut at every word on the side that faces away from the name."""
        first = max(0, name[0] - REACH)
        for run in list(self._run.finditer(text, first, name[0]))[-RUNS_BEFORE:]:
            words = list(self._word.finditer(text, *run.span()))[-MAX_WORDS:]
            for word in words:
                if word.start() > first or not first:
                    yield from self._endings(word.start(), words[-1])
        last = name[1] + REACH
        for run in list(self._run.finditer(text, name[1], last))[:RUNS_AFTER]:
            for word in list(self._word.finditer(text, *run.span()))[:MAX_WORDS]:
                if word.end() < last:
                    yield from self._endings(run.start(), word)

    def _endings(self, start: int, last_word: re.Match[str]) -> Iterator[Span]:
        """With and without each possible particle, since many names end in a syllable that looks like one."""
        yield start, last_word.end()
        for particle in self.particles:
            if last_word[0].endswith(particle) and last_word[0] != particle:
                yield start, last_word.end() - len(particle)

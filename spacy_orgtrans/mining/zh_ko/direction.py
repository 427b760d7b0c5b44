"""Chinese to Korean: names found beside their Hanja by learned surface patterns (Yeh et al., 2008)."""

from collections.abc import Sequence
from pathlib import Path

from ...lexicon.hanja import Readings
from ...lexicon.stored import read_part
from ...modeldir import model_path
from ...records import Answer, Name
from ...sources.base import Found, Query
from ...sources.index import LocalIndex
from ...text.fold import fold_key, has_han
from ..choice import probabilities
from ..citation import cite
from ..patterns import Patterns
from .features import currency, describe
from .script import Script
from .spellings import Spelling, gather, occurrences

PART, PATTERNS_FILE, WEIGHTS_FILE = "korean", "patterns.json", "weights.json.gz"
WEIGHTS_FORMAT = 1
MAX_FOUND = 3
MIN_CONFIDENCE = 0.002


class ChineseToKorean:
    def __init__(self, model: str | Path | None = None, index: LocalIndex | None = None) -> None:
        folder = model_path(model, PART)
        stored = read_part(folder / WEIGHTS_FILE, WEIGHTS_FORMAT)
        self._script = Script(stored["letters"], stored["particles"])
        self._weights, self._index = stored["weights with index" if index else "weights"], index
        self._patterns = Patterns.load(folder / PATTERNS_FILE)

    def accepts(self, text: str) -> bool:
        return has_han(text)

    def parse(self, texts: Sequence[str]) -> list[Name]:
        return [Name(text, fold_key(text)) for text in texts]

    def guess(self, name: Name) -> list[Answer]:
        return self.rank(name, (), ())

    def query(self, name: Name) -> Query:
        """Korean words steer a search engine to Korean pages."""
        return Query(name.text, tuple(answer.translation for answer in self.guess(name)))

    def rank(self, name: Name, guesses: Sequence[Answer], found: Sequence[Found]) -> list[Answer]:
        """The guesses are made again here, since they are weighed with the rest."""
        readings = Readings(name.text)
        places = list(occurrences(name.key, found))
        spellings = gather(places, readings, self._script, self._patterns)
        described = describe(name.key, places, spellings, readings, self._script)
        if self._index:
            described = [own | currency(key, self._index) for own, key in zip(described, spellings, strict=True)]
        chances = probabilities(self._weights, described)
        ranked = sorted(zip(chances, spellings.values(), strict=True), key=lambda pair: -pair[0])
        # Few others may stand ahead of the two readings, so that both are among the best five.
        others = [each for chance, each in ranked if not each.composed and chance >= MIN_CONFIDENCE][:MAX_FOUND]
        return [_answer(each, chance) for chance, each in ranked if each.composed or each in others]


def _answer(spelling: Spelling, confidence: float) -> Answer:
    seen = [(each.occurrence.found, each.occurrence.span, each.span) for each in spelling.sightings]
    seen += [(each.found, each.span, (each.span[0], each.span[0])) for each in spelling.titles]
    return cite(spelling.text, confidence, seen)

"""English to Chinese: base noun phrases, by bracket back-off and by context (Cao and Li, 2002)."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from pathlib import Path

from ...lexicon.stored import read_part
from ...lexicon.terms import Terms
from ...modeldir import model_path
from ...records import Answer, Name, Word
from ...sources.base import Found, Query
from ...sources.index import LocalIndex
from ...sources.passages import folded_text
from ...text.fold import fold_key, has_han
from ..choice import best_few, probabilities
from ..citation import cite
from .candidates import Candidate, gather, phrase_words
from .corpus import Corpus, IndexCounts
from .features import describe, similarity, usage

PART, TERMS_FILE, WEIGHTS_FILE = "english-chinese", "terms.json.gz", "weights.json.gz"
WEIGHTS_FORMAT = 1
SHORTLIST = 8
SAMPLE = 8  # passages read for each candidate on the short list
CLUES = 2
MAX_WORDS = 8

_WORD = re.compile(r"[^\s\-]+")


class EnglishToChinese:
    def __init__(self, model: str | Path | None = None, index: LocalIndex | None = None) -> None:
        self._terms = Terms.load(model_path(model, f"{PART}/{TERMS_FILE}"))
        self._weights = read_part(model_path(model, f"{PART}/{WEIGHTS_FILE}"), WEIGHTS_FORMAT)
        self._counts = IndexCounts(index) if index else None

    def accepts(self, text: str) -> bool:
        words = phrase_words(text)
        return not has_han(text) and len(words) <= MAX_WORDS and any(map(str.isalpha, words))

    def parse(self, texts: Sequence[str]) -> list[Name]:
        return [
            Name(text, fold_key(text), words=[Word(fold_key(w[0]), *w.span(), "") for w in _WORD.finditer(text)])
            for text in texts
        ]

    def guess(self, name: Name) -> list[Answer]:
        """An index that lacks the English may still hold the Chinese. If it has both, `rank` will follow."""
        final = self._counts is not None and not self._counts.count(name.text)
        return self._choose(name.text, self._counts if final else None, ())

    def query(self, name: Name) -> Query:
        """Likely words of the answer bring up Chinese pages, in which the phrase may stand in brackets."""
        clues = [best.chinese for word in phrase_words(name.text)[-CLUES:] if (best := self._terms.likeliest(word))]
        return Query(name.text, tuple(clues))

    def rank(self, name: Name, guesses: Sequence[Answer], found: Sequence[Found]) -> list[Answer]:
        """The guesses are made again here, since they are weighed with the rest."""
        return self._choose(name.text, self._counts, found)

    def _choose(self, phrase: str, counts: IndexCounts | None, found: Sequence[Found]) -> list[Answer]:
        weights = self._weights["with index" if counts else "without index"]
        corpus = Corpus(counts, found)
        candidates = gather(phrase, self._terms, corpus)
        described = describe(phrase_words(phrase), candidates, corpus)
        best = best_few(weights["shortlist"], described, SHORTLIST)
        glossed = [at for at, candidate in enumerate(candidates) if candidate.brackets]
        if glossed and set(glossed).isdisjoint(best):
            best[-1] = glossed[best_few(weights["shortlist"], [described[at] for at in glossed], 1)[0]]
        shortlist = [candidates[at] for at in best]
        samples = [corpus.sample(candidate.key, SAMPLE) for candidate in shortlist]
        features = [
            described[at] | usage(candidates[at].key, sample, corpus) | context
            for at, sample, context in zip(best, samples, similarity(phrase, shortlist, samples, corpus), strict=True)
        ]
        chances = probabilities(weights["final"], features)
        # Back-off comes first: nothing outranks the best of what people wrote beside the phrase.
        ceiling = max((chance for each, chance in zip(shortlist, chances, strict=True) if each.brackets), default=1.0)
        ranked = sorted(
            zip(shortlist, samples, (min(chance, ceiling) for chance in chances), chances, strict=True),
            key=lambda row: (-row[2], not row[0].brackets, -row[3]),
        )
        return [_answer(phrase, candidate, sample, chance) for candidate, sample, chance, _ in ranked]


def _answer(phrase: str, candidate: Candidate, sample: Sequence[Found], confidence: float) -> Answer:
    uses = ((each, span, span) for each in sample for span in islice(folded_text(each.hit.text).find(candidate.key), 1))
    answer = cite(candidate.key, confidence, chain(candidate.brackets, uses))
    if candidate.entry and not candidate.brackets:
        answer.method = "glossary"
        answer.evidence.insert(0, {"source": "CC-CEDICT", "url": "", "snippet": f"{candidate.key}: {phrase}"})
    return answer

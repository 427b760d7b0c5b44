"""What speaks for a Chinese candidate: first what is cheap to know, then for a short list, how it is used."""

from collections.abc import Sequence
from itertools import accumulate, islice
from math import log, log1p, sqrt
from statistics import fmean

from ...lexicon.terms import Rendering, dictionary
from ...sources.base import Found
from ...sources.passages import folded_text
from ...text.fold import fold, has_han
from ..choice import Features
from .candidates import CUES, Candidate, likelihood
from .context import bridge, chinese_context, chinese_words, english_context, naive_bayes, tf_idf
from .corpus import Corpus

NO_CONTEXT = {"no context": 1.0}

_EDGE_WORDS = frozenset("的和与及或是在了为对等以于把从将其该种个")


def describe(words: Sequence[str], candidates: Sequence[Candidate], corpus: Corpus) -> list[Features]:
    most_glossed = max((len(candidate.brackets) for candidate in candidates), default=0)
    described = []
    for candidate in candidates:
        key, count = candidate.key, candidate.count
        features = {
            "any": 1.0,
            f"characters a word {min(round(2 * len(key) / len(words)), 7) / 2}": 1.0,
            "unseen": float(not (count or candidate.entry)),
            "no pages": float(not corpus.pages),
            "seen once": float(count == 1),
            "pages": log1p(count) / 2,
            "pages, short": log1p(count) / 2 * (len(key) <= len(words)),
            "pages, past many": max(0.0, log1p(count) - 3.5),
            "entry": float(candidate.entry),
            "weakest echo": 2 * min(candidate.word_echoes),
            "head echo": candidate.word_echoes[-1],
            "character echo": 2 * candidate.character_echo,
            "repeated character": float(len(set(key)) < len(key)),
            "reordered": float(candidate.reordered),
        }
        if (gloss := dictionary().glosses.get(key)) is not None:
            named = fmean(key in dictionary().mentioning(word) for word in words)
            features[f"dictionary word, names {round(2 * named) / 2}"] = 1.0
            features["dictionary word, echo"] = 2 * min(candidate.word_echoes)
            features["dictionary word, characters"] = 2 * candidate.character_echo
            features["dictionary word, pages"] = log1p(count) / 2
            features["dictionary word, other senses"] = log1p(len(gloss - set(words))) / 2
            features["dictionary word, head alone"] = float(words[-1] in gloss and named < 1)
        if candidate.brackets:
            features |= _bracket(candidate, len(words))
            features["commonest bracket"] = float(len(candidate.brackets) == most_glossed)
        elif most_glossed:
            features["rival of a bracket"] = 1.0
        if candidate.ways:
            parts = max(candidate.ways, key=lambda parts: sum(map(likelihood, parts)))
            features |= {"built": 1.0, "weakest part": min(map(likelihood, parts)) / 4}
            features["association"] = log((count + 0.5) / sqrt(_rarest(parts, corpus) + 1)) / 3
            features |= _part("head", parts[-1:], corpus) | _part("modifier", parts[:-1] or parts, corpus)
        longer = max((other.count for other in candidates if key in other.key and other.key != key), default=0)
        features["inside a rival"] = min(1.0, longer / count) if count else 0.0
        features["function word"] = float(not _EDGE_WORDS.isdisjoint(key))
        described.append(features)
    return described


def _bracket(candidate: Candidate, words: int) -> Features:
    """The right edge is the bracket; these tell where the left one is."""
    found, _, (start, _) = candidate.brackets[0]
    key, before = candidate.key, fold(found.hit.text[max(0, start - 4) : start])
    return {
        "bracket": 1.0,
        "brackets": log(len(candidate.brackets)),
        "bracket, after a break": float(not has_han(before[-1:]) or before[-1] in _EDGE_WORDS or before.endswith(CUES)),
        "bracket, opens with a function word": float(key[0] in _EDGE_WORDS),
        "bracket, cuts a word": float(_cuts_a_word(before, key, "")),
        "bracket, built": float(bool(candidate.ways)),
        "bracket, weakest echo": min(candidate.word_echoes),
        "bracket, opening echo": candidate.opening_echo,
        "bracket, short": float(len(key) <= words),
        "bracket, long": max(0.0, len(key) / words - 2),
    }


def _rarest(parts: Sequence[Rendering], corpus: Corpus) -> int:
    return min(corpus.count(part.chinese) for part in parts)


def _part(role: str, parts: Sequence[Rendering], corpus: Corpus) -> Features:
    part = min(parts, key=likelihood)
    features = {
        "likelihood": likelihood(part) / 2,
        "share": sqrt(part.share),
        "back": sqrt(part.back),
        "count": log1p(part.uses) / 2,
        "in place": log1p(part.in_place) / 2,
        "learned": float(part.uses > 0),
        "listed": float(part.sense is not None),
        "first sense": float(part.sense == 0),
        "related": float(part.related),
        "senses": log1p(len(dictionary().glosses.get(part.chinese, ()))) / 2,
        "no word": float(part.chinese not in dictionary().glosses),
        "one character": float(len(part.chinese) == 1),
        "pages": log1p(corpus.count(part.chinese)) / 4,
    }
    return {f"{role} {name}": value for name, value in features.items()}


def usage(key: str, sample: Sequence[Found], corpus: Corpus) -> Features:
    """Whether the candidate stands as a term of its own."""
    return _edges(key, sample) | {"opens a title": float(bool(sample and corpus.count_titles(key)))}


def similarity(
    phrase: str, candidates: Sequence[Candidate], samples: Sequence[Sequence[Found]], corpus: Corpus
) -> list[Features]:
    """The paper's two scores of each candidate's context against the phrase's."""
    source = english_context(phrase, (each.hit.text for each in corpus.found))
    if not (source and any(samples)):
        return [NO_CONTEXT] * len(candidates)
    targets = [
        chinese_context(candidate.key, (each.hit.text for each in sample))
        for candidate, sample in zip(candidates, samples, strict=True)
    ]
    posteriors = naive_bayes(source, targets, [each.count + 0.1 for each in candidates], bridge().carry)
    cosines = tf_idf(source, targets, corpus.idf, bridge().carry)
    return [
        {"naive Bayes": posterior, "cosine": sqrt(cosine) * 3, "cosine of best": cosine / (cosines.max() + 0.01)}
        for posterior, cosine in zip(posteriors.tolist(), cosines.tolist(), strict=True)
    ]


def _edges(key: str, sample: Sequence[Found]) -> Features:
    """A fragment of a longer term has the same neighbours every time, or cuts a word in two."""
    around = [
        (text[max(0, start - 4) : start], text[end : end + 4])
        for text in (each.hit.text for each in sample)
        for start, end in islice(folded_text(text).find(key), 8)
    ]
    if not around:
        return {}
    features = {"repeats": log(len(around) / len(sample))}
    for side, neighbours in (
        ("left", [left[-1:] for left, _ in around]),
        ("right", [right[:1] for _, right in around]),
    ):
        free = [not has_han(char) or char in _EDGE_WORDS for char in neighbours]
        features[f"free {side}"] = (sum(free) + 0.3) / (len(around) + 1)
        bound = [char for char, is_free in zip(neighbours, free, strict=True) if not is_free]
        features[f"bound {side}"] = max(map(bound.count, bound), default=0) / (len(around) + 1)
    features["cuts a word"] = fmean(_cuts_a_word(left, key, right) for left, right in around)
    return features


def _cuts_a_word(left: str, key: str, right: str) -> bool:
    ends = {0, *accumulate(map(len, chinese_words(left + key + right)))}
    start = sum(map(has_han, left))
    return not {start, start + len(key)} <= ends

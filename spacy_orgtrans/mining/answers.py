"""Answers that a source states outright, and the merging of lists of answers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..records import Answer, Evidence, Method
from ..sources.base import Found
from ..text.english import name_key

# Set by judgement: there is no labelled sample of live registers or language models to calibrate them on.
REGISTRY_CONFIDENCE = 0.95
SUGGESTION_CONFIDENCE = 0.5
UNATTESTED_CEILING = 0.85


def is_guess(answer: Answer) -> bool:
    return answer.method in ("composed", "suggested")


def stated_answers(found: Iterable[Found], method: Method, confidence: float) -> list[Answer]:
    """The hits' own translations, in order. Different names share `confidence`; spellings of one name don't."""
    answers: dict[str, Answer] = {}
    for item in found:
        if translation := item.hit.translation:
            answer = answers.setdefault(translation, Answer(translation, 0.0, method, acronym=item.hit.acronym))
            answer.evidence.append(evidence_of(item))
    names = {name_key(translation) for translation in answers}
    for answer in answers.values():
        answer.confidence = confidence / len(names)
    return list(answers.values())


def evidence_of(item: Found) -> Evidence:
    return {"source": item.source, "url": item.hit.url, "snippet": item.hit.text}


def merge(*lists: Sequence[Answer]) -> list[Answer]:
    """One ranking from several. An attested name keeps its best confidence, and a mere guess its worst."""
    merged: dict[str, Answer] = {}
    for answer in (answer for answers in lists for answer in _distinct(answers)):
        key = name_key(answer.translation)
        merged[key] = _join(merged[key], answer) if key in merged else answer
    # A list that never saw the attested names is too sure of its guesses.
    left = 1 - max((answer.confidence for answer in merged.values() if not is_guess(answer)), default=0.0)
    return _best_first(
        replace(answer, confidence=left) if is_guess(answer) and answer.confidence > left else answer
        for answer in merged.values()
    )


def put_first(preferred: Sequence[Answer], others: Sequence[Answer], weight: float) -> list[Answer]:
    """Add `preferred`, whose source is right with probability `weight`. Other guesses share the rest."""
    rest = [
        replace(other, confidence=other.confidence * (1 - weight)) if is_guess(other) else other for other in others
    ]
    return _best_first(_distinct([*preferred, *rest]))


def with_suggestion(suggestion: str, guesses: Sequence[Answer]) -> list[Answer]:
    """A language model's proposal leads the composed guesses, and gains if it is one of them."""
    same = next((guess for guess in guesses if name_key(guess.translation) == name_key(suggestion)), None)
    if same and not is_guess(same):
        return list(guesses)
    confidence = SUGGESTION_CONFIDENCE + (1 - SUGGESTION_CONFIDENCE) * (same.confidence if same else 0.0)
    suggested = Answer(suggestion, min(confidence, UNATTESTED_CEILING), "suggested")
    return put_first([suggested], guesses, SUGGESTION_CONFIDENCE)


def _join(first: Answer, second: Answer) -> Answer:
    if is_guess(first) and is_guess(second):
        return min(first, second, key=lambda answer: (answer.method != "suggested", answer.confidence))
    if is_guess(first) or is_guess(second):
        return second if is_guess(first) else first
    best, other = _best_first([first, second])
    evidence = best.evidence + [item for item in other.evidence if item not in best.evidence]
    return replace(best, evidence=evidence, acronym=best.acronym or other.acronym)


def _distinct(answers: Iterable[Answer]) -> list[Answer]:
    first: dict[str, Answer] = {}
    for answer in answers:
        first.setdefault(name_key(answer.translation), answer)
    return list(first.values())


def _best_first(answers: Iterable[Answer]) -> list[Answer]:
    return sorted(answers, key=lambda answer: -answer.confidence)

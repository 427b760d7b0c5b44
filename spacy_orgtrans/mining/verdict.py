"""Found candidates and guesses as one list of answers."""

from collections.abc import Sequence
from dataclasses import replace

from ..records import Answer, Evidence, Method, Name
from ..sources.base import Stage
from ..text.english import name_key
from .candidates import Candidate
from .fragments import Edge

# English that merely stands on the page is not offered as a find.
LEAST_FIND = 0.2
LEAST_RUNNER_UP = 0.01

_LATER_ENTRY = 0.15
_CONFIRMED_ODDS = 6.0  # by judgement, like the confidence of a suggestion itself


def with_entries(name: Name, entries: Sequence[str], precision: float, composed: Sequence[Answer]) -> list[Answer]:
    """Dictionary entries before the composed names. `precision` is how often one of the entries is right."""
    by_key = {name_key(guess.translation): guess.confidence for guess in reversed(composed)}
    evidence: Evidence = {"source": "CC-CEDICT", "url": "", "snippet": f"{name.key}: {'; '.join(entries)}"}
    distinct: dict[str, str] = {}
    for entry in entries:
        distinct.setdefault(name_key(entry), entry)
    shares = [_LATER_ENTRY**place for place in range(len(distinct))]
    left = 1 - precision
    listed = [
        Answer(entry, share * precision / sum(shares) + left * by_key.get(key, 0.0), "glossary", [evidence.copy()])
        for (key, entry), share in zip(distinct.items(), shares, strict=True)
    ]
    others = [
        replace(each, confidence=each.confidence * left)
        for each in composed
        if name_key(each.translation) not in distinct
    ]
    return sorted([*listed, *others], key=lambda answer: -answer.confidence)


def conclude(weighed: Sequence[tuple[Candidate, float]], guesses: Sequence[Answer]) -> list[Answer]:
    """The guesses share the chance that no candidate is right; one that a page confirms adds its part to the find."""
    unfound = max(1 - sum(chance for _, chance in weighed), 0.0)
    by_key = {name_key(guess.translation): guess for guess in reversed(guesses)}
    finds, confirmed = [], set()
    for candidate, chance in weighed:
        guess = by_key.get(candidate.key)
        if guess and _stands_whole(candidate):
            confirmed.add(candidate.key)
            chance += unfound * _confirmed(guess)
        elif guess and chance < LEAST_FIND:
            continue
        elif guess:
            confirmed.add(candidate.key)
            chance += unfound * guess.confidence
        if chance >= LEAST_RUNNER_UP or guess:
            finds.append((candidate, chance))
    if not any(chance >= LEAST_FIND for _, chance in finds):
        finds = [(candidate, chance) for candidate, chance in finds if candidate.key in confirmed]
    answers = [_answer(candidate, chance) for candidate, chance in finds]
    left = min(unfound, 1 - sum(answer.confidence for answer in answers))
    answers += [
        replace(guess, confidence=min(guess.confidence * unfound, max(left, 0.0)))
        for guess in guesses
        if name_key(guess.translation) not in confirmed
    ]
    return sorted(answers, key=lambda answer: -answer.confidence)


def _stands_whole(candidate: Candidate) -> bool:
    return any(each.name_at and each.bounds.left == each.bounds.right == Edge.CLEAN for each in candidate.sightings)


def _confirmed(guess: Answer) -> float:
    if guess.method != "suggested":
        return guess.confidence
    return _CONFIRMED_ODDS * guess.confidence / (1 + (_CONFIRMED_ODDS - 1) * guess.confidence)


def _answer(candidate: Candidate, chance: float) -> Answer:
    method: Method = "document" if candidate.sightings[0].reading.found.stage == Stage.DOCUMENT else "pages"
    return Answer(candidate.spelling(), chance, method, candidate.evidence(), candidate.acronym)

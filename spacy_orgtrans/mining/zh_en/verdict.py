"""Found candidates and guesses as one list of answers."""

from collections.abc import Sequence
from dataclasses import replace

from ...records import Answer, Evidence, Method, Name
from ...sources.base import Stage
from ...text.english import name_key
from ..answers import UNATTESTED_CEILING
from .candidates import Candidate, is_acronym
from .fragments import Edge, abbreviates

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
    """The guesses share the chance that no candidate is right."""
    unfound = max(1 - sum(chance for _, chance in weighed), 0.0)
    short_forms = [candidate.spelling() for candidate, chance in weighed if chance >= LEAST_RUNNER_UP]
    open_guesses = {name_key(guess.translation): _spelt_out(guess, short_forms) for guess in reversed(guesses)}
    # Learned weights allow for composed names already, but nothing was there to learn a language model's worth from.
    worth = {key: _confirmed(guess.confidence) for key, guess in open_guesses.items() if guess.method == "suggested"}
    finds = []
    for candidate, chance in weighed:
        guess = open_guesses.get(candidate.key)
        if guess and (chance >= LEAST_FIND or _stands_whole(candidate)):
            del open_guesses[candidate.key]
            finds.append((candidate, max(chance + unfound * worth.get(candidate.key, 0.0), unfound * guess.confidence)))
        elif not guess and chance >= LEAST_RUNNER_UP:
            finds.append((candidate, chance))
    if not any(chance >= LEAST_FIND for _, chance in finds):
        guessed = {name_key(guess.translation) for guess in guesses}
        finds = [(candidate, chance) for candidate, chance in finds if candidate.key in guessed]
    answers = [_answer(candidate, chance) for candidate, chance in finds]
    answers += [replace(guess, confidence=guess.confidence * unfound) for guess in reversed(open_guesses.values())]
    total = max(sum(answer.confidence for answer in answers), 1.0)
    return sorted(
        (replace(each, confidence=each.confidence / total) for each in answers), key=lambda each: -each.confidence
    )


def _spelt_out(guess: Answer, short_forms: Sequence[str]) -> Answer:
    """A guess gains when a page gives the name an acronym that the guess's initials spell."""
    for short in short_forms:
        if is_acronym(short) and len(short) > 2 and abbreviates(short, guess.translation):
            return replace(
                guess,
                confidence=max(min(_confirmed(guess.confidence), UNATTESTED_CEILING), guess.confidence),
                acronym=short,
            )
    return guess


def _stands_whole(candidate: Candidate) -> bool:
    return any(each.name_at and each.bounds.left == each.bounds.right == Edge.CLEAN for each in candidate.sightings)


def _confirmed(confidence: float) -> float:
    return _CONFIRMED_ODDS * confidence / (1 + (_CONFIRMED_ODDS - 1) * confidence)


def _answer(candidate: Candidate, chance: float) -> Answer:
    method: Method = "document" if candidate.sightings[0].reading.found.stage == Stage.DOCUMENT else "pages"
    return Answer(candidate.spelling(), chance, method, candidate.evidence(), candidate.acronym)

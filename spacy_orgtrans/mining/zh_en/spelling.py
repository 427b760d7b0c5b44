"""Spelling an English word out of the pieces that a name's characters offer, in their order."""

from collections.abc import Iterable, Sequence

# By first letter: each piece with its log probability.
Pieces = dict[str, list[tuple[str, float]]]
# For each character: where the stretches that begin at it end, a penalty for each, and their pieces.
Offers = Sequence[Sequence[tuple[int, float, Pieces]]]

_SILENT_CHARACTER = -4.0
_STRAY_LETTER = -5.3
# A path is given up once it falls this far behind what a letter of any word costs.
_ANY_LETTER, _BEAM = -2.4, -3.5


def by_first_letter(pieces: Iterable[tuple[str, float]]) -> Pieces:
    filed: Pieces = {}
    for piece, chance in dict(sorted(pieces, key=lambda each: each[1])).items():
        if piece:
            filed.setdefault(piece[0], []).append((piece, chance))
    return filed


def spell_out(word: str, offers: Offers) -> list[tuple[int, int, float]]:
    """For each stretch of the name that can spell all of `word`: its start, end and log probability."""
    length, spelt = len(word), []
    # paths[end in the name][letters spelt] = (log probability, start in the name)
    paths: list[dict[int, tuple[float, int]]] = [{} for _ in range(len(offers) + 1)]

    def reach(end: int, done: int, chance: float, start: int) -> None:
        there = paths[end]
        while chance > _ANY_LETTER * done + _BEAM and done <= length and (done not in there or chance > there[done][0]):
            there[done] = chance, start
            done, chance = done + 1, chance + _STRAY_LETTER

    for at, stretches in enumerate(offers):
        here = paths[at]
        here[0] = 0.0, at
        for done, (so_far, start) in here.items():
            if done == length:
                continue
            letter = word[done]
            for end, penalty, pieces in stretches:
                if letter in pieces:
                    for piece, chance in pieces[letter]:
                        if word.startswith(piece, done):
                            reach(end, done + len(piece), so_far + chance + penalty, start)
            if done > 1:
                reach(at + 1, done, so_far + _SILENT_CHARACTER, start)
        if whole := paths[at + 1].get(length):
            spelt.append((whole[1], at + 1, whole[0]))
    return spelt

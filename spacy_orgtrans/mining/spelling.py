"""Spelling an English word out of the pieces that a name's characters offer, in their order."""

# Letters -> (first character, end, log probability) for each stretch of the name that may be spelt so.
Pieces = dict[str, list[tuple[int, int, float]]]

_LONGEST = 13
_SILENT_CHARACTER = -3.0
_STRAY_LETTER = -5.0
# A path is given up once it falls this far behind what a letter of any word costs.
_ANY_LETTER, _BEAM = -2.4, -4.5


def spell_out(word: str, pieces: Pieces) -> list[tuple[int, int, float]]:
    """For each stretch of the name that can spell all of `word`: its start, end and log probability."""
    length = len(word)
    # paths[letters spelt][end in the name] = (log probability, start in the name)
    paths: list[dict[int, tuple[float, int]]] = [{} for _ in range(length + 1)]
    for done, here in enumerate(paths[:length]):
        if done and not here:
            continue
        for reach in range(done + 1, min(length, done + _LONGEST) + 1):
            offers = pieces.get(word[done:reach])
            if not offers:
                continue
            there, floor = paths[reach], _ANY_LETTER * reach + _BEAM
            for start, end, chance in offers:
                if not done:
                    origin = start
                elif start in here:
                    before, origin = here[start]
                    chance += before
                elif start - 1 in here:
                    before, origin = here[start - 1]
                    chance += before + _SILENT_CHARACTER
                else:
                    continue
                if chance > floor and (end not in there or chance > there[end][0]):
                    there[end] = chance, origin
        there, floor = paths[done + 1], _ANY_LETTER * (done + 1) + _BEAM
        for end, (chance, origin) in here.items():
            chance += _STRAY_LETTER
            if chance > floor and (end not in there or chance > there[end][0]):
                there[end] = chance, origin
    return [(start, end, chance) for end, (chance, start) in paths[length].items()]

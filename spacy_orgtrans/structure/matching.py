"""Cutting a string into the words of a list."""

from collections.abc import Callable

LONGEST_WORD = 8
_LONE_CHARACTER = 1.4


def fewest_words(text: str, is_word: Callable[[str], bool]) -> list[str]:
    """The cut into the fewest words, avoiding lone characters. Ties go to a long last word: Chinese is head-final."""
    costs, starts = [0.0], [0]
    for end in range(1, len(text) + 1):
        cost, start = costs[end - 1] + _LONE_CHARACTER, end - 1
        for begin in range(end - 2, max(0, end - LONGEST_WORD) - 1, -1):
            if costs[begin] + 1 <= cost and is_word(text[begin:end]):
                cost, start = costs[begin] + 1, begin
        costs.append(cost)
        starts.append(start)
    words, end = [], len(text)
    while end:
        words.append(text[starts[end] : end])
        end = starts[end]
    return words[::-1]

"""Finding the members of a word list in running text."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..text.fold import BLANK, fold

_BLANK = re.compile(f"[{BLANK}]")
_MAX_BLANKS = 3


class Scanner:
    """Matches folded keys in any script or width, and across a line break, in time linear in the text."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._trie: dict[str, Any] = {}
        for key in filter(None, keys):
            node = self._trie
            for char in key:
                node = node.setdefault(char, {})
            node[""] = key
        self._first = re.compile(f"[{re.escape(''.join(self._trie))}]" if self._trie else "(?!)")

    def scan(self, text: str) -> Iterator[tuple[int, int, str]]:
        """(start, end, key) of the leftmost longest matches."""
        folded, done = fold(text), 0
        for first in self._first.finditer(folded):
            start = first.start()
            if start >= done and (longest := self._longest(folded, start)) and not inside_word(folded, start):
                done = longest[0]
                yield start, *longest

    def _longest(self, folded: str, start: int) -> tuple[int, str] | None:
        node, longest, blanks = self._trie, None, 0
        for at in range(start, len(folded)):
            if folded[at] in node:
                node, blanks = node[folded[at]], 0
                if "" in node and not inside_word(folded, at + 1):
                    longest = at + 1, node[""]
            elif blanks < _MAX_BLANKS and _BLANK.match(folded, at):
                blanks += 1
            else:
                break
        return longest


def inside_word(text: str, at: int) -> bool:
    pair = text[max(at - 1, 0) : at + 1]
    return len(pair) == 2 and pair.isascii() and pair.isalpha()

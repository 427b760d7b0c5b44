"""Plain text from marked-up text: a line for each paragraph or table row, and tabs between cells."""

from enum import IntEnum


class Gap(IntEnum):
    """Where gaps meet, the widest stands, so the paragraphs inside cells don't break up their row."""

    NONE = 0
    SPACE = 1
    LINE = 2
    CELL = 3
    ROW = 4


_WRITTEN = {Gap.NONE: "", Gap.SPACE: " ", Gap.LINE: "\n", Gap.CELL: "\t", Gap.ROW: "\n"}


class Layout:
    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._gap = Gap.NONE

    def gap(self, gap: Gap) -> None:
        self._gap = max(self._gap, gap)

    def write(self, text: str) -> None:
        if text:
            self._pieces.append(_WRITTEN[self._gap] + text if self._pieces else text)
            self._gap = Gap.NONE

    def text(self) -> str:
        return "".join(self._pieces)

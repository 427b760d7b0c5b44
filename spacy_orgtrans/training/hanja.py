"""Writes lexicon/hanja.tsv: `python -m spacy_orgtrans.training.hanja Unihan_Readings.txt hanja.tsv`."""

import sys
from collections import defaultdict
from pathlib import Path

from .data import read_lines

NOTICE = """\
# Character, Sino-Korean readings (the usual one first), Japanese readings.
# Selected and rearranged from the Unihan database (kHangul, kJapaneseOn, kJapaneseKun), which is
# copyright Unicode, Inc. and distributed under the terms in hanja-license.txt.
"""


def write_readings(unihan: Path, table: Path) -> None:
    korean: defaultdict[str, list[str]] = defaultdict(list)
    japanese: defaultdict[str, list[str]] = defaultdict(list)
    for code, field, value in (line.split("\t") for line in read_lines(unihan) if line.startswith("U+")):
        char = chr(int(code[2:], 16))
        if field == "kHangul":
            # "E" marks the reading taught in schools, "0" one in the national character set.
            readings = sorted(value.split(), key=lambda reading: ("E" not in reading, "0" not in reading))
            korean[char] += [reading[0] for reading in readings]
        elif field in ("kJapaneseOn", "kJapaneseKun") and char.encode("shift_jis", "ignore"):
            japanese[char] += value.lower().split()
    rows = (f"{char}\t{''.join(korean[char])}\t{' '.join(japanese[char])}\n" for char in sorted({*korean, *japanese}))
    table.write_text(NOTICE + "".join(rows), "utf-8")


if __name__ == "__main__":
    write_readings(*map(Path, sys.argv[1:]))

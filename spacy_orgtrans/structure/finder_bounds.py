"""What holds for the bounds of every name, whatever the CRF says."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from ..text.fold import fold, fold_key
from .scanner import inside_word
from .short_forms import is_generic

Spans = list[tuple[int, int]]

MAX_LENGTH = 60
_LEGAL_FORM = re.compile(r"(?:有\s*限|责\s*任)\s*公\s*司")
_UNIT = re.compile(r"[^、,:]{0,14}(?:分公司|[分支]行|[厂矿站店院所部处]|(?<!市)中心)")
_COMPANY = re.compile(".{4,}公司")
# Stray punctuation, the tail of a serial number, or the role that introduces a company.
_LEAD = re.compile(r"(?s).*[:;,!?]|.*(?:\d\s+|[子孙母]公司|股东|(?:牵头|中标|招标)人)(?=.{6})|(?:[^\w(]|_)+")
_TRAIL = re.compile(r"(?:[^\w)”」》]|_)+\Z")
_PAIRS = {"(": ")", "“": "”", "《": "》", "「": "」"}


def tidy_spans(text: str, spans: Spans) -> Spans:
    folded = fold(text) if spans else ""
    parts = (part for span in spans for part in _split_at_legal_forms(folded, *span))
    return [span for part in parts if (span := _trim(folded, *part))]


def _split_at_legal_forms(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """A legal form ends a name unless a branch follows. What follows is otherwise its board, or the next company."""
    while (form := _LEGAL_FORM.search(text, start, end)) and form.end() < end:
        rest = fold_key(text[form.end() : end])
        if _UNIT.fullmatch(rest) and not _LEGAL_FORM.search(rest):
            break
        yield start, form.end()
        if not _COMPANY.fullmatch(rest):
            return
        start = form.end()
    yield start, end


def _trim(text: str, start: int, end: int) -> tuple[int, int] | None:
    """The span without stray marks or half a pair of brackets; None if no name is left."""
    while lead := _LEAD.match(text, start, end):
        start = lead.end()
    if trail := _TRAIL.search(text, start, end):
        end = trail.start()
    name = text[start:end]
    for opener, closer in _PAIRS.items():
        if name.count(opener) > name.count(closer):
            if text[end : end + 1] == closer:
                return _trim(text, start, end + 1)
            at = start + name.rindex(opener)
            return _trim(text, start, at) if at - start >= end - at else _trim(text, at + 1, end)
        if name.count(opener) < name.count(closer):
            at = start + name.index(closer)
            return _trim(text, start, at) if at == end - 1 else _trim(text, at + 1, end)
    if name.startswith("("):
        inner = name.index(")")
        return _trim(text, start + 1, end - 1) if inner == len(name) - 1 else _trim(text, start + inner + 1, end)
    key = fold_key(name)
    if not 1 < len(key) <= MAX_LENGTH or is_generic(key) or inside_word(text, start) or inside_word(text, end):
        return None
    return start, end


def merge_spans(spans: Spans, others: Spans) -> Spans:
    """Both sorted, disjoint lists as one. Each of `others` replaces what it overlaps, unless that is longer."""
    ends = [end for _, end in spans]
    merged = set(spans)
    for start, end in others:
        first = last = bisect_right(ends, start)
        while last < len(spans) and spans[last][0] < end:
            last += 1
        if all(stop - begin <= end - start for begin, stop in spans[first:last]):
            merged.difference_update(spans[first:last])
            merged.add((start, end))
    return sorted(merged)

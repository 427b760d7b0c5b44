"""Runs of English in a page, and the places in them where a name may begin and end."""

import re
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import accumulate

from ...text.english import FUNCTION_WORDS, LEGAL_WORDS, plain_words

LETTER = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ"
CAPITAL = "A-ZÀ-ÖØ-ÞĀĆČĐĒİĪŁŌŚŞŠŪŻŽ"
CONNECTIVES = FUNCTION_WORDS | frozenset(
    ["on", "to", "de", "du", "des", "la", "le", "der", "fur", "und", "di", "da", "do", "del", "y", "et", "van", "von"]
)
# Foreign legal forms close a name too, though they are part of it when names are compared.
LEGAL_FORMS = LEGAL_WORDS | frozenset(["llp", "lp", "gmbh", "ag", "pte", "pty", "bhd", "sdn", "nv", "bv"])
_IN_RUN = f"{LETTER}0-9 \t\n,.&'’()/+!\\-–—"
RUN = re.compile(f"[{LETTER}0-9][{_IN_RUN}]*")
RUN_BREAK = re.compile(f"[^{_IN_RUN}]")

_TOKEN = re.compile(f"[{LETTER}0-9]+(?:['’][{LETTER}]+)*|&")
_CLOSING_FORMS = frozenset({"ltd", "limited", "inc", "plc", "llc", "llp", "gmbh"})
_SHORTENED = frozenset(
    ["co", "corp", "inc", "ltd", "st", "dr", "mt", "no", "univ", "uni", "inst", "dept", "tech", "sci", "acad", "lab",
     "intl", "natl", "ind", "mfg", "elec", "eng", "res", "bros", "assn", "pte", "pty", "sdn", "bhd"]
)  # fmt: skip
_DOMAINS = frozenset({"com", "net", "org", "cn"})
_ENDING = re.compile("(?<=...)(?:ies|ical|ial|ics|ian|ese|ern|ing|ion|ive|ure|al|an|ic|er|re|es|e|s|y|a)$")
_BROKEN_AT_HYPHEN = re.compile(r"(?<=\w)-\s+")
_SPACES = re.compile(r"\s+")


class Gap(IntEnum):
    """What stands before a token, from the tightest to the loosest."""

    GLUE = 0
    SPACE = 1
    LINE = 2
    BRACKET = 3
    COMMA = 4
    STOP = 5


class Edge(IntEnum):
    """How naturally a name begins or ends at a token."""

    CLEAN = 0
    AT_CONNECTIVE = 1  # "Journal of | Peking University"
    INSIDE = 2  # "Peking University | Press"
    NEVER = 3


@lru_cache(1 << 14)
def word_key(token: str) -> str:
    return "".join(plain_words(token))


@lru_cache(1 << 14)
def stem(word: str) -> str:
    """Crude, and enough to make Technology, Technologies and Technological one word."""
    return _ENDING.sub("", _ENDING.sub("", word))[:8]


class Fragment:
    """English text as tokens. `gaps[i]` precedes token i; a last one closes the text."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.spans = [token.span() for token in _TOKEN.finditer(text)]
        self.tokens = [text[start:end] for start, end in self.spans]
        self.words = list(map(word_key, self.tokens))
        self.content = [word not in CONNECTIVES and word not in LEGAL_FORMS for word in self.words]
        self._between = [text[one[1] : other[0]] for one, other in zip(self.spans, self.spans[1:], strict=False)]
        self.gaps = [Gap.STOP, *map(_gap, self.words, self._between, self.words[1:]), Gap.STOP]

    @cached_property
    def lefts(self) -> list[Edge]:
        """For each token, how well a name begins at it."""
        return [self._edge(at, -1) for at in range(len(self.words))]

    @cached_property
    def rights(self) -> list[Edge]:
        return [self._edge(at, 1) for at in range(len(self.words))]

    @cached_property
    def stems(self) -> set[str]:
        return set(map(stem, self.words))

    def ends_before_the_edge(self, last: int) -> bool:
        """Whether a name that ends at this token is surely whole, though the text is cut off after the fragment."""
        if self.words[last] in _CLOSING_FORMS or self.words[last] == "corp":
            return True
        rest = self.text[self.spans[last][1] :]
        # After a comma, the stump of one word may be the start of a legal form.
        stump = "".join(self.words[last + 1 :])
        if "(" not in rest and ")" in rest:
            return True
        if any(form.startswith(stump) for form in LEGAL_FORMS) and (stump or "," in rest or self.words[last] == "co"):
            return False
        return bool(re.search(r"[,.)]|\n\n", rest))

    def _edge(self, at: int, step: int) -> Edge:
        outward = step > 0
        word, token = self.words[at], self.tokens[at]
        if self.gaps[at + outward] == Gap.GLUE or (not outward and word in LEGAL_FORMS):
            return Edge.NEVER
        if word in CONNECTIVES and (outward or token.islower() or word in FUNCTION_WORDS - {"the"}):
            return Edge.NEVER
        edge = Edge.INSIDE
        while self.gaps[at + outward] <= Gap.SPACE:
            at += step
            if self.words[at] not in CONNECTIVES:
                prose = self.tokens[at].islower() and not token.islower() and self.tokens[at][0].isalpha()
                postcode = self.tokens[at].isdigit() and len(self.tokens[at]) > 3
                return Edge.CLEAN if prose or postcode else edge
            edge = Edge.AT_CONNECTIVE
        if edge == Edge.AT_CONNECTIVE and self.gaps[at + outward] == Gap.LINE:
            return edge
        # "The" belongs to the name, so the name begins there and not after it.
        return Edge.NEVER if edge == Edge.AT_CONNECTIVE and not outward and self.tokens[at] == "The" else Edge.CLEAN

    def is_shortened(self) -> bool:
        """Whether it has words such as "Univ." or "Sci."."""
        return any(word in _SHORTENED and word not in LEGAL_FORMS and word != "st" for word in self.words)

    def shortens(self, other: "Fragment") -> bool:
        """Whether this is `other` with some words shortened."""
        mine, theirs = ([word for word in each.words if word != "the"] for each in (self, other))
        return len(mine) == len(theirs) and all(
            word == full or (word in _SHORTENED and full.startswith(word))
            for word, full in zip(mine, theirs, strict=True)
        )

    def breaks(self) -> int:
        """The commas and full stops inside, those of a legal form aside."""
        return sum(gap >= Gap.COMMA for gap in self.gaps) - 2

    @cached_property
    def depths(self) -> list[int]:
        """How many brackets are open at each token."""
        return list(accumulate((gap.count("(") - gap.count(")") for gap in self._between), initial=0))

    def span(self, first: int, last: int) -> tuple[int, int]:
        """Where these tokens stand, with the full stop of "Ltd." and the bracket of "(Wuxi)"."""
        start, end = self.spans[first][0], self.spans[last][1]
        dotted = len(self.words[last]) == 1 and self.text[end - 2 : end - 1] == "."
        if self.text.startswith(".", end) and (self.words[last] in _SHORTENED or dotted):
            end += 1
        if self.text.count("(", start, end) > self.text.count(")", start, end):
            end = self.text.find(")", end, end + 3) + 1 or end
        return start, end


@lru_cache(1 << 10)
def fragment(text: str) -> Fragment:
    return Fragment(text)


def literal_pattern(key: str) -> re.Pattern[str]:
    """Matches the spellings of a `name_key` in a page, with any closing legal form."""
    parts = (r"(?:a\W?n\W?d|&)" if part == "and" else re.escape(part) for part in re.findall("and|.", key))
    letters = r"\W{0,3}(?:the\W)?".join(parts)
    legal = "|".join(sorted(LEGAL_WORDS))
    return re.compile(rf"\b{letters}\b(?:[ ,.]+(?:{legal})\b)*", re.IGNORECASE | re.ASCII)


def tidy(english: str) -> str:
    """A name on one line."""
    return _SPACES.sub(" ", _BROKEN_AT_HYPHEN.sub("-", english)).strip()


@lru_cache(1 << 12)
def _gap(before: str, between: str, after: str) -> Gap:
    if "(" in between or ")" in between:
        return Gap.GLUE if after in LEGAL_FORMS and "(" not in between else Gap.BRACKET
    if after in LEGAL_FORMS and between.count("\n") < 2 and (after != "co" or between != ", "):
        return Gap.GLUE
    if before in _CLOSING_FORMS or between.count("\n") > 1:
        return Gap.STOP
    if between in ("", "-", "- ", "-\n", "’", "'") or (
        between == "." and (after in _DOMAINS or len(before + after) == 2)
    ):
        return Gap.GLUE if between or "and" not in (before, after) else Gap.SPACE
    if "." in between and before not in _SHORTENED and (len(before) > 1 or before.isdigit()):
        return Gap.STOP
    if "\n" in between:
        return Gap.COMMA if "," in between else Gap.LINE
    if between.strip(" .'’!+") or between.count(" ") > 2:
        return Gap.COMMA
    return Gap.SPACE


def abbreviates(short: str, english: str) -> bool:
    """Whether `short` is an acronym of the name: letters of it in order, nearly all of them initials."""
    if len(short) > 12 or sum(map(str.isupper, short)) < 2:
        return False
    letters = [letter.lower() for letter in short if letter.isalnum()]
    words = [word for word in fragment(english).words if word != "the"]
    if not 2 <= len(letters) <= 10 or len(words) < 2 or "".join(letters) in words:
        return False
    initials = iter(word[0] for word in words)
    if all(letter in initials for letter in letters):
        return 2 * len(letters) >= sum(fragment(english).content)
    spelt = iter("".join(words))
    leading = {word[0] for word in words}
    return (
        letters[0] == words[0][0]
        and len(letters) <= len(words) + 2
        and all(letter in spelt for letter in letters)
        and len(leading.intersection(letters)) >= max(2, len(leading) - 1)
    )

"""English words, legal forms, and when two English names are the same name."""

import re
import unicodedata

LEGAL_WORDS = frozenset({"co", "company", "corp", "corporation", "inc", "incorporated", "ltd", "limited", "plc", "llc"})
FUNCTION_WORDS = frozenset({"the", "of", "and", "for", "in", "at"})

_WORD = re.compile(r"[^\W_]+")
_APOSTROPHES = re.compile("['’`]")


def strip_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


def plain_words(text: str) -> list[str]:
    """Lower-case words without accents or punctuation; "&" is "and"."""
    return _WORD.findall(_APOSTROPHES.sub("", strip_accents(text).lower().replace("&", " and ")))


def name_key(text: str) -> str:
    """Equal for spellings that differ only in case, punctuation, spacing, "the" or a closing legal form."""
    words = [word for word in plain_words(text) if word != "the"]
    while len(words) > 1 and words[-1] in LEGAL_WORDS:
        words.pop()
    return "".join(words)

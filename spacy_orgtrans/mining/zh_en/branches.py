"""The parent inside a branch's name: 中国银行 in 中国银行北京分行."""

from functools import cache

from ...records import Name
from ...structure.vocabulary import keywords
from ...text.fold import fold_key


@cache
def _branch_keywords() -> tuple[str, ...]:
    return tuple(word for word, kind in keywords().items() if kind == "branch")


def parent_of(name: Name) -> Name | None:
    """The name up to its last keyword before the branch's own words. A university's units count as branches."""
    is_branch = name.key.endswith(_branch_keywords())
    if not is_branch and "大学" not in name.key[2:-2]:
        return None
    for at in range(len(name.words) - 2, 0, -1):
        word, following = name.words[at], name.words[at + 1]
        closes = following.label != "KC" or following.key in _branch_keywords()
        fits = not word.key.endswith(_branch_keywords()) if is_branch else word.key.endswith("大学")
        if word.label == "KC" and closes and fits:
            text = name.text[: word.end]
            if text.count("(") + text.count("（") > text.count(")") + text.count("）"):
                continue
            chunks = [chunk._replace(end=min(chunk.end, word.end)) for chunk in name.chunks if chunk.start < word.end]
            return Name(text, fold_key(text), chunks, name.words[: at + 1])
    return None

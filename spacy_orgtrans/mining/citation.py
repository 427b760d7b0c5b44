"""An answer with the passages that attest it."""

from collections.abc import Iterable

from ..records import Answer, Evidence, Method
from ..sources.base import Found, Stage
from .patterns import Span

MAX_EVIDENCE = 3
MARGIN = 40


def cite(translation: str, confidence: float, seen: Iterable[tuple[Found, Span, Span]]) -> Answer:
    """`seen` has the spans of the name and of the translation in hits, best first. With none, it is a guess."""
    method: Method = "composed"
    evidence: dict[str, Evidence] = {}
    for found, name, other in seen:
        if not evidence:
            method = "document" if found.stage == Stage.DOCUMENT else "pages"
        text = found.hit.text[max(0, min(*name, *other) - MARGIN) : max(*name, *other) + MARGIN]
        # An empty span stands for the page's title.
        snippet = " ".join((text if other[0] < other[1] else f"{found.hit.title}: {text}").split())
        evidence.setdefault(found.hit.url, {"source": found.source, "url": found.hit.url, "snippet": snippet})
        if len(evidence) == MAX_EVIDENCE:
            break
    return Answer(translation, confidence, method, list(evidence.values()))

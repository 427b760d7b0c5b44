"""The plain record of an outcome."""

from ..records import RECORD_VERSION, Name, Record
from .inquiry import Outcome


def make_record(name: Name, outcome: Outcome, min_confidence: float, n_best: int) -> Record:
    """It shares nothing with the outcome, so its owner may change it."""
    # The user's glossary always wins: its names are neither cut short nor held to the threshold.
    answers = outcome.answers if outcome.listed else outcome.answers[:n_best]
    best = answers[0] if answers and (outcome.listed or round(answers[0].confidence, 4) >= min_confidence) else None
    return {
        "name": name.text,
        "translation": best.translation if best else None,
        "acronym": best.acronym if best else None,
        "confidence": round(float(best.confidence), 4) if best else 0.0,
        "method": best.method if best else "none",
        "candidates": [
            {
                "translation": answer.translation,
                "confidence": round(float(answer.confidence), 4),
                "method": answer.method,
            }
            for answer in answers
        ],
        "chunks": [
            {"text": name.text[start:end], "start": start, "end": end, "label": label}
            for start, end, label in name.chunks
        ],
        "words": [name.text[word.start : word.end] for word in name.words],
        "evidence": [item.copy() for item in best.evidence] if best else [],
        "warnings": list(outcome.warnings),
        "version": RECORD_VERSION,
    }

"""Fragments and ranking as Yang, Zhao and Liu published them: fixed windows and three terms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import log
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...lexicon.stored import read_part
from ...modeldir import model_path
from ...records import Answer
from .alignment import best_windows, matching
from .boundaries import Bounds
from .candidates import Candidate, pool
from .comparison import weights
from .fragments import CONNECTIVES, Fragment, Gap, fragment
from .links import Link, Linker
from .ranker import FORMAT, WEIGHTS_PART
from .sightings import Reading, Sighting

MAX_PAGES = 30
LEAST_SCORE = 0.5


class Vertex(NamedTuple):
    """Tokens `first` to `last`: one word, or a known phrase."""

    first: int
    last: int
    link: Link | None


class Graph(NamedTuple):
    """A page's English runs, each with its offset and vertices, and the weights of all the vertices."""

    runs: list[tuple[int, Fragment, list[Vertex]]]
    weights: np.ndarray

    @property
    def run_lengths(self) -> list[int]:
        return [len(vertices) for _, _, vertices in self.runs]


@dataclass(frozen=True)
class PaperRanker:
    weights: Mapping[str, float]

    @classmethod
    def load(cls, model: str | Path | None) -> "PaperRanker":
        return cls(read_part(model_path(model, WEIGHTS_PART), FORMAT)["paper"])

    def candidates(self, linker: Linker, readings: Sequence[Reading], guesses: Sequence[Answer]) -> list[Candidate]:
        scored = [each for reading in readings[:MAX_PAGES] for each in self.fragments(linker, reading)]
        alignments = {sighting.key: score for sighting, score in sorted(scored, key=lambda each: each[1])}
        candidates = pool([sighting for sighting, _ in scored])
        for candidate in candidates:
            candidate.features = [
                {
                    "found": 1.0,
                    "alignment": alignments[candidate.key] / len(linker.words),
                    "count": log(len(candidate.sightings) + 1),
                    "distance": 0.0 if sighting.distance is None else log(1 / max(sighting.distance, 1) + 1),
                }
                for sighting in candidate.sightings
            ]
        return candidates

    def fragments(self, linker: Linker, reading: Reading) -> Iterator[tuple[Sighting, float]]:
        """The best window of each run as written, with its alignment score."""
        page, graph = reading.page, graph_of(linker, reading)
        firsts = np.cumsum([0, *graph.run_lengths]).tolist()
        for window in best_windows(graph.weights, graph.run_lengths, LEAST_SCORE):
            offset, english, vertices = graph.runs[window.run]
            first, last = vertices[window.start - firsts[window.run]], vertices[window.end - 1 - firsts[window.run]]
            start, end = (offset + at for at in english.span(first.first, last.last))
            if not page.stretch(offset, offset + len(english.text)).may_cut(first.first, last.last):
                yield Sighting(reading, Bounds(start, end)), window.score


def graph_of(linker: Linker, reading: Reading) -> Graph:
    page = reading.page
    englishes = [(start, fragment(page.text[start:end])) for start, end in page.runs]
    runs = [(start, english, vertices) for start, english in englishes if (vertices := _vertices(linker, english))]
    return Graph(runs, weights(linker, [vertex.link for _, _, vertices in runs for vertex in vertices]))


def name_score(linker: Linker, english: Fragment) -> float:
    """The alignment score of a whole English name."""
    return matching(weights(linker, [vertex.link for vertex in _vertices(linker, english)]))


def _vertices(linker: Linker, english: Fragment) -> list[Vertex]:
    """Stop words are set aside; a legal form, or neighbours that spell one Chinese word, become one vertex."""
    legal = linker.legal_form
    vertices: list[Vertex] = []
    for at, (token, word) in enumerate(zip(english.tokens, english.words, strict=True)):
        if word in CONNECTIVES or word.isdigit():
            continue
        link = legal
        if english.content[at]:
            link = next((link for link in linker.links(token, word) if link.needs <= english.stems), None)
        previous = vertices[-1] if vertices and vertices[-1].last == at - 1 else None
        if previous and english.gaps[at] <= Gap.LINE and _one_phrase(linker, english, previous, at, link):
            ends = [each for each in (previous.link, link) if each]
            joined = (
                ends[0]._replace(start=min(each.start for each in ends), end=max(each.end for each in ends))
                if ends
                else None
            )
            vertices[-1] = Vertex(previous.first, at, joined)
        else:
            vertices.append(Vertex(at, at, link))
    return vertices


def _one_phrase(linker: Linker, english: Fragment, previous: Vertex, at: int, link: Link | None) -> bool:
    if not english.content[at] or not english.content[previous.last]:
        return not english.content[at] and not english.content[previous.last]
    return bool(link and previous.link) and any(
        all(start <= each.start and each.end <= end for each in (link, previous.link) if each)
        for _, start, end in linker.words
    )

"""How often answers of each confidence are right, as figures and as a plot."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

BANDS = 10

_SIDE, _MARGIN = 300, 50
_COLOURS = ("#0b6bcb", "#c2570c")


class Band(NamedTuple):
    confidence: float
    right: float
    answers: int


def bands(marks: Iterable[tuple[float, bool]]) -> list[Band]:
    grouped: list[list[tuple[float, bool]]] = [[] for _ in range(BANDS)]
    for confidence, right in marks:
        grouped[min(int(confidence * BANDS), BANDS - 1)].append((confidence, right))
    return [Band(fmean(c for c, _ in group), fmean(r for _, r in group), len(group)) for group in grouped if group]


def calibration_error(measured: Sequence[Band]) -> float:
    """The mean gap between confidence and accuracy, over answers."""
    return sum(abs(band.confidence - band.right) * band.answers for band in measured) / max(
        sum(band.answers for band in measured), 1
    )


def plot(series: Mapping[str, Sequence[Band]]) -> str:
    """An SVG with a disc for each band, its area in proportion to its answers."""

    def at(confidence: float, right: float) -> tuple[float, float]:
        return round(_MARGIN + confidence * _SIDE, 1), round(_MARGIN / 2 + (1 - right) * _SIDE, 1)

    def line(one: tuple[float, float], other: tuple[float, float], colour: str) -> str:
        return f'<path d="M{one[0]} {one[1]}L{other[0]} {other[1]}" stroke="{colour}"/>'

    def label(x: float, y: float, text: object, more: str = 'text-anchor="middle"') -> str:
        return f'<text x="{x}" y="{y}" {more}>{text}</text>'

    size = _SIDE + _MARGIN * 3 // 2
    parts = [f'<rect width="{size}" height="{size}" fill="white"/>']
    for tick in (0, 0.2, 0.4, 0.6, 0.8, 1):
        parts += [line(at(tick, 0), at(tick, 1), "#e4e4e4"), line(at(0, tick), at(1, tick), "#e4e4e4")]
        parts += [label(at(tick, 0)[0], at(0, 0)[1] + 18, tick), label(_MARGIN - 16, at(0, tick)[1] + 4, tick)]
    parts += [line(at(0, 0), at(1, 1), "#888"), label(at(0.5, 0)[0], size - 10, "Confidence")]
    parts.append(label(-at(0, 0.5)[1], 14, "Share right", 'text-anchor="middle" transform="rotate(-90)"'))
    for number, ((title, measured), colour) in enumerate(zip(series.items(), _COLOURS, strict=False)):
        parts.append(label(_MARGIN + 8, _MARGIN - 6 + 16 * number, title, f'fill="{colour}"'))
        total = sum(band.answers for band in measured)
        for band in measured:
            (x, y), radius = at(band.confidence, band.right), max(18 * (band.answers / total) ** 0.5, 2)
            parts.append(f'<circle cx="{x}" cy="{y}" r="{radius:.1f}" fill="{colour}" fill-opacity="0.65"/>')
    shape = f'width="{size}" height="{size}" font-family="sans-serif" font-size="12"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {shape}>'
    return "\n".join([opening, *parts, "</svg>\n"])

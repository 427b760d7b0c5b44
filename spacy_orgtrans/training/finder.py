"""Train the ORG finder: first on labelled sentences, then also on pages labelled by known names and by that model."""

import random
import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..modeldir import start_model
from ..structure.crf import KEY_BITS, Crf, attribute_rows
from ..structure.finder import BIAS, CRF_FILE, PART, Finder, cut_pieces
from ..structure.finder_bounds import Spans, merge_spans, tidy_spans
from ..structure.finder_features import FULL_LINE, Features, Piece, Sheet, WordClass
from ..structure.ngrams import Gazetteer, SortedHashes
from ..structure.scanner import Scanner
from ..text.fold import fold_key
from .data import jsonl_files, read_jsonl, read_tsv
from .finder_words import NameMaker, gram_uses, known_names, word_classes

SEED = 7
MEASURE_ONLY = ("journals", "sogou2006", "msra")
SWAPPED_SENTENCES = 5000
PAGE_SENTENCES = 12000
MAX_ATTRIBUTES = 68_000
_MIN_COUNT = 3
_PASSES = 8
_BATCH = 2000
_DOUBT = 0.06  # a page's sentence is used only if its labels stand under this much bias either way
_COMPANY = re.compile("(?:有限|责任)公司$")
_DESCRIPTION = re.compile("(?:当局|军队|[警军官]方|监管机构|[东南西北中内]部)$")


class Sentence(NamedTuple):
    piece: Piece
    spans: Spans


def train(data: Path, model: Path) -> None:
    labelled = [
        sentence for path in _usable(data / "ner") if ".train." in path.name for sentence in read_labelled(path)
    ]
    if not labelled:
        return
    chance = random.Random(SEED)
    classes = word_classes(data)
    names = known_names(data, classes)
    pages = read_pages(data, chance)
    features = build_features(classes, names, pages)
    maker = NameMaker(names, data, SEED)
    sentences = labelled + swap_names(labelled, SWAPPED_SENTENCES, maker, chance)
    if pages:
        with tempfile.TemporaryDirectory() as draft:
            fit(sentences, features, Path(draft))
            found = label_pages(pages, Finder(draft), names, classes, chance)
        sentences += found + swap_names(found, SWAPPED_SENTENCES, maker, chance)
    fit(sentences, features, model, MAX_ATTRIBUTES)


def read_labelled(path: Path) -> Iterator[Sentence]:
    for row in read_jsonl(path):
        spans = sorted((span["start"], span["end"]) for span in row["spans"] if span["label"] == "ORG")
        yield Sentence(Piece(row["text"]), spans)


def _usable(folder: Path) -> list[Path]:
    return [path for path in jsonl_files(folder) if not path.name.startswith(MEASURE_ONLY)]


def read_pages(data: Path, chance: random.Random) -> list[Piece]:
    """The distinct sentences of the pages, shuffled, without those that hold a name kept for measuring."""
    held_out = Scanner(
        fold_key(row["name"])
        for folder in ("names", "pages")
        for path in sorted((data / folder).glob("*dev.tsv"))
        for row in read_tsv(path)
        if "name" in row
    )
    pieces = {
        re.sub(r"\d", "", piece.text): piece
        for path in _usable(data / "pages")
        for page in read_jsonl(path)
        for _, piece in cut_pieces(page["text"])
    }
    kept = [piece for piece in pieces.values() if not any(held_out.scan(piece.text))]
    chance.shuffle(kept)
    return kept


def build_features(classes: dict[str, int], names: dict[str, list[str]], pages: Sequence[Piece]) -> Features:
    # No one kind of name may decide what names look like.
    balanced = [key for keys in names.values() for key in keys[:: len(keys) // 8000 + 1]]
    uses = gram_uses(balanced, (piece.text for piece in pages[:40_000]))
    return Features(Gazetteer.build(classes), Gazetteer.build(uses))


def swap_names(sentences: Sequence[Sentence], count: int, maker: NameMaker, chance: random.Random) -> list[Sentence]:
    """Copies of sentences with other names in their slots, some broken as a PDF would break them."""
    slotted = [sentence for sentence in sentences if any(end - start > 3 for start, end in sentence.spans)]
    swapped = []
    for piece, spans in chance.sample(slotted, min(count, len(slotted))):
        text, moved, done = "", [], 0
        for start, end in spans:
            text += piece.text[done:start]
            name = piece.text[start:end]
            if len(name) > 3:
                name = maker.company() if _COMPANY.search(name) else maker.any()
                name = _break(
                    name, piece.column + len(text) if "\n" not in text else len(text.rpartition("\n")[2]), chance
                )
            moved.append((len(text), len(text) + len(name)))
            text, done = text + name, end
        swapped.append(Sentence(Piece(text + piece.text[done:], piece.column), moved))
    return swapped


def _break(name: str, column: int, chance: random.Random) -> str:
    at, draw = chance.randrange(1, len(name)), chance.random()
    if draw < 0.06:
        return f"{name[:at]} {name[at:]}"
    if draw < (0.3 if column + at >= FULL_LINE else 0.08):
        return f"{name[:at]}\n{name[at:]}"
    return name


def label_pages(
    pages: Sequence[Piece], draft: Finder, names: dict[str, list[str]], classes: dict[str, int], chance: random.Random
) -> list[Sentence]:
    """Sentences labelled by known names and, around those, by the draft model where it has no doubt."""
    known = Scanner(
        key for kind, keys in names.items() for key in keys if len(key) > (2 if kind == "dictionary" else 3)
    )
    sentences: list[Sentence] = []
    seen: dict[str, int] = {}
    for first in range(0, len(pages), 1000):
        pieces = pages[first : first + 1000]
        for piece, *readings in zip(pieces, *draft.tag(pieces, (BIAS - _DOUBT, BIAS + _DOUBT)), strict=True):
            matches = [(start, end) for start, end, _ in known.scan(piece.text)]
            wary, bold = (_correct(piece.text, _plausible(piece.text, spans, classes), matches) for spans in readings)
            keys = [fold_key(piece.text[start:end]) for start, end in wary]
            is_wanted = any(seen.get(key, 0) < 8 for key in keys) if keys else chance.random() < 0.12
            if wary == bold and is_wanted:
                seen.update({key: seen.get(key, 0) + 1 for key in keys})
                sentences.append(Sentence(piece, wary))
        if len(sentences) >= PAGE_SENTENCES:
            break
    return sentences


def _plausible(text: str, spans: Spans, classes: dict[str, int]) -> Spans:
    """Without the draft's usual mistakes: towns taken for teams, English words for firms, descriptions for names."""

    def is_name(name: str) -> bool:
        key = fold_key(name)
        if _DESCRIPTION.search(key) or (key.endswith("政府") and classes.get(key[:-2]) == WordClass.COUNTRY):
            return False
        if key.isascii():
            return name.isupper() and name.isalpha() and name != "GMT"
        return classes.get(key, WordClass.ORGANIZATION) in (WordClass.ORGANIZATION, WordClass.PROPER) or (
            classes[key] == WordClass.COMMON and key[-1] in "部局院行"
        )

    return [(start, end) for start, end in spans if is_name(text[start:end])]


def _correct(text: str, spans: Spans, known: Spans) -> Spans:
    """A known company's name has exact bounds, branch aside. Any other known name may be part of a longer one."""
    companies = [
        (start, next((last for first, last in spans if first < end < last), end))
        for start, end in known
        if end - start >= 10 and _COMPANY.search(fold_key(text[start:end]))
    ]
    rest = [
        (start, end)
        for start, end in merge_spans(spans, known)
        if not any(start < last and first < end for first, last in companies)
    ]
    return sorted(set(tidy_spans(text, companies + rest)))


def fit(sentences: Sequence[Sentence], features: Features, model: Path, max_attributes: int | None = None) -> None:
    """With `max_attributes`, fit twice: the second time with only the attributes that mattered most in the first."""
    start_model(model)
    (model / PART).mkdir(exist_ok=True)
    features.save(model / PART)
    path = model / PART / CRF_FILE
    keys, counts = _count_keys(sentences, features)
    keys, counts = keys[counts >= _MIN_COUNT], counts[counts >= _MIN_COUNT]
    _fit_attributes(sentences, features, keys, path)
    if max_attributes and len(keys) > max_attributes:
        worth = np.ptp(Crf(path).emissions(keys[None, :]), axis=1) * counts**0.25
        _fit_attributes(sentences, features, np.sort(keys[np.argsort(-worth, kind="stable")[:max_attributes]]), path)


def _sheets(sentences: Sequence[Sentence]) -> Iterator[Sheet]:
    for first in range(0, len(sentences), _BATCH):
        yield Sheet([sentence.piece for sentence in sentences[first : first + _BATCH]])


def _count_keys(sentences: Sequence[Sentence], features: Features) -> tuple[np.ndarray, np.ndarray]:
    counted = [np.unique(features.keys(sheet), return_counts=True) for sheet in _sheets(sentences)]
    keys, rows = np.unique(np.concatenate([keys for keys, _ in counted]), return_inverse=True)
    return keys, np.bincount(rows, np.concatenate([counts for _, counts in counted]))


def _fit_attributes(sentences: Sequence[Sentence], features: Features, keys: np.ndarray, path: Path) -> None:
    """Passive-aggressive updates find more names here than L-BFGS does, in a tenth of its time."""
    import sklearn_crfsuite

    names = np.array([*next(attribute_rows(keys[:, None], np.ones(1, np.intp)))[0], None], object)
    rows_of = SortedHashes(keys, KEY_BITS)

    def rows() -> Iterator[list[list[str]]]:
        for sheet in _sheets(sentences):
            for known in sheet.split(names[rows_of.find(features.keys(sheet)).T]):
                yield [list(filter(None, row)) for row in known.tolist()]

    offsets = (visible for sheet in _sheets(sentences) for visible in sheet.split(sheet.offsets))
    tags = (_tags(visible, sentence.spans) for visible, sentence in zip(offsets, sentences, strict=True))
    crf = sklearn_crfsuite.CRF(
        algorithm="pa", c=0.1, max_iterations=_PASSES, all_possible_transitions=True, model_filename=str(path)
    )
    crf.fit(rows(), tags)


def _tags(offsets: np.ndarray, spans: Spans) -> list[str]:
    tags = ["O"] * len(offsets)
    for span in spans:
        first, last = np.searchsorted(offsets, span)
        if last - first > 1:
            tags[first:last] = "B" + "I" * (last - first - 2) + "E"
    return tags

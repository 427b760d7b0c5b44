"""Annotated documents, which are the lines of `annotate`'s JSONL, in its other output formats."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import OrgtransError
from ..text.fold import fold_key
from .output import open_output
from .results import result_cells, result_header

Annotated = Mapping[str, Any]

# Room for a bracket, a label such as 英文名称 and extra spaces before a translation that the text already gives.
_GLOSS_REACH = 16
_CHARACTER_TOKEN = re.compile(r"(\S)( ?)|(\s+)")


def mention_rows(documents: Iterable[Annotated], pair: str) -> Iterator[Sequence[Any]]:
    yield ["document", "start", "end", "name", *result_header(pair)]
    for document in documents:
        for entity in document["entities"]:
            yield [document["id"], entity["start"], entity["end"], entity["name"], *result_cells(entity)]


def distinct_entities(document: Annotated) -> list[Any]:
    """The first mention of each name."""
    firsts: dict[str, Any] = {}
    for entity in document["entities"]:
        firsts.setdefault(fold_key(entity["name"]), entity)
    return list(firsts.values())


def glossed_text(document: Annotated) -> str:
    """The text, with each body's translation in brackets after its first mention, unless it stands there already."""
    text, pieces, done = document["text"], [], 0
    glossed = set()
    for entity in document["entities"]:
        body = fold_key(entity.get("full_name") or entity["name"])
        translation, end = entity["translation"], entity["end"]
        if not translation or body in glossed:
            continue
        glossed.add(body)
        if fold_key(translation) not in fold_key(text[end : end + len(translation) + _GLOSS_REACH]):
            mark = "guess: " if entity["method"] in ("composed", "suggested") else ""
            pieces += [text[done:end], f"（{mark}{translation}）"]
            done = end
    return "".join([*pieces, text[done:]])


def write_docbin(documents: Iterable[Annotated], path: Path | None, pair: str) -> None:
    import spacy
    from spacy.tokens import Doc, DocBin

    from ..components.documents import make_doc

    nlp = spacy.blank("zh")

    def tokenize(text: str) -> Doc:
        # The same tokens as spaCy's own, which takes time in the square of the text's length.
        tokens = _CHARACTER_TOKEN.findall(text)
        return Doc(nlp.vocab, [char or blank for char, _, blank in tokens], [bool(space) for _, space, _ in tokens])

    nlp.tokenizer = tokenize
    docs = DocBin(store_user_data=True)
    with open_output(path) as stream:
        if stream.isatty():
            raise OrgtransError("A .spacy file can't be shown on a terminal. Add -o FILE.spacy.")
        for document in documents:
            doc = make_doc(nlp, document["text"], document["entities"], pair=pair)
            doc.user_data["id"] = document["id"]
            docs.add(doc)
        stream.write(docs.to_bytes())

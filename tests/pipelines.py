"""Texts, pipelines and helpers for the tests of the spaCy components."""

import subprocess
import sys

import spacy
from spacy.tokens import Doc

STAGES = ("org_chunker", "org_segmenter", "clue_selector", "web_aligner")
SPRUCE, SPRUCE_ENGLISH = "杭州云杉机器人有限公司", "Hangzhou Spruce Robotics Co., Ltd."
EGRET, EGRET_ENGLISH = "深圳市白鹭电子有限公司", "Shenzhen Little Heron Ltd."
TEXT = f"{SPRUCE}（{SPRUCE_ENGLISH}）向{EGRET}订购了传感器。"
EGRET_CHUNKS = [("深圳市", "LC"), ("白鹭", "NC"), ("电子", "MC"), ("有限公司", "KC")]


def pipeline(*components, names=(SPRUCE, EGRET), label="ORG", **config):
    """A ruler for `names`, then `components`, the last with `config`."""
    nlp = spacy.blank("zh")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": label, "pattern": name} for name in names])
    *earlier, last = components or ["web_aligner"]
    for component in earlier:
        nlp.add_pipe(component)
    nlp.add_pipe(last, config=config)
    return nlp


def marked(nlp, text, *names):
    """A Doc in which each name is an entity, as some NER would leave it."""
    doc = nlp.make_doc(text)
    doc.ents = [doc.char_span(text.index(name), text.index(name) + len(name), "ORG") for name in names]
    return doc


def in_words(nlp, *words):
    return Doc(nlp.vocab, list(words), [False] * len(words))


def results(doc):
    """Everything that the components store, by character offset."""
    return [
        (
            e.start_char,
            e.end_char,
            e._.english,
            e._.org_translation,
            e._.org_chunk_offsets,
            e._.org_words,
            e._.org_query,
        )
        for e in doc.ents
    ]


def write_glossary(path, english=EGRET_ENGLISH):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"name,translation\n{EGRET},{english}\n", "utf-8")
    return str(path)


def run_python(folder, code, *arguments):
    """What a script prints in a new process."""
    (folder / "script.py").write_text(code, "utf-8")
    command = [sys.executable, "-X", "utf8", "script.py", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout

import pickle
import random
from pathlib import Path

import pytest

from spacy_orgtrans.errors import OrgtransError
from spacy_orgtrans.mining.patterns import Fit, Pattern, Patterns, Surface, surface
from spacy_orgtrans.training.pattern_learner import Example, learn_patterns, shared_pattern, smith_waterman

FIXTURE = Path(__file__).parents[1] / "fixtures" / "patterns-1.json"


def spans(text, *parts):
    return [(text.index(part), text.index(part) + len(part)) for part in parts]


def seen(text, name, candidate):
    return surface(text, *spans(text, name, candidate))


def test_a_surface_is_folded_tokens_around_the_slots():
    assert seen("见青岚（英文：Qinglan，1999 年）", "青岚", "Qinglan") == Surface(
        True, ("\n", "见"), ("(", "英", "文", ":"), (",", "0", "年")
    )


def test_overlapping_or_distant_spans_have_no_surface():
    assert surface("abcdef", (0, 4), (2, 6)) is None
    assert seen("青岚" + "。" * 61 + "Qinglan", "青岚", "Qinglan") is None


def test_smith_waterman_keeps_what_is_shared_and_marks_gaps():
    assert smith_waterman("xxabcZdeyy", "qabcPPder") == ("a", "b", "c", None, "d", "e")
    assert smith_waterman("abc", "xyz") == ()


def test_two_sentences_give_a_pattern():
    one, other = (
        seen("青岚（英文：Qinglan）是", "青岚", "Qinglan"),
        seen("即白汀（英语：Baiting）的", "白汀", "Baiting"),
    )
    assert str(shared_pattern(one, other)) == "\\n … <name> ( 英 … : <translation> ) … \\n"


def test_a_pattern_extracts_both_sentences_that_it_came_from():
    rng = random.Random(0)
    for _ in range(300):
        one, other = (
            Surface(True, *(tuple(rng.choices("(),*.\\\n가", k=rng.randint(0, most))) for most in (3, 8, 3)))
            for _ in range(2)
        )
        patterns = Patterns([shared_pattern(one, other)])
        assert patterns.matching(one) == patterns.matching(other) == [0]


def test_weights_are_f_scores():
    bracket, comma = Surface(True, (), ("(",), (")",)), Surface(True, (), (",",), ())
    examples = [Example(name, bracket, name != "d") for name in "abcd"] + [Example("d", comma, True)]
    learned = {str(pattern): pattern for pattern in learn_patterns(examples).patterns}
    pattern = learned["<name> ( <translation> )"]
    assert (pattern.precision, pattern.weight) == (0.6, pytest.approx(2 * 0.6 * 0.75 / 1.35, abs=1e-4))
    assert learn_patterns([]).patterns == []


def test_stored_patterns_score_by_summed_weights(tmp_path):
    patterns = pickle.loads(pickle.dumps(Patterns.load(FIXTURE)))
    text = "青岚（Qinglan）与 Baiting"
    assert patterns.score(text, *spans(text, "青岚", "Qinglan")) == Fit(0.75, 0.9)
    assert patterns.score(text, *spans(text, "青岚", "Baiting")) == Fit(0.25, 0.4)
    assert patterns.score(text, *spans(text, "Qinglan", "青岚")) == Fit()
    assert patterns.patterns[0] == Pattern(True, (), ("(",), (")",), 0.5, 0.9)
    patterns.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text("utf-8") == FIXTURE.read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "message"), [('{"format": 2}', "Upgrade"), ("[", "Can't read"), ('{"format": 1}', "Can't read")]
)
def test_newer_or_broken_files_are_refused(tmp_path, content, message):
    (tmp_path / "patterns.json").write_text(content)
    with pytest.raises(OrgtransError, match=message):
        Patterns.load(tmp_path / "patterns.json")

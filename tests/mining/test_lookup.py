"""The order of questions, on a direction simple enough to predict."""

import re
import threading

import pytest
from services import ENGLISH, NAME, TEXT, Reply, connect, llm_reply, searxng_reply
from services import server as server

from spacy_orgtrans.mining import lookup
from spacy_orgtrans.mining.dispatch import IN_FLIGHT
from spacy_orgtrans.mining.lookup import Lookup
from spacy_orgtrans.records import Answer, Name, Word
from spacy_orgtrans.sources.base import Hit, Query, Stage
from spacy_orgtrans.sources.network import Network
from spacy_orgtrans.text.fold import fold_key, has_han


class Brackets:
    """Believes the bracket after a name: surely, unless a question mark follows."""

    accepts = staticmethod(has_han)

    def guess(self, name):
        return [Answer("Composed", 0.4, "composed")]

    def query(self, name):
        return Query(name.text, ("ocean",))

    def rank(self, name, guesses, found):
        answers = {}
        for item in found:
            for english, doubt in re.findall(rf"{name.text}（([^）…]+?) ?[）…](\??)", item.hit.text):
                method = "document" if item.stage == Stage.DOCUMENT else "pages"
                answer = answers.setdefault(english, Answer(english, 0, method))
                answer.confidence = max(answer.confidence, 0.6 if doubt else 0.95)
                answer.evidence.append({"source": item.source, "url": item.hit.url, "snippet": item.hit.text})
        return sorted([*answers.values(), *guesses], key=lambda answer: -answer.confidence)

    def parent(self, name):
        return parsed(name.text.removesuffix("分校")) if name.text.endswith("分校") else None

    def branch(self, name, parent, answer):
        return [Answer(f"{answer.translation} Campus", 0.3, "composed", answer.evidence)]


class Listed:
    def __init__(self, stage, *hits, about=NAME):
        self.name, self.stage, self.hits, self.about, self.asked = stage.name.lower(), stage, hits, about, []

    def search(self, query):
        self.asked.append(str(query))
        return self.hits if query.name == self.about else []


def parsed(text):
    return Name(text, fold_key(text))


def look_up(*sources, name=NAME, document=None, run=None):
    return Lookup(Brackets(), sources, run or Network()).run([parsed(name)], document)[0]


def summary(outcome):
    return [(answer.translation, round(answer.confidence, 3), answer.method) for answer in outcome.answers]


def queries(server):
    return [(request.params["q"], request.params["pageno"]) for request in server.requests if "q" in request.params]


@pytest.mark.parametrize("first", [Stage.GLOSSARY, Stage.DOCUMENT, Stage.INDEX, Stage.REGISTRY, Stage.SEARCH])
def test_asks_from_cheap_to_dear_and_stops_when_sure(first):
    hit = Hit(TEXT, translation=ENGLISH if first in (Stage.GLOSSARY, Stage.REGISTRY) else None)
    sources = {stage: Listed(stage, *[hit][: stage == first]) for stage in reversed(Stage)}
    shared = [source for stage, source in sources.items() if stage != Stage.DOCUMENT]
    best = look_up(*shared, document=sources[Stage.DOCUMENT]).answers[0]
    assert (best.translation, best.evidence[0]["source"]) == (ENGLISH, first.name.lower())
    assert {stage for stage, source in sources.items() if source.asked} == {stage for stage in Stage if stage <= first}


def test_the_glossary_gives_all_its_names_even_for_one_that_is_not_chinese():
    hits = [Hit("", translation=english) for english in ("Alpha Ltd.", "ALPHA LIMITED", "Beta")]
    assert summary(look_up(Listed(Stage.GLOSSARY, *hits[:1], about="QL"), name="QL")) == [("Alpha Ltd.", 1, "glossary")]
    assert [answer.confidence for answer in look_up(Listed(Stage.GLOSSARY, *hits)).answers] == [0.5, 0.5, 0.5]


def test_a_name_is_looked_up_once_over_many_documents_but_no_document_leaks_into_another():
    index = Listed(Stage.INDEX, Hit(f"{NAME}（From Index）?"))
    names = Lookup(Brackets(), [index], Network())
    texts = [f"{NAME}（From Text）?", f"{NAME}很大。", TEXT, ""]
    outcomes = [names.run([parsed(NAME)] * 2, Listed(Stage.DOCUMENT, Hit(text)))[1] for text in texts]
    assert [[answer.translation for answer in outcome.answers] for outcome in outcomes] == [
        ["From Text", "From Index", "Composed"],
        ["From Index", "Composed"],
        [ENGLISH, "Composed"],
        ["From Index", "Composed"],
    ]
    assert len(index.asked) == 1
    assert outcomes[1].found == []
    assert [item.source for item in names.trace(parsed(NAME)).found] == ["index"]


def test_the_memo_forgets_the_least_recent(monkeypatch):
    monkeypatch.setattr(lookup, "MEMO_SIZE", 2)
    index = Listed(Stage.INDEX)
    names = Lookup(Brackets(), [index], Network())
    for text in "甲乙甲丙甲乙":
        names.run([parsed(text)])
    assert [query[1] for query in index.asked] == list("甲乙丙乙")


def test_a_failure_is_a_warning_and_is_not_remembered():
    index, run = Listed(Stage.INDEX, Hit(TEXT)), Network()
    working, index.search = index.search, lambda query: 1 / 0
    names = Lookup(Brackets(), [index], run)
    (outcome,) = names.run([parsed(NAME)])
    assert (outcome.answers[0].method, outcome.warnings) == ("composed", ["index: ZeroDivisionError: division by zero"])
    assert run.take_usage().incomplete
    index.search = working
    assert names.run([parsed(NAME)])[0].answers[0].translation == ENGLISH


@pytest.mark.parametrize("stage", [Stage.GLOSSARY, Stage.REGISTRY])
def test_a_branch_builds_on_its_parent(stage):
    best = look_up(Listed(stage, Hit("", translation=ENGLISH)), name=f"{NAME}分校").answers[0]
    assert (best.translation, best.method) == (f"{ENGLISH} Campus", "composed")


def test_a_branch_of_an_unknown_parent_stays_as_composed():
    assert summary(look_up(Listed(Stage.INDEX), name=f"{NAME}分校")) == [("Composed", 0.4, "composed")]


def test_two_bodies_of_one_name_share_the_confidence():
    register = Listed(Stage.REGISTRY, Hit("", translation="Alpha"), Hit("", translation="Beta"))
    assert summary(look_up(register))[:2] == [("Alpha", 0.475, "registry"), ("Beta", 0.475, "registry")]


def test_clues_come_first_and_may_be_enough(server):
    server.serve("searxng")
    assert look_up(connect("searxng")).answers[0].translation == ENGLISH
    assert queries(server) == [(f'"{NAME}" ocean', "1")]


def test_while_unsure_it_relaxes_then_pages_up_to_100_snippets(server):
    server.answer = lambda seen: searxng_reply(*(f"{NAME}{len(server.requests)}-{number}" for number in range(30)))
    names = Lookup(Brackets(), [connect("searxng")], Network())
    assert len(names.trace(parsed(NAME)).found) == 100
    assert queries(server) == [(query, page) for page in "12" for query in (f'"{NAME}" ocean', f'"{NAME}"')]


def test_pages_that_ignore_the_name_are_not_followed(server):
    server.answer = lambda seen: searxng_reply(*(f"别的{len(server.requests)}-{number}" for number in range(10)))
    look_up(connect("searxng"))
    assert len(server.requests) == 2


def test_a_weak_candidate_is_confirmed_with_both_names(server):
    server.script = [searxng_reply(f"{NAME}（{ENGLISH}）?"), searxng_reply(TEXT)]
    assert summary(look_up(connect("searxng")))[0] == (ENGLISH, 0.95, "pages")
    assert queries(server)[1:] == [(f'"{NAME}" "{ENGLISH}"', "1")]


def test_a_suggestion_is_looked_for_and_keeps_its_method_until_found(server):
    server.answer = lambda seen: llm_reply(ENGLISH) if seen.body else searxng_reply()
    document = Listed(Stage.DOCUMENT, Hit(f"机密：{NAME}"))
    outcome = look_up(connect("searxng", Network(cache=False)), connect("llm"), document=document)
    assert summary(outcome) == [(ENGLISH, 0.5, "suggested"), ("Composed", 0.2, "composed")]
    assert outcome.answers[0].evidence == []
    assert queries(server)[0] == (f'"{NAME}" "{ENGLISH}"', "1")
    assert "机密" not in str(server.requests)
    server.serve("searxng")
    assert summary(look_up(connect("searxng"), connect("llm")))[0] == (ENGLISH, 0.95, "pages")


def test_a_cut_name_is_completed_from_another_snippet(server):
    cut, whole = f"{NAME}（Qinglan Ocean Uni ...", f"欢迎来到{ENGLISH}的主页"
    server.answer = lambda seen: searxng_reply(cut, whole)
    best = look_up(connect("searxng")).answers[0]
    assert (best.translation, best.confidence) == (ENGLISH, 0.95)
    assert [item["snippet"] for item in best.evidence] == [cut, whole]


@pytest.mark.parametrize("others", [(), ("Qinglan Ocean Park", "Qinglan Ocean Shipping")])
def test_otherwise_a_cut_name_is_doubted_and_never_completed(server, others):
    server.answer = lambda seen: searxng_reply(f"{NAME}（Qinglan Ocean…", *others)
    assert summary(look_up(connect("searxng")))[0] == ("Qinglan Ocean", 0.5, "pages")


def test_a_name_that_ends_in_its_legal_form_is_whole(server):
    server.answer = lambda seen: searxng_reply(f"{NAME}（Qinglan Ocean Co., Ltd. …")
    assert summary(look_up(connect("searxng")))[0] == ("Qinglan Ocean Co., Ltd.", 0.95, "pages")


def test_a_few_requests_are_in_flight_at_once(server):
    server.serve("searxng")
    engine = connect("searxng")
    engine.search(Query(NAME))
    together = threading.Barrier(IN_FLIGHT, timeout=10)

    def answer(seen):
        together.wait()
        return searxng_reply(f"{seen.params['q'].split()[0][1:-1]}（Number {seen.params['q'][3]}）")

    server.answer = answer
    outcomes = Lookup(Brackets(), [engine], Network()).run([parsed(f"大学{number}") for number in range(6)])
    assert [outcome.answers[0].translation for outcome in outcomes] == [f"Number {number}" for number in range(6)]


def test_a_bad_key_is_sent_once_and_explained_once_but_every_name_is_warned(server, caplog):
    server.answer = lambda seen: Reply({"message": "Unauthorized."}, 403)
    run = Network()
    outcomes = Lookup(Brackets(), [connect("serper", run)], run).run([parsed(f"大学{number}") for number in range(9)])
    assert [outcome.warnings for outcome in outcomes] == [["serper: the key was refused (HTTP 403)"]] * 9
    assert caplog.messages == ["serper: the key was refused (HTTP 403). Set SERPER_API_KEY to a valid key."]
    assert run.take_usage().summary() == ["serper: 1 request sent, failed for 9 names (the key was refused (HTTP 403))"]


def test_english_that_runs_into_an_ellipsis_is_asked_for(server):
    server.script = [searxng_reply(f"{NAME}，英文名称：Qinglan Ocean Uni…"), searxng_reply(TEXT)]
    assert look_up(connect("searxng")).answers[0].translation == ENGLISH
    assert queries(server)[1:] == [(f'"{NAME}" "Qinglan Ocean"', "1")]


def test_the_words_of_a_guess_are_the_last_resort(server):
    server.answer = lambda seen: searxng_reply(f"{NAME}很大。")
    look_up(connect("searxng"))
    assert [query for query, _ in queries(server)] == [f'"{NAME}" ocean', f'"{NAME}"', f'"{NAME}" composed']


def test_a_name_with_corrected_words_or_clues_is_looked_up_anew():
    index = Listed(Stage.INDEX)
    names = Lookup(Brackets(), [index], Network())
    for _ in range(2):
        names.run([parsed(NAME), Name(NAME, NAME, words=[Word(NAME, 0, 6, "NC")]), Name(NAME, NAME, clues=("sea",))])
    assert len(index.asked) == 3

import csv
import io
import json
import pickle
import shutil
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

from spacy_orgtrans import OrgtransError, Translator
from spacy_orgtrans.cli.main import app
from spacy_orgtrans.files.tables import write_rows
from spacy_orgtrans.sources.base import Query
from spacy_orgtrans.sources.glossary.source import open_glossaries

NAME, ENGLISH = "青岚科技有限公司", "Bluehaze Technology Co., Ltd."
FIXTURE = Path(__file__).parents[1] / "fixtures" / "glossary-1.sqlite"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(*arguments):
    return CliRunner().invoke(app, ["glossary", "import", *arguments, "-o", "store"], catch_exceptions=False)


def listed(path, name=NAME, pair="zh-en"):
    return [hit.translation for source in open_glossaries(path, pair) for hit in source.search(Query(name))]


@pytest.mark.parametrize(
    "text",
    [
        f'name,translation\n{NAME},"{ENGLISH}"\n',
        f'{NAME},"{ENGLISH}"\n',
        f"{NAME},{ENGLISH}\n",
        f"name,translation\n{NAME},{ENGLISH}\n星湾银行,Starbay Bank\n",
        f"中文名称,英文名称,备注\n{NAME},{ENGLISH},已核对\n",
        f"English;Chinese\n{ENGLISH};{NAME}\n",
        f"我的词表\n\n编号\t公司\t英文名\t英文地址\n1\t 青嵐科技有限公司\u200b\t{ENGLISH} \t1 Spruce Road\n",
        f"A-17\t{NAME}\t{ENGLISH}\nB-18\t星湾银行\t\n",
    ],
)
def test_glossaries_as_people_write_them(text):
    Path("names.csv").write_bytes(text.encode("gb18030"))
    assert load("names.csv").exit_code == 0
    assert listed("names.csv") == listed("store") == [ENGLISH]


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx"])
def test_what_we_write_reads_back_exactly(format):
    pairs = [(NAME, "=Equal, Inc."), ("青嵐科技有限公司", "'=Quoted"), ("+星湾", "@Home"), ("Acme", '\'s Bay "Co"')]
    write_rows([("name", "translation"), *pairs], path := Path(f"names.{format}"), format)
    assert [listed(path, name)[0] for name, _ in pairs] == [translation for _, translation in pairs]


def test_several_translations_are_all_candidates_and_the_first_wins():
    Path("names.csv").write_text(f"{NAME},Bluehaze\n{NAME},Qinglan Tech\n{NAME},Bluehaze\n", "utf-8")
    record = Translator(glossary="names.csv", min_confidence=0.9).translate(NAME)
    assert (record["translation"], record["method"]) == ("Bluehaze", "glossary")
    assert [candidate["translation"] for candidate in record["candidates"]] == ["Bluehaze", "Qinglan Tech"]


def test_a_store_is_extended_and_a_file_replaces_its_earlier_self():
    for file, english in (("a.csv", "First"), ("b.csv", "Second"), ("a.csv", "Third")):
        Path(file).write_text(f"{NAME},{english}\n", "utf-8")
        load(file)
    assert listed("store") == ["Third", "Second"]


def test_a_store_keeps_pairs_apart():
    Path("korean.csv").write_text(f"{NAME},청람과기\n", "utf-8")
    load("korean.csv", "--pair", "zh-ko")
    assert Translator(pair="zh-ko", glossary="store").translate(NAME)["translation"] == "청람과기"
    with pytest.raises(OrgtransError, match="no list for zh-en"):
        listed("store")


def test_a_bad_row_is_reported_and_the_rest_are_loaded():
    Path("names.csv").write_text(f"name,translation\n星湾银行,Starbay,Bank\n{NAME},Bluehaze\n东屿,Isle\n", "utf-8")
    result = load("names.csv")
    assert (result.exit_code, listed("store"), listed("store", "星湾银行")) == (3, ["Bluehaze"], [])
    assert "row 2 was skipped" in result.stderr


def test_a_failed_import_changes_nothing():
    shutil.copy(FIXTURE, "store")
    Path("good.csv").write_text(f"{NAME},Other\n", "utf-8")
    Path("bad.csv").write_text(f"{NAME}\n", "utf-8")
    with pytest.raises(OrgtransError, match="needs two"):
        load("good.csv", "bad.csv")
    assert Path("store").read_bytes() == FIXTURE.read_bytes()
    Path("store").write_text("my notes")
    with pytest.raises(OrgtransError, match="not a glossary store"):
        load("good.csv")


def test_unclear_columns_are_asked_about():
    Path("names.csv").write_text(f"公司,now,before\n{NAME},Bluehaze Tech,Qinglan Tech\n", "utf-8")
    with pytest.raises(OrgtransError, match="column labels name and translation"):
        listed("names.csv")
    load("names.csv", "--translation-column", "now")
    assert listed("store") == ["Bluehaze Tech"]


def test_a_store_of_format_1_opens_in_any_thread_or_process():
    [source] = pickle.loads(pickle.dumps(open_glossaries(FIXTURE)))
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(source.search, Query("青嵐科技 有限公司")).result()[0].translation == ENGLISH


def test_a_store_outlives_a_change_of_folding(monkeypatch):
    monkeypatch.setattr("spacy_orgtrans.sources.glossary.store.fold_key", lambda text: text.replace("岚", "蓝"))
    assert listed(FIXTURE) == [ENGLISH]


def test_a_newer_or_damaged_store_is_refused():
    shutil.copy(FIXTURE, "store")
    with closing(sqlite3.connect("store")) as connection:
        connection.execute("PRAGMA user_version = 2")
    with pytest.raises(OrgtransError, match=r"format 2.*Upgrade"):
        listed("store")
    Path("store").write_bytes(FIXTURE.read_bytes()[:5000])
    with pytest.raises(OrgtransError, match="Import its lists anew"):
        listed("store")


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(label for row in rows for label in row)), quoting=csv.QUOTE_ALL)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


ROR = {"id": "https://ror.org/000000000", "status": "active"}
ROR_NAMES = [
    {"value": "Isle University", "lang": "en", "types": ["ror_display", "label"]},
    {"value": "东屿大学", "lang": "zh", "types": ["label"]},
    {"value": "东屿学院", "lang": "zh", "types": ["alias"]},
    {"value": "IU", "lang": None, "types": ["acronym"]},
]
ROR_FIRST_SCHEMA = {"name": "Isle University", "labels": [{"label": "东屿大学", "iso639": "zh"}], "acronyms": ["IU"]}
ROR_ROW = {
    "names.types.acronym": "no_lang_code: IU",
    "names.types.alias": "zh: 东屿学院",
    "names.types.label": "en: Isle University; zh: 东屿大学",
    "names.types.ror_display": "Isle University",
}


@pytest.mark.parametrize(
    ("member", "text"),
    [
        ("ror.json", json.dumps([{**ROR, "names": ROR_NAMES}], indent=2)),
        ("ror.json", json.dumps([{**ROR, **ROR_FIRST_SCHEMA, "aliases": ["东屿学院"]}])),
        ("ror.csv", as_csv([{**ROR, **ROR_ROW}])),
    ],
)
def test_ror_dumps_answer_as_a_register(member, text):
    with zipfile.ZipFile("dump.zip", "w") as archive:
        archive.writestr(member, text)
    load("dump.zip")
    record = Translator(glossary="store").translate("東嶼大學")
    assert (record["translation"], record["acronym"], record["method"]) == ("Isle University", "IU", "registry")
    assert record["evidence"][0]["url"] == ROR["id"]
    assert listed("store", "东屿学院") == []
    with pytest.raises(OrgtransError, match="glossary import"):
        listed("dump.zip")


OTHER, TRANSLITERATED = "OtherEntityName", "TransliteratedOtherEntityName"
ENTITIES = [
    ("L0", NAME, "INACTIVE", [(OTHER, "ALTERNATIVE_LANGUAGE_LEGAL_NAME", "Wound Up Ltd.")]),
    (
        "L1",
        NAME,
        "ACTIVE",
        [(OTHER, "PREVIOUS_LEGAL_NAME", "旧岚公司"), (OTHER, "ALTERNATIVE_LANGUAGE_LEGAL_NAME", ENGLISH)],
    ),
    ("L2", "星湾银行", "ACTIVE", [(OTHER, "PREVIOUS_LEGAL_NAME", "Old Bay Bank")]),
    ("L3", "禾木公司", "ACTIVE", [(TRANSLITERATED, "AUTO_ASCII_TRANSLITERATED_LEGAL_NAME", "He Mu")]),
]


def gleif_csv():
    rows = []
    for lei, name, status, others in ENTITIES:
        rows.append({"LEI": lei, "Entity.LegalName": name, "Entity.EntityStatus": status})
        for number, (group, kind, text) in enumerate(others, 1):
            rows[-1] |= {f"Entity.{group}s.{group}.{number}": text, f"Entity.{group}s.{group}.{number}.type": kind}
    return as_csv(rows)


def gleif_json():
    records = []
    for lei, name, status, others in ENTITIES:
        entity = {"LegalName": {"$": name}, "EntityStatus": {"$": status}}
        for group, kind, text in others:
            entity.setdefault(f"{group}s", {group: []})[group].append({"@type": kind, "$": text})
        records.append({"LEI": {"$": lei}, "Entity": entity})
    return json.dumps({"records": records})


def gleif_xml():
    records = "".join(
        f"<LEIRecord><LEI>{lei}</LEI><Entity><LegalName>{name}</LegalName>"
        + "".join(f'<{group}s><{group} type="{kind}">{text}</{group}></{group}s>' for group, kind, text in others)
        + f"<EntityStatus>{status}</EntityStatus></Entity></LEIRecord>"
        for lei, name, status, others in ENTITIES
    )
    return f'<?xml version="1.0"?><LEIData xmlns="urn:lei"><LEIRecords>{records}</LEIRecords></LEIData>'


@pytest.mark.parametrize("dump", [gleif_csv, gleif_json, gleif_xml])
def test_gleif_dumps_give_no_former_or_automatic_names(dump):
    Path("dump").write_text(dump(), "utf-8")
    load("dump")
    assert [listed("store", name) for name in (NAME, "旧岚公司", "星湾银行", "禾木公司")] == [[ENGLISH], [], [], []]


def test_a_newer_dump_replaces_the_older_and_the_users_list_wins():
    Path("march").write_text(gleif_csv(), "utf-8")
    Path("april").write_text(gleif_csv().replace(ENGLISH, "Renamed Ltd."), "utf-8")
    Path("own.csv").write_text(f"{NAME},Ours\n", "utf-8")
    for file in ("march", "own.csv", "april"):
        load(file)
    assert listed("store") == ["Renamed Ltd.", "Ours"]
    assert Translator(glossary="store").translate(NAME)["translation"] == "Ours"


@pytest.mark.parametrize("dump", [gleif_json, gleif_xml])
def test_a_cut_dump_is_refused(dump):
    Path("dump").write_text(dump()[:-60], "utf-8")
    with pytest.raises(OrgtransError, match="cut off"):
        load("dump")
    assert not Path("store").exists()

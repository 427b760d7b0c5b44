"""What programs may rely on. Add to these lists with care, and never take from them."""

import inspect
from importlib.metadata import distribution

import pytest
import spacy
import typer
from spacy.tokens import Span

import spacy_orgtrans
import spacy_orgtrans.ray
from spacy_orgtrans import Translator
from spacy_orgtrans.cli.main import app

LOOK_UP = (
    "--index --glossary --source --pair --model --min-confidence --n-best --ranking --offline --max-queries --dry-run"
)
BULK = "--output -o --format --encoding --workers --engine --address"
COMMANDS = {
    "translate": f"{LOOK_UP} {BULK} --column --sheet --input-format",
    "annotate": f"{LOOK_UP} {BULK} --text-field",
    "index": "--encoding --text-field",
    "explain": LOOK_UP,
    "match": "--output -o --format --column --translation-column --sheet --encoding --model",
    "mine": "--output -o --format --min-confidence --model --workers",
    "check": "--source --name",
    "glossary import": "--output -o --pair --column --translation-column --sheet --encoding",
}
SETTINGS = "pair model index glossary sources min_confidence n_best ranking offline max_queries cache"
FACTORIES = {
    "org_finder": "label model scorer",
    "org_chunker": "labels model scorer",
    "org_segmenter": "labels model segmenter",
    "clue_selector": "labels model",
    "web_aligner": f"{SETTINGS} labels scorer",
}
SOURCES = "searxng brave serper bocha ddgs wikidata wikipedia gleif ror elasticsearch llm"


def parameters(function):
    return " ".join(name for name in inspect.signature(function).parameters if name != "self")


def commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} ")
        else:
            yield prefix + name, {flag for option in command.params for flag in option.opts if flag.startswith("-")}


def test_python_names():
    assert spacy_orgtrans.__all__ == ["OrgtransError", "Translator"]
    assert issubclass(spacy_orgtrans.OrgtransError, ValueError)
    assert set(parameters(Translator).split()) == {*SETTINGS.split(), "dry_run"}
    methods = {name: parameters(member) for name, member in vars(Translator).items() if not name.startswith("_")}
    assert methods == {"translate": "name document", "translate_many": "names document", "match": "zh en"}
    on_ray = {name: parameters(getattr(spacy_orgtrans.ray, name)) for name in spacy_orgtrans.ray.__all__}
    batch = "translator column output"
    assert on_ray == {"AnnotateBatch": batch, "TranslateBatch": batch, "share": "translator"}


def test_output_fields():
    translator = Translator()
    record = translator.translate("星湾商业银行", document="星湾商业银行（Starbay Commercial Bank）")
    fields = "name translation acronym confidence method candidates chunks words evidence warnings version"
    assert " ".join(record) == fields
    assert " ".join(record["candidates"][0]) == "translation confidence method"
    assert " ".join(record["chunks"][0]) == "text start end label"
    assert set(record["evidence"][0]) == {"source", "url", "snippet"}
    match = translator.match("青岚科技有限公司", "Qinglan Technology")
    assert " ".join(match) == "zh en score links"
    assert " ".join(match["links"][0]) == "zh en zh_start zh_end en_start en_end score"


def test_commands_and_options():
    expected = {name: set(flags.split()) for name, flags in COMMANDS.items()}
    assert dict(commands(typer.main.get_command(app))) == expected


@pytest.mark.parametrize("factory", FACTORIES)
def test_factory_settings(factory):
    assert set(spacy.blank("zh").get_factory_meta(factory).default_config) == set(FACTORIES[factory].split())


def test_attributes_and_registered_functions():
    spacy.blank("zh")
    attributes = "english org_translation org_translations org_chunks org_chunk_offsets org_words org_query"
    assert all(map(Span.has_extension, attributes.split()))
    registered = {f"orgtrans.{name}.v1" for name in [*SOURCES.split(), "chunk_scorer", "translation_scorer"]}
    assert {point.name for point in distribution("spacy_orgtrans").entry_points} == {
        "orgtrans",
        *FACTORIES,
        *registered,
    }

"""Training the chunker on derived labels, plus small firms and branches put together from labelled parts."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..records import Chunk
from ..structure.chunker import CRF_FILE, WORDS_FILE, Listed, chunk_features, tags_of
from ..structure.crf import train_crf
from ..structure.ngrams import Batch, Gazetteer
from ..structure.vocabulary import keywords, split_place, terms
from .names.corpus import Example, read_corpus, read_trades
from .names.labeller import is_company
from .names.references import Rank, References

# Hong Kong's lists are far larger than their share of real input.
MOST_OF_A_LIST = 4000
MADE_UP_SHARE = 0.25

_FLAG_OF_RANK = {Rank.MAJOR: Listed.MAJOR_PLACE, Rank.COUNTY: Listed.COUNTY, Rank.FOREIGN: Listed.FOREIGN_PLACE}
_FIRM_ENDINGS = {"有限公司": 50, "公司": 14, "有限责任公司": 6, "股份有限公司": 4, "集团 有限公司": 4, "厂": 4, "店": 4}
_FIRM_ENDINGS |= {
    "商行": 3,
    "经营部": 2,
    "中心": 2,
    "行": 1,
    "服务部": 1,
    "工作室": 1,
    "合作社": 1,
    "合伙企业": 1,
    "门市部": 1,
    "坊": 1,
    "馆": 1,
}

Parts = list[tuple[str, str]]


def train(data: Path, model: Path, work: Path) -> None:
    rng = random.Random(0)
    references, corpus = References(data), list(read_corpus(work))
    trades = read_trades(work)
    words = _gazetteer(references, trades)
    rng.shuffle(corpus)
    register = [e for e in corpus if e.pair.from_register]
    societies = [e for e in corpus if e.pair.kind == "association"]
    others = [e for e in corpus if not e.pair.from_register and e.pair.kind != "association"]
    labelled = {e.key: e.chunks for e in register[:MOST_OF_A_LIST] + societies[:MOST_OF_A_LIST] + others}
    labelled |= map(_joined, _FirmMaker(corpus, references, trades, rng).firms(int(MADE_UP_SHARE * len(labelled))))

    batch = Batch(list(labelled))
    tags = (tags_of(len(key), chunks) for key, chunks in labelled.items())
    train_crf(chunk_features(batch, words), batch.lengths, tags, model / CRF_FILE, c1=0.8, c2=1.0, max_iterations=110)
    words.save(model / WORDS_FILE)


def _gazetteer(references: References, trades: set[str]) -> Gazetteer:
    flags: dict[str, int] = defaultdict(int)
    for listed, flag in (
        ((word for word in references.senses if len(word) > 1), Listed.WORD),
        (keywords(), Listed.KEYWORD),
        (trades, Listed.TRADE),
        ("省市区县州镇乡村街", Listed.PLACE_SUFFIX),
        ([*references.proper_senses, *references.titles.keys() - references.senses.keys()], Listed.PROPER),
    ):
        for word in listed:
            flags[word] |= flag
    for place, rank in references.place_ranks.items():
        if rank != Rank.TOWN:
            flags[place] |= _FLAG_OF_RANK[rank]
        if rank == Rank.COUNTY and not split_place(place)[1]:
            for suffix in "市区县":
                flags[place + suffix] |= Listed.COUNTY
        elif rank == Rank.TOWN and split_place(place)[1]:
            flags[place] |= Listed.COUNTY
    return Gazetteer.build(flags)


class _FirmMaker:
    """The lists hold few shops, district firms or branches, though most real names are of those kinds."""

    def __init__(self, corpus: Sequence[Example], references: References, trades: set[str], rng: random.Random) -> None:
        self._rng = rng
        companies = [e for e in corpus if is_company(e.pair) and e.key.endswith("限公司")]
        self._brands = [
            e.key[start:end] for e in companies for start, end, label in e.chunks if label == "NC" and end - start <= 4
        ]
        self._trades = [e.key[start:end] for e in companies for start, end, label in e.chunks if label == "MC"]
        self._trades = (
            sorted(set(self._trades)) + [word for word, term in terms().items() if term.kind == "modifier"] * 4
        )
        modifiers = Counter(e.key[start:end] for e in corpus for start, end, label in e.words if label == "MC")
        self._nouns = sorted(
            word for word in modifiers if len(word) > 1 and word in references.senses and word not in terms()
        )
        self._word_brands = [word for word in self._nouns if word not in trades]
        self._goods = sorted(trades & references.senses.keys())
        ranks = references.place_ranks
        self._cities = [place for place, rank in ranks.items() if rank == Rank.MAJOR and place[-1] in "市省"]
        self._counties = [
            place
            for place, rank in ranks.items()
            if rank == Rank.COUNTY and references.on_mainland(place) and not split_place(place)[1]
        ]
        self._towns = [
            split_place(place)[0] for place, rank in ranks.items() if rank == Rank.TOWN and place[-1] == "镇"
        ]

    def firms(self, count: int) -> Iterator[Parts]:
        if all((self._brands, self._word_brands, self._goods, self._cities, self._counties, self._towns)):
            yield from (self._firm() for _ in range(count))

    def _firm(self) -> Parts:
        rng = self._rng
        ending = rng.choices(list(_FIRM_ENDINGS), list(_FIRM_ENDINGS.values()))[0]
        parts = [(place, "LC") for place in self._address(is_shop="公司" not in ending)]
        has_address = bool(parts)
        if not has_address or rng.random() > (0.4 if ending == "公司" else 0.04):
            is_word = ("限" in ending and rng.random() < 0.12) or (not has_address and rng.random() < 0.3)
            parts.append((rng.choice(self._word_brands if is_word else self._brands), "NC"))
        noun = (
            rng.choice(rng.choice([self._nouns, self._goods]))
            if rng.random() < (0.07 if parts[-1][1] == "NC" else 0.6)
            else ""
        )
        parts.append((noun + rng.choice(self._trades), "MC"))
        if not has_address and rng.random() < 0.7:
            city = (self._city(), "LC")
            parts += [("(", ""), city, (")", "")] if rng.random() < 0.7 else [city]
        parts += [(word, "KC") for word in ending.split()]
        if ending.endswith("公司") and rng.random() < 0.1:
            parts += [(self._city(), "LC"), (rng.choice(["分公司", "分行", "支行", "办事处"]), "KC")]
        return parts

    def _city(self) -> str:
        return split_place(self._rng.choice(self._cities))[0]

    def _address(self, is_shop: bool) -> list[str]:
        rng = self._rng
        city = rng.choice(self._cities) if rng.random() < 0.4 else self._city()
        county = rng.choice(self._counties)
        has_town = is_shop and rng.random() < 0.4
        # Most towns are on no list, so some are made up too.
        town = (
            [rng.choice(rng.choice([self._towns, self._brands])) + rng.choice(["镇", "镇", "镇", "街道", "街", "乡"])]
            if has_town
            else []
        )
        forms = [
            [city],
            [self._city(), rng.choice([self._city(), self._city(), county])],
            [city, county + rng.choice("区区县"), *town],
            [county + rng.choice(["县", "县", "市", ""]), *town],
            [],
        ]
        return rng.choices(forms, [20, 2, 40, 36, 2] if is_shop else [62, 10, 7, 10, 11])[0]


def _joined(parts: Parts) -> tuple[str, list[Chunk]]:
    key, chunks = "", []
    for text, label in parts:
        if label:
            chunks.append(Chunk(len(key), len(key) + len(text), label))
        key += text
    return key, chunks

"""Chunk labels and words for an aligned name, from its links, the places, its ticker name and our word lists."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ...records import Chunk
from ...structure.matching import fewest_words
from ...structure.vocabulary import SPLIT_KEYWORDS, keywords, split_place, terms
from ...text.fold import fold_key, has_han
from .aligner import PUNCTUATION, Link, legal_start, sound_end
from .pairs import Pair, plain
from .references import Rank, References

LONGEST_PLACE = 12
CONJUNCTIONS = frozenset("与及和暨的")
# One-character keywords that also end a parent's name in the middle of a longer one.
PARENT_ENDINGS = frozenset("部局厅署院所会")
# 锂业 is an industry; 兴业 and 伟业 are good wishes in a brand.
_INDUSTRY = re.compile("[^兴伟宏创基盛大建鸿恒弘家立振敬永广昌成同丰华达开乐]业")
_TICKER_NOISE = re.compile(r"^\*?s?\*?st|(股份|集团|控股|[ab]|-ky)$")


def trade_words(companies: Iterable[tuple[str, Sequence[Link]]], references: References) -> set[str]:
    """Words that say what a company does: they follow the brand far more often than they are one."""
    first, later = Counter[str](), Counter[str]()
    for key, links in companies:
        start = max((n for n in range(2, 7) if references.place_ranks.get(key[:n], 0) >= Rank.MAJOR), default=0)
        for link in links:
            word = key[link.start : link.end]
            if link.start == start:
                first[word] += 1
            elif link.start >= start + 2 and link.how == "known":
                later[word] += 1
    learned = {word for word, count in later.items() if len(word) > 1 and count >= 2 and count > 1.5 * first[word]}
    learned -= {word for word in learned if word in references.place_ranks and not references.is_common(word)}
    return (learned - keywords().keys()) | {word for word, term in terms().items() if term.kind == "modifier"}


def is_company(pair: Pair) -> bool:
    if pair.kind in ("company", "brand"):
        return not pair.chinese.endswith(("院", "校", "大学", "研究所"))
    return not pair.kind and pair.chinese.endswith("公司")


class Labeller:
    """Labels one name. `chunks` is None where the evidence doesn't settle them."""

    def __init__(
        self, pair: Pair, tokens: Sequence[str], links: Sequence[Link], references: References, trades: set[str]
    ) -> None:
        self.pair, self.tokens, self.links, self.references, self.trades = pair, tokens, links, references, trades
        self.key = key = fold_key(pair.chinese)
        self.letters = "".join(map(plain, tokens))
        self.sounded = [False] * len(key)
        self.meant: dict[tuple[int, int], Link] = {}
        for link in links:
            if self._is_sound(link):
                self.sounded[link.start : link.end] = [True] * (link.end - link.start)
            elif all(
                plain(token) in references.common_english or token.lower().rstrip("s'") in references.common_english
                for token in tokens[link.first : link.last]
            ):
                self.meant[link.start, link.end] = link

    def chunks(self) -> list[Chunk] | None:
        fixed = self._keywords()
        fixed = sorted(fixed + self._places(fixed))
        chunks, seen_stretch = [], False
        for start, end in self._gaps(fixed):
            if not is_company(self.pair):
                found = self._label_by_links(start, end)
            elif (found := self._label_company(start, end, not seen_stretch)) == []:
                return None
            chunks += found
            seen_stretch = True
        return sorted(fixed + chunks)

    def words(self, chunks: Sequence[Chunk]) -> list[Chunk]:
        """Modifier chunks cut at their links, then by the dictionary; other chunks are one word."""
        words = []
        edges = {edge for span in self.meant for edge in span}
        for chunk in chunks:
            if self.key[chunk.start : chunk.end] in SPLIT_KEYWORDS:
                words += [Chunk(chunk.start, chunk.end - 1, "MC"), Chunk(chunk.end - 1, chunk.end, "KC")]
                continue
            if chunk.label != "MC":
                words.append(chunk)
                continue
            at = chunk.start
            for word in fewest_words(self.key[chunk.start : chunk.end], self._is_short_word):
                cuts = [edge for edge in range(at + 2, at + len(word) - 1) if edge in edges]
                bounds = [at, *cuts[:1], at + len(word)]
                words += [Chunk(start, end, "MC") for start, end in pairwise(bounds)]
                at += len(word)
        return words

    def _is_short_word(self, word: str) -> bool:
        linked = any(self.key[start:end] == word for start, end in self.meant)
        return word in terms() or (len(word) <= 3 and (linked or word in self.trades or word in self.references.senses))

    def _is_sound(self, link: Link) -> bool:
        letters = "".join(map(plain, self.tokens[link.first : link.last]))
        return link.how == "sound" or sound_end(self.key, link.start, letters) == link.end

    def _keywords(self) -> list[Chunk]:
        key, chunks, at = self.key, [], 0
        legal = legal_start(key)
        for word in fewest_words(key[:legal], lambda word: word in terms() or self._is_short_word(word)):
            end = at + len(word)
            last = end == legal or key[end] in "()"
            if word not in keywords() and last and word[-1] in PARENT_ENDINGS | {"党", "队", "厂", "馆", "站"}:
                word, at = word[-1], end - 1
            kind = keywords().get(word)
            if is_company(self.pair) and not last and kind in ("school", "body") and end + 2 <= legal:
                kind = None
            if kind and not self.sounded[at] and (last or len(word) > 1 or self._ends_parent(at)):
                if word != "中心" or last:
                    chunks.append(Chunk(at, end, "KC"))
            elif (
                len(word) > 2
                and not last
                and word[-1] in "部局厅"
                and not is_company(self.pair)
                and word not in terms()
            ):
                chunks.append(Chunk(end - 1, end, "KC"))
            at = end
        return [*chunks, Chunk(legal, len(key), "KC")] if legal < len(key) else chunks

    def _ends_parent(self, at: int) -> bool:
        if self.key[at] == "会" and not any(end == at + 1 for _, end in self.meant):
            return False
        return self.key[at] in PARENT_ENDINGS and at >= 2 and not is_company(self.pair) and len(self.key) - at > 3

    def _places(self, taken: Sequence[Chunk]) -> list[Chunk]:
        places: list[Chunk] = []
        for start, stop in self._gaps(taken):
            at, chained = start, True
            while at < stop:
                ends = range(min(stop, at + LONGEST_PLACE), at + 1, -1)
                end = next((end for end in ends if self._is_place(at, end, chained, places)), None)
                if end:
                    places.append(Chunk(at, end, "LC"))
                at, chained = end or at + 1, bool(end)
        return places

    def _is_place(self, start: int, end: int, chained: bool, before: Sequence[Chunk]) -> bool:
        text = self.key[start:end]
        own_name, suffix = split_place(text)
        rank = self.references.place_ranks.get(text) or self.references.place_ranks.get(own_name)
        if suffix and self.key[end : end + 1] == "立":
            return False
        if not rank:
            return chained and suffix in ("市", "县", "区") and len(text) <= 4 and all(self.sounded[start : end - 1])
        if start == 0 and text == "中国":
            return True
        if any(link.start < end < link.end - (self.key[link.end - 1] in "市省县区州") for link in self.links):
            return False
        if self.key[start - 1 : start] == "(" and self.key[end : end + 1] == ")":
            return True
        spellings = self.references.places.get(text, Counter()) + self.references.places.get(own_name, Counter())
        written = any(plain(english)[:7] in self.letters for english in spellings)
        if rank == Rank.MAJOR:
            if is_company(self.pair) and chained and before and text[-1] in "北南" and text in terms():
                return False
            follows_place = bool(before) and before[-1].end == start and not self.references.is_common(text)
            return (chained and (start == 0 or written or bool(suffix) or follows_place)) or (
                written and not self._sounds_on(start)
            )
        if not chained:
            return written and rank == Rank.FOREIGN and len(text) > 2
        if suffix:
            return rank != Rank.TOWN or written
        if is_company(self.pair) and not (rank == Rank.FOREIGN and self.key[end:] in ("银行", "航空", "航空公司")):
            return (
                start == 0
                and rank == Rank.COUNTY
                and written
                and not self.pair.from_register
                and self._brand_follows(end)
            )
        # After a city, a county's bare name is more often a namesake brand.
        return written and (
            rank == Rank.FOREIGN
            or (rank == Rank.COUNTY and not self.references.is_common(text))
            or (not before and rank == Rank.COUNTY)
        )

    def _sounds_on(self, start: int) -> bool:
        return any(link.start < start < link.end for link in self.links)

    def _brand_follows(self, at: int) -> bool:
        following = self.key[at : legal_start(self.key)]
        ticker = self._ticker()
        is_brand = len(following) > 2 and following[:2] not in self.trades and following[:2] not in terms()
        return (is_brand and not ticker.startswith(self.key[:at])) or "银行" in following

    def _ticker(self) -> str:
        return _TICKER_NOISE.sub("", fold_key(self.pair.short))

    def _gaps(self, taken: Sequence[Chunk]) -> list[tuple[int, int]]:
        marks = ["-" if char in "()" else "x" for char in self.key]
        for start, end, _ in taken:
            marks[start:end] = "-" * (end - start)
        return [gap.span() for gap in re.finditer("x+", "".join(marks))]

    def _label_company(self, start: int, end: int, is_first: bool) -> list[Chunk]:
        """A brand, then modifiers: the brand is as short as the words after it allow."""
        sounded = max((i + 1 for i in range(start, end) if self.sounded[i]), default=start)
        has_place = start > 0 and self.key[start - 1] != ")"
        is_plain_noun = has_place and (start, end) in self.meant and self._is_noun(start, end)
        if sounded == start and (is_plain_noun or self._is_modifier(start, end, strict=is_first)):
            return [Chunk(start, end, "MC")]
        cuts = range(max(sounded, start + 2), end)
        cut = next((cut for cut in cuts if self._is_modifier(cut, end, strict=False)), end)
        if cut - start > 4 and self.pair.chinese.endswith("限公司"):
            hinted = next((start + n for n in (4, 3, 2) if self._ticker().startswith(self.key[start : start + n])), cut)
            cut = sounded if sounded - start >= 2 else hinted
            if cut - start > 6:
                return []
        return [Chunk(start, cut, "NC")] + ([Chunk(cut, end, "MC")] if cut < end else [])

    def _is_noun(self, start: int, end: int) -> bool:
        """A long dictionary word after a place says what the company does; short ones are often brands."""
        return end - start > 2 and self.key[start:end] in self.references.senses

    def _is_modifier(self, start: int, end: int, strict: bool) -> bool:
        """Whether the stretch is made of trade words or, after a brand, of words translated by their meaning."""
        reachable = {start}
        for at in range(start, end):
            if at not in reachable:
                continue
            for stop in range(at + 1, end + 1):
                word, link = self.key[at:stop], self.meant.get((at, stop))
                lenient = not strict or at > start
                if (
                    word in self.trades
                    or (lenient and _INDUSTRY.fullmatch(word))
                    or (
                        lenient
                        and (word in CONJUNCTIONS or (link and self._names_a_trade(word, at > start, stop == end)))
                    )
                ):
                    reachable.add(stop)
        return end in reachable

    def _names_a_trade(self, word: str, follows_trade: bool, is_last: bool) -> bool:
        if len(word) == 1:
            return follows_trade or (is_last and not self.pair.from_register and word in "酒药茶纸铝铜钢盐港")
        return follows_trade or (
            not self.pair.from_register
            and (word in self.references.senses or word[-1] == "业" or is_last)
            and len(word) <= 4
            and word not in self.references.proper_senses
        )

    def _label_by_links(self, start: int, end: int) -> list[Chunk]:
        labels = ["NC"] * (end - start)
        at, listed = 0, set[int]()
        for word in fewest_words(
            self.key[start:end], lambda word: word in terms() or word in self.trades or word in self.references.senses
        ):
            if word in terms():
                listed.update(range(start + at, start + at + len(word)))
            linked_as_name = any(
                link.start < start + at + len(word)
                and start + at < link.end
                and (link.start, link.end) not in self.meant
                for link in self.links
            )
            is_surely_common = word in self.trades and word not in self.references.titles
            if word in terms() or is_surely_common or (len(word) > 1 and not linked_as_name):
                labels[at : at + len(word)] = ["MC"] * len(word)
            at += len(word)
        for (first, last), link in self.meant.items():
            word = self.key[first:last]
            if (link.how == "known" and (len(word) > 1 or not self._beside_name(first))) or self._has_common_word(word):
                for i in range(max(first, start), min(last, end)):
                    labels[i - start] = "MC"
        for i in range(start, end):
            if self.sounded[i] and has_han(self.key[i]) and i not in listed:
                labels[i - start] = "NC"
        # A lone character beside modifiers is a conjunction, an abbreviation or an ending, and seldom a name.
        text = re.sub("(?<=M)N(?!N)|(?<!N)N(?=M)", "M", "".join(label[0] for label in labels))
        text = re.sub("(?<=N)M(?=N)", "N", text)
        return [Chunk(start + run.start(), start + run.end(), f"{run[0][0]}C") for run in re.finditer("M+|N+", text)]

    def _beside_name(self, at: int) -> bool:
        return any(self.sounded[max(0, at - 1) : at + 2])

    def _has_common_word(self, text: str) -> bool:
        return any(len(word) > 1 and word not in PUNCTUATION for word in fewest_words(text, self.references.is_common))

"""Hangul syllables: taking them apart, and writing Mandarin in them."""

import re
from functools import cache

_FIRST = 0xAC00
_INITIALS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
_VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ"
_FINALS = " ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ"

# Korea's rules for loanwords from Chinese.
_PINYIN_INITIALS = dict(
    zip(
        ["zh", "ch", "sh", "b", "p", "m", "f", "d", "t", "n", "l", "g", "k", "h", "j", "q", "x", "r", "z", "c", "s"],
        "ㅈㅊㅅㅂㅍㅁㅍㄷㅌㄴㄹㄱㅋㅎㅈㅊㅅㄹㅉㅊㅆ",
        strict=True,
    )
)
_PINYIN_FINALS = dict(
    re.findall(
        r"(\w+):(\w+)",
        """a:아 o:오 e:어 i:이 u:우 v:위 ai:아이 ei:에이 ao:아오 ou:어우 an:안 en:언 ang:앙 eng:엉 er:얼 ong:웅
        ia:야 ie:예 iao:야오 iu:유 ian:옌 in:인 iang:양 ing:잉 iong:융 ua:와 uo:워 uai:와이 ui:우이 uan:완 un:운
        uang:왕 ve:웨 van:위안 vn:윈 yi:이 ya:야 yo:요 ye:예 yao:야오 you:유 yan:옌 yin:인 yang:양 ying:잉 yong:융
        wu:우 wa:와 wo:워 wai:와이 wei:웨이 wan:완 wen:원 wang:왕 weng:웡 yv:위 yve:웨 yvan:위안 yvn:윈""",
    )
)
_PINYIN = re.compile("(zh|ch|sh|[bpmfdtnlgkhjqxrzcs]?)(.*)")
_WITHOUT_GLIDE = dict(zip("ㅑㅖㅛㅠ", "ㅏㅔㅗㅜ", strict=True))

# Latin letters that keep only the contrasts on which Korean spellings of Japanese agree.
_ROUGH_INITIALS = dict(zip(_INITIALS, [*"kknttrmhhss", "", *"ssskthh"], strict=True))
_ROUGH_VOWELS = dict(zip(_VOWELS, "a e ya e o e yo e o wa we we yo u wo we wi yu u i i".split(), strict=True))  # noqa: SIM905
_ROUGH_ROMAJI = [
    ("sh|ch|ts|[jz]", "s"),
    ("g", "k"),
    ("d", "t"),
    ("[bpf]", "h"),
    ("sy", "s"),
    ("o[ou]", "o"),
    ("uu", "u"),
]


def is_syllable(char: str) -> bool:
    return "가" <= char <= "힣"


def split(syllable: str) -> tuple[str, str, str]:
    """Initial, vowel and final letter; the final is a space if there is none."""
    rest, final = divmod(ord(syllable) - _FIRST, len(_FINALS))
    initial, vowel = divmod(rest, len(_VOWELS))
    return _INITIALS[initial], _VOWELS[vowel], _FINALS[final]


def join(initial: str, vowel: str, final: str) -> str:
    return chr(_FIRST + (_INITIALS.index(initial) * len(_VOWELS) + _VOWELS.index(vowel)) * 28 + _FINALS.index(final))


def word_initial(syllable: str) -> str:
    """A Sino-Korean syllable as South Korea writes it at the start of a word: 리 as 이, 로 as 노."""
    initial, vowel, final = split(syllable)
    if initial in "ㄴㄹ":
        initial = "ㅇ" if vowel in "ㅑㅕㅖㅛㅠㅣ" else "ㄴ"
    return join(initial, vowel, final)


@cache
def from_pinyin(syllable: str) -> str:
    """A toneless pinyin syllable in Hangul, or "" if it is none."""
    initial, final = _PINYIN.findall(re.sub("(?<=[jqxy])u|ü|(?<=[nl])u(?=e)", "v", syllable.lower()))[0]
    hangul = "으" if final == "i" and initial[:1] in tuple("zcsr") else _PINYIN_FINALS.get(final, "")
    if not (initial and hangul):
        return hangul
    letter, (_, vowel, last) = _PINYIN_INITIALS[initial], split(hangul[0])
    return join(letter, _WITHOUT_GLIDE.get(vowel, vowel) if letter in "ㅈㅉㅊ" else vowel, last) + hangul[1:]


@cache
def rough_sound(char: str) -> str:
    """A syllable in the letters of `rough_romaji`."""
    if not is_syllable(char):
        return "?"
    initial, vowel, final = split(char)
    ending = {" ": "", "ㅅ": "", "ㄴ": "n"}.get(final, "?")
    return (_ROUGH_INITIALS[initial] + _ROUGH_VOWELS[vowel]).replace("sy", "s") + ending


def rough_romaji(reading: str) -> str:
    """A Japanese reading without voicing or vowel length."""
    for letters, rough in _ROUGH_ROMAJI:
        reading = re.sub(letters, rough, reading)
    return reading

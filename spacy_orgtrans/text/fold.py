"""Folding of width, script, brackets and case, so that spellings of one name compare equal."""

import re
import unicodedata
from functools import cache
from typing import Any

HAN = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
# White space and the invisible characters that spreadsheets and PDFs leave behind.
BLANK = r"\s\x00-\x1f\x7f\u00ad\u034f\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff"

_HAN = re.compile(f"[{HAN}]")
_ALL_HAN = re.compile(f"[{HAN}]+")
_BLANKS = re.compile(f"[{BLANK}]+")
_VISIBLE = re.compile(f"[^{BLANK}]")
_PUNCTUATION = {
    **dict.fromkeys("[〔【〖", "("),
    **dict.fromkeys("]〕】〗", ")"),
    **dict.fromkeys("‧・•∙", "·"),
    **dict.fromkeys("‐‑–—―−", "-"),
    **dict.fromkeys("‘’", "'"),
}
# Hong Kong, Japanese and Korean forms that OpenCC's traditional table leaves alone, each before its simplified form.
_VARIANT_PAIRS = (
    "敎教 淸清 靑青 眞真 鄕乡 硏研 槪概 旣既 卽即 倂并 尙尚 愼慎 鎭镇 飮饮 黃黄 戶户 吿告 峯峰 滙汇 裡里 衞卫 擧举 "
    "両两 乗乘 亀龟 亜亚 仏佛 仮假 価价 倹俭 児儿 処处 剣剑 剤剂 剰剩 労劳 効效 勅敕 勧劝 勲勋 単单 厳严 収收 唖哑 "
    "営营 噛啮 団团 囲围 図图 圏圈 圧压 塁垒 塩盐 増增 壊坏 壌壤 壱壹 売卖 変变 奨奖 嬢娘 実实 寛宽 対对 専专 尭尧 "
    "巌岩 巣巢 巻卷 帯带 帰归 庁厅 広广 廃废 弐贰 弾弹 従从 徳德 徴征 応应 恵惠 悩恼 悪恶 懐怀 戦战 戯戏 戻戾 払拂 "
    "抜拔 択择 拝拜 拠据 拡扩 挙举 挿插 捜搜 掲揭 掻搔 揺摇 摂摄 撃击 撹搅 斉齐 斎斋 晩晚 暁晓 暦历 曽曾 栄荣 桜樱 "
    "桟栈 検检 楽乐 様样 権权 歓欢 歩步 歯齿 歳岁 歴历 毎每 気气 沢泽 浄净 涙泪 渇渴 済济 渉涉 渋涩 渓溪 満满 滝泷 "
    "瀬濑 焼烧 犠牺 猟猎 獣兽 畳叠 痩瘦 発发 県县 砕碎 稲稻 穂穗 穏稳 穣穰 竜龙 粋粹 粛肃 経经 絵绘 継继 続续 総总 "
    "縁缘 縄绳 縦纵 繊纤 繍绣 聴听 脳脑 臓脏 艶艳 荘庄 蔵藏 薫薰 薬药 蛍萤 蝋蜡 覇霸 覚觉 覧览 観观 訳译 読读 譲让 "
    "賛赞 転转 軽轻 辺边 逓递 遅迟 郷乡 酔醉 醤酱 醸酿 釈释 鉄铁 鉱矿 銭钱 鋳铸 錬炼 関关 闘斗 陥陷 険险 隠隐 雑杂 "
    "霊灵 頴颖 頼赖 顕显 駅驿 駆驱 騒骚 験验 髄髓 髪发 鴎鸥 鶏鸡 鹸碱 麹曲 麺面 黒黑 黙默 齢龄 伝传 豊丰 浜滨 糸丝 "
    "竝并 敍叙 緖绪 飜翻 郞郎 餠饼 甁瓶 萠萌 襃褒 倣仿 値值 偸偷 兎兔 兪俞 劒剑 呑吞 呪咒 塡填 壻婿 妬妒 姙妊 孼孽 "
    "寃冤 幇帮 廐厩 廻回 悳德 慙惭 戱戏 揷插 摠总 昻昂 晳晰 朶朵 栢柏 毘毗 氷冰 汚污 澁涩 烱炯 玆兹 瑠琉 疎疏 穉稚 "
    "窓窗 簒篡 粧妆 脇胁 蘂蕊 鑛矿 隣邻 隷隶 靭韧 鬪斗 鬭斗 鼈鳖 姸妍 屛屏 峀岫 嶋岛 彛彝 曺曹 朞期 楡榆 皐皋 顚颠 "
    "髥髯 﨑崎 髙高 "
)
_VARIANTS = {pair[0]: pair[1] for pair in _VARIANT_PAIRS.split()}
# In names this is qian in both scripts, not the traditional form of 干.
_KEPT = "乾"


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("t2s")


def _fold_char(char: str) -> str:
    narrow = unicodedata.normalize("NFKC", char)
    if len(narrow) == 1:
        char = narrow
    if _HAN.match(char) and char not in _KEPT:
        simple = _converter().convert(_VARIANTS.get(char, char))
        # A few simplified forms exist only outside the basic plane, where nobody types them.
        return simple if len(simple) == 1 and simple <= "\uffff" else char
    lower = char.lower()
    return _PUNCTUATION.get(char, lower if len(lower) == 1 else char)


class _FoldTable(dict[int, str]):
    """Filled as characters are met, which keeps start-up short."""

    def __missing__(self, code: int) -> str:
        once = _fold_char(chr(code))
        self[code] = folded = _fold_char(once)
        return folded


_TABLE = _FoldTable()


def fold(text: str) -> str:
    """Simplified, half-width, lower-case text of the same length, so offsets carry over."""
    return text.translate(_TABLE)


def fold_key(text: str) -> str:
    """Folded text without blanks: two names are the same name when their keys are equal."""
    return _BLANKS.sub("", fold(text))


def key_offsets(text: str) -> list[int]:
    """For each character of `fold_key(text)`, its offset in `text`."""
    folded = fold(text)
    if not _BLANKS.search(folded):
        return list(range(len(text)))
    return [match.start() for match in _VISIBLE.finditer(folded)]


def all_han(text: str) -> bool:
    return _ALL_HAN.fullmatch(text) is not None


def has_han(text: str) -> bool:
    return _HAN.search(text) is not None

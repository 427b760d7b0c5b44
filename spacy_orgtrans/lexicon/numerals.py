"""Chinese numbers in names: 第十四 is "Fourteenth", 第一二五 is "No. 125", 三〇三 is "303"."""

import re

_DIGITS = {char: value for value, chars in enumerate(("〇零", *"一二三四五六七八九")) for char in chars}
_UNITS = {"十": 10, "百": 100, "千": 1000}
_ORDINALS = (
    "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth Eleventh Twelfth Thirteenth Fourteenth "
    "Fifteenth Sixteenth Seventeenth Eighteenth Nineteenth Twentieth"
)
NUMBER = re.compile("第[〇零一二三四五六七八九十百千\\d]+|[〇零一二三四五六七八九]{3,}")


def read_number(key: str) -> str | None:
    if not NUMBER.fullmatch(key):
        return None
    value = _value(key.removeprefix("第"))
    if not key.startswith("第"):
        return str(value).zfill(len(key))
    return _ORDINALS.split()[value - 1] if 1 <= value <= 20 else f"No. {value}"


def _value(numeral: str) -> int:
    total = digits = 0
    for char in numeral:
        if char in _UNITS:
            total, digits = total + (digits or 1) * _UNITS[char], 0
        else:
            digits = digits * 10 + (_DIGITS[char] if char in _DIGITS else int(char))
    return total + digits

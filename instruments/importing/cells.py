"""Reads text, dates and ranges from cells, as people write them in a register."""

import datetime
import re
import unicodedata
from decimal import Decimal

from metrology.numbers import Unit, excerpt, narrow, read_date, read_number, trimmed
from metrology.problems import Unreadable
from metrology.text import Text

NOTHING = (
    "/",
    "\\",
    "-",
    "--",
    "—",
    "——",
    "无",
    "无编号",
    "无号",
    "不详",
    "未知",
    "n/a",
    "na",
    "none",
    "null",
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
EXCEL_EPOCH = datetime.date(1899, 12, 30)

AMBIGUOUS = Text(
    "“{typed}”有歧义：分不清哪个是日、哪个是月。请把年份写在最前，如 2026-03-14。",
    "“{typed}” is ambiguous: either number could be the day or the month. Write the year first, like 2026-03-14.",
)
SHORT_YEAR = Text(
    "“{typed}”有歧义：年份只有两位。请按 2026-03-14 的形式填写。",
    "“{typed}” is ambiguous: its year has only two digits. Write it like 2026-03-14.",
)
MANGLED = Text(
    "“{typed}”已被 Excel 改成数值或日期，原来的编号已丢失。请把该列设为文本后重新填写。",
    "Excel has turned this into the number or date “{typed}”, and the original is lost. Format the column as text and enter it again.",
)
NOT_A_RANGE = Text(
    "“{typed}”不是测量范围。请按 (45～250) {unit} 或 ±10 {unit} 的形式填写。",
    "“{typed}” is not a range. Write it like (45～250) {unit} or ±10 {unit}.",
)
CONTROL = Text(
    "其中有不可见的控制字符，请重新输入。", "It holds a hidden control character. Type it again."
)
DITTO = Text("请写出完整内容，不要写“{typed}”。", "Write the value out in place of “{typed}”.")
CELL_ERROR = Text("单元格中是错误值 {typed}。", "The cell holds the error {typed}.")

_NUMBER = r"[+-]?\s*[0-9]*[.,]?[0-9]+"
_UNIT = r"[^\W\d_至到]*"
_RANGE = re.compile(
    rf"({_NUMBER})\s*({_UNIT})\s*(?:~|〜|∼|至|到|\bto\b|\.\.\.?|…|-{{1,2}}?)\s*({_NUMBER})\s*({_UNIT})",
    re.IGNORECASE,
)
_TIME = re.compile(
    r"[ T]+[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?\s*([AP]M|Z|[+-][0-9:]{4,5})?$", re.IGNORECASE
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]([0-9]{1,2})[-/. ]([0-9]{2}|[0-9]{4})")
_NAMED_MONTH = re.compile(
    r"(?:([0-9]{1,2})[-. ]*([a-z]{3,9})|([a-z]{3,9})[-. ]*([0-9]{1,2}))[-., ]+([0-9]{2}|[0-9]{4})"
)


def text_of(cell: object) -> str:
    if isinstance(cell, float):
        cell = trimmed(Decimal(repr(cell))) if abs(cell) < 1e15 else f"{cell:.5E}"
    text = " ".join(
        unicodedata.normalize("NFC", "" if cell is None else str(cell))
        .replace("\u200b", "")
        .replace("\ufeff", "")
        .split()
    )
    if re.search("[\x00-\x1f\x7f-\x9f]", text):
        raise Unreadable(CONTROL)
    # Unwrap ="…" and a leading apostrophe, the two ways in which a CSV file marks a cell as text.
    text = re.sub(r"""^="(.*)"$|^'([-+=@0-9].*)""", lambda kept: kept[1] or kept[2] or "", text)
    if re.fullmatch(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|#+)", text):
        raise Unreadable(CELL_ERROR.format(typed=text))
    if text.lower() in ("同上", "〃", "″", '"', "ditto"):
        raise Unreadable(DITTO.format(typed=text))
    return "" if narrow(text).lower() in NOTHING else "".join(c for c in text if c >= " ")


def identifier_of(cell: object) -> str:
    """Returns a serial or asset number as text. Refuses one that Excel has rounded or made a date."""
    text = narrow(text_of(cell))
    rounded = isinstance(cell, int) and abs(cell) >= 10**15
    if (
        rounded
        or isinstance(cell, datetime.date)
        or re.fullmatch(r"[0-9]([.,][0-9]+)?E\+[0-9]+", text)
    ):
        raise Unreadable(MANGLED.format(typed=excerpt(text)))
    return text


def date_of(cell: object) -> datetime.date | None:
    if isinstance(cell, datetime.date):
        return cell.date() if isinstance(cell, datetime.datetime) else cell
    typed = _TIME.sub(
        "", re.sub(r"[ ,(]*(星期|周)[一二三四五六日天]\)?", "", narrow(text_of(cell)))
    )
    if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", typed):
        return EXCEL_EPOCH + datetime.timedelta(days=int(typed[:5]))
    if match := _YEAR_LAST.fullmatch(typed):
        first, second, year = map(int, match.groups())
        if year < 100 or (first != second and max(first, second) <= 12):
            raise Unreadable((SHORT_YEAR if year < 100 else AMBIGUOUS).format(typed=typed))
        typed = f"{year}-{min(first, second)}-{max(first, second)}"
    elif (match := _NAMED_MONTH.fullmatch(typed.lower())) and (
        month := (match[2] or match[3])[:3]
    ) in MONTHS:
        if len(match[5]) == 2:
            raise Unreadable(SHORT_YEAR.format(typed=typed))
        typed = f"{match[5]}-{MONTHS.index(month) + 1}-{match[1] or match[4]}"
    return read_date(typed)


def range_of(cell: object, unit: Unit) -> tuple[Decimal | None, Decimal | None]:
    """Returns the lower and upper ends of a range. A single number is taken as the upper end."""
    typed = "" if isinstance(cell, datetime.date) else text_of(cell)
    bare = (
        re.sub(r"[()\[\]【】]", " ", narrow(typed)).replace("+/-", "±").replace("+-", "±").strip()
    )
    try:
        if bare.startswith("±") and (reach := read_number(bare[1:], unit)):
            return -reach, reach
        if match := _RANGE.fullmatch(bare):
            low, high = (read_number(match[n] + match[n + 1], unit) for n in (1, 3))
            # In 45--250 the second dash is not a sign.
            return low, -high if low is not None and high and high < low and "--" in bare else high
        if not isinstance(cell, datetime.date):
            return None, read_number(bare, unit)
    except Unreadable:
        raise Unreadable(NOT_A_RANGE.format(typed=excerpt(typed), unit=unit.symbol)) from None
    raise Unreadable(MANGLED.format(typed=excerpt(cell)))

"""Decodes text and JSON files in the encodings that editors and other programs save."""

import codecs
import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any

from metrology.numbers import excerpt
from metrology.problems import Problem, RecordError
from metrology.text import Text

MAX_BYTES = 2_000_000
MAX_DEPTH = 20

TOO_LARGE = Text("记录不能大于 2 MB。", "A record may be at most 2 MB.")
NOT_TEXT = Text(
    "文件不是 UTF-8、UTF-16 或 GB 18030 文本。", "This is not UTF-8, UTF-16 or GB 18030 text."
)
NOT_JSON = Text(
    "第 {line} 行第 {column} 列不是有效的 JSON：{reason}。",
    "This is not valid JSON at line {line}, column {column}: {reason}.",
)
TOO_DEEP = Text("JSON 嵌套不能超过 20 层。", "JSON may be nested at most 20 levels deep.")
REPEATED_KEY = Text("键“{key}”出现了两次。", "The key “{key}” is given twice.")


def decode(content: bytes) -> str:
    """Returns the text of a file in UTF-8, UTF-16, UTF-32 or GB 18030, or raises UnicodeDecodeError.

    UTF-8 is tried before GB 18030, because real GB 18030 text is almost never valid UTF-8.
    """
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    # Recognise UTF-16 without a byte order mark by its many zero bytes, one in each digit and
    # delimiter. A few zero bytes only mean a damaged file in another encoding.
    if 50 * (start := content[:2000]).count(0) > len(start):
        little = start[1::2].count(0) > start[::2].count(0)
        return content.decode("utf-16-le" if little else "utf-16-be")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("gb18030").removeprefix("\ufeff")
    # Refuse Western and Big5 files. They often decode as GB 18030, but into rare characters.
    wide = "".join(character for character in text if not character.isascii())
    if 2 * len(wide.encode("gb2312", "ignore").decode("gb2312")) < len(wide) or re.search(
        "[\ue000-\uf8ff]", wide
    ):
        raise UnicodeDecodeError("gb18030", content, 0, 1, "another code page")
    return text


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise RecordError([Problem(excerpt(key), REPEATED_KEY.format(key=excerpt(key)))])
        found[key] = value
    return found


def _exact(spelled: str) -> Decimal | str:
    try:
        return Decimal(spelled)
    except InvalidOperation:
        # The exponent is too large for Decimal. Keep the text, so that the reader refuses it by
        # field.
        return spelled


def _shallow(document: object) -> object:
    level = [document]
    for _ in range(MAX_DEPTH):
        containers = (value for value in level if isinstance(value, dict | list))
        level = [
            inner
            for value in containers
            for inner in (value.values() if isinstance(value, dict) else value)
        ]
    if any(isinstance(value, dict | list) for value in level):
        raise RecursionError
    return document


def load_json(content: bytes) -> object:
    """Returns the parsed JSON with each number as an exact Decimal, or raises RecordError."""
    if len(content) > MAX_BYTES:
        raise RecordError([Problem("", TOO_LARGE)])
    try:
        return _shallow(
            json.loads(
                decode(content), parse_float=_exact, parse_int=_exact, object_pairs_hook=_no_repeats
            )
        )
    except UnicodeDecodeError:
        message = NOT_TEXT
    except json.JSONDecodeError as error:
        message = NOT_JSON.format(line=error.lineno, column=error.colno, reason=error.msg)
    except RecursionError:
        message = TOO_DEEP
    raise RecordError([Problem("", message)])

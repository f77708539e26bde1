"""Sets a document's figures as a typesetter would: true minus signs, italic symbols, aligned columns.

A value stays on one line with its unit.

Only text inside an element with one of the classes in `SET` is touched, so a date, a serial number
and what people wrote stay as they were typed.
"""

import html
import re

from printing.columns import aligned

SET = {"results", "readings", "num", "figures"}
# Inside those, these classes hold what people wrote.
AS_TYPED = {"tag", "typed"}
MINUS = "−"

_PARTS = re.compile(r"(<[^>]*>)")
_TAG = re.compile(r"<(/?)([a-z][a-z0-9]*)", re.IGNORECASE)
_CLASSES = re.compile(r'\sclass="([^"]*)"')
_VOID = {"br", "col", "hr", "img", "meta"}
_INLINE = {"a", "b", "del", "i", "span", "sub", "sup"}
# The text of these elements is set already.
_FINISHED = {"i", "sub", "math", "svg"}

# A hyphen that joins, as in ZK-250 or 2026-03-14, follows a letter, a digit or a unit.
_NEGATIVE = r"(?:(?<![\w.)\]%‰℃°′″）-])|(?<=[0-9]e))-(?=\.?[0-9])"
# A symbol stands alone. Before one of these words a letter names a class or a shape, as in "E 级".
_SYMBOL = r"(?<![A-Za-zμ°'’.-])(?:R[az]|[EHLTUdehknpstuwyν])(?![A-Za-z0-9'’\u03a9\u2126℃-]|/[A-Za-z]|\.\w|\s?[级等型形类])"
# A name in a narrow cell breaks before its solidus, and never inside its unit.
_UNIT, _WHOLE_UNIT = re.compile(r"(?<= )/\s[^\s<]+(?=\s*$)"), r'<span class="unit">\g<0></span>'
# A number or a range with its unit, and the signs and punctuation that may not start or end a line.
_NUMBER = r"[−+]?[0-9]+(?:\.[0-9]+)?"
_QUANTITY = re.compile(
    rf"(?<![A-Za-z0-9.&#-])[（(]?(?:(?:[≤≥±]|&[lg]t;) ?)?"
    rf"(?:\({_NUMBER}[～±]{_NUMBER}\)|{_NUMBER}(?:[～±]{_NUMBER}\)?)?)"
    r" [A-Za-zμµ\u03a9\u2126℃°%‰][A-Za-zμµ\u03a9\u2126℃°·/⁻⁰¹²³]{0,9}(?![A-Za-z0-9])[；，。、）;,.)]*"
)
_CHANGED = re.compile(f"{_NEGATIVE}|{_SYMBOL}")
_NAMES_A_CLASS = re.compile(r"(?:class|grade|type) $", re.IGNORECASE)
# These letters are units too. One is a symbol only after a name or an operator, or before "=".
_ALSO_UNITS = set("HLTdhst")
_LEADS_TO_A_SYMBOL = re.compile(r"(?:[^\W\d_] |[≤≥<>=+−±×；。;] ?)$")
_LEADS_TO_A_UNIT = re.compile(r"(?:\b(?:in|per)|[以每]) $")
_FOLLOWS_A_SYMBOL = re.compile(r" ?[=≤≥]|[₀-₉]| 为[^单]")


def _is_symbol(letters: str, before: str, after: str) -> bool:
    if _NAMES_A_CLASS.search(before):
        return False
    if letters not in _ALSO_UNITS:
        return True
    if re.search(r"[0-9)] ?$|/\s?\(?$", before):
        return False
    named = _LEADS_TO_A_SYMBOL.search(before) and not _LEADS_TO_A_UNIT.search(before)
    return bool(named or _FOLLOWS_A_SYMBOL.match(after))


def _set(text: str, before: str) -> str:
    """Returns a run of text as HTML. `before` is what precedes it on its line."""
    line, start, parts = before + text, len(before), []
    for found in _CHANGED.finditer(line, start):
        lead, rest = line[max(0, found.start() - 12) : found.start()], line[found.end() :][:4]
        if found[0] == "-" or _is_symbol(found[0], lead, rest):
            parts.append(html.escape(line[start : found.start()], quote=False))
            parts.append(MINUS if found[0] == "-" else f"<i>{found[0]}</i>")
            start = found.end()
    return "".join(parts) + html.escape(line[start:], quote=False)


def typeset(document: str) -> str:
    # Each open element's name, and whether its text is to be set.
    opened = [("", False)]
    parts, before = _PARTS.split(document), ""
    for index, part in enumerate(parts):
        if not index % 2:
            if opened[-1][1] and part.strip():
                text = _set(html.unescape(part), before)
                text = _QUANTITY.sub(r'<span class="quantity">\g<0></span>', text)
                in_a_cell = opened[-1][0] in ("th", "td")
                parts[index] = _UNIT.sub(_WHOLE_UNIT, text) if in_a_cell else text
            before = (before + html.unescape(part))[-12:]
        elif tag := _TAG.match(part):
            name = tag[2].lower()
            before = before if name in _INLINE else ""
            names = [each for each, _on in opened]
            if tag[1] and name in names:
                del opened[len(names) - 1 - names[::-1].index(name) :]
            elif not (tag[1] or name in _VOID or part.endswith("/>")):
                classes = set(found[1].split() if (found := _CLASSES.search(part)) else ())
                left_alone = name in _FINISHED or classes & AS_TYPED
                opened.append((name, not left_alone and (opened[-1][1] or bool(classes & SET))))
    return aligned("".join(parts))

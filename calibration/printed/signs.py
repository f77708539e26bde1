"""The signs that documents put beside results, and the notes that explain those that are used."""

import re
from collections.abc import Iterable, Iterator

from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.declaration import StageRecord
from metrology.figures import Figure
from metrology.own_figures import BEYOND_SCOPE, SCOPE_SIGN
from metrology.text import Text

NOT_MEASURED, BEYOND_LIMIT, NOTED = "/", "*", "†"
OMITTED = Text("未校准", "Not calibrated")

NO_RESULT = Text("“/”表示未测量或不适用。", "“/” means not measured, or not applicable.")
EXCEEDS = Text("*：超出限值。", "*: beyond the limit.")
NOTE = Text("†：{name}，{note}。", "†: {name}, {note}.")
OUTSIDE_SCOPE = Text("{sign}：{note}", "{sign}: {note}").format(sign=SCOPE_SIGN, note=BEYOND_SCOPE)
STRUCK = Text("划去的是修改前的值。", "A value struck through was amended.")
PLUS_MINUS = Text(
    "结果后的“±”值为其扩展不确定度。", "The ± value after a result is its expanded uncertainty."
)
UNROUNDED = Text(
    "括号内为修约前的值：它超出了规范给出的限值，修约后才与限值相等。",
    "In brackets is the value before rounding. It is beyond the text's limit, and only rounding "
    "makes it look equal.",
)

# How each sign stands in a page's HTML. The solidus before a unit is no sign.
_USED = {
    NOT_MEASURED: re.compile(r"(?:<td[^>]*>|[：；\s])/\s*(?:</|<small|；)"),
    BEYOND_LIMIT: re.compile(r'class="outside"'),
    NOTED: re.compile(f"{NOTED} "),
}
_OWN_NOTE = re.compile(r'<p[^>]* data-sign="(.)".*?</p>', re.DOTALL)


def sign_explained(note: Text) -> str:
    """Returns the sign with which a note opens, as in "†：…", or ""."""
    return note.zh[0] if note.zh[:1] in _USED and note.zh[1:2] in ("：", ":") else ""


def beyond_scope(record: StageRecord, results: Iterable[PointResult]) -> list[PointResult]:
    """Returns the results to mark. A verification claims no accreditation, so it has none."""
    return [] if record.verification else [each for each in results if each.beyond_scope]


def figures_of(results: Results) -> Iterator[Figure]:
    for result in results.points.values():
        yield from (result.error, *result.figures.values())
    yield from (figure for figure in results.figures.values() if isinstance(figure, Figure))


def explained(html: str, stages: Iterable[Results]) -> tuple[str, list[Text]]:
    """Returns the HTML without its own notes on unused signs, and the notes that it still needs."""
    rest = _OWN_NOTE.sub("", html)
    used = [sign for sign, pattern in _USED.items() if pattern.search(rest)]
    figures = [figure for results in stages for figure in figures_of(results)]
    usual = {
        NOT_MEASURED: [NO_RESULT],
        BEYOND_LIMIT: [EXCEEDS],
        NOTED: [NOTE.format(name=f.label, note=f.note) for f in figures if f.note],
    }
    own = _OWN_NOTE.findall(html)
    notes = [note for sign in used if sign not in own for note in usual[sign]]
    notes += [UNROUNDED for f in figures if f.unrounded and f"({f.unrounded})" in rest]
    notes += [PLUS_MINUS] * ("</b> ± " in rest) + [STRUCK] * ("<del>" in rest)
    kept = _OWN_NOTE.sub(lambda note: note[0] if note[1] in used else "", html)
    return kept, list(dict.fromkeys(notes))

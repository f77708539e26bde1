"""Redraws the MathML of metrology.formulas.mathml as HTML, since WeasyPrint has none.

Each part knows how far it reaches above and below the baseline. That puts a fraction's rule on the
line of the signs, and gives a bracket or a root its height. styles/formulas.css does the rest.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from html import escape

from lxml import etree

_MATH = re.compile(r"<math\b.*?</math>", re.DOTALL)
# In ems: a line of the stylesheet's height in the text's font, and the height of a minus sign.
_ABOVE, _BELOW, _AXIS = 1.08, 0.22, 0.37
# The size of an exponent, and how far its baseline is raised.
_SCRIPT, _RAISED = 0.7, 0.42
# The gap that keeps a root's bar apart from a fraction's rule.
_OVER_A_ROOT = 0.15
# Each tall sign's outline in a box of 10 by 10 to the em, whose height is h.
_OUTLINES = {
    "(": "M4 1Q-1 {half} 4 {foot}",
    ")": "M1 1Q6 {half} 1 {foot}",
    "[": "M4 1H1.5V{foot}H4",
    "]": "M1 1H3.5V{foot}H1",
    "|": "M2.5 1V{foot}",
    "√": "M0.5 {hook}l1.3 -0.8L4 {foot}L7 0",
}


@dataclass(frozen=True)
class _Box:
    html: str
    above: float = _ABOVE
    below: float = _BELOW

    @property
    def height(self) -> float:
        return self.above + self.below

    def inside(self, kind: str) -> "_Box":
        return _Box(f'<span class="{kind}">{self.html}</span>', self.above, self.below)


def _row(parts: Iterable[_Box]) -> _Box:
    boxes = [_Box(""), *parts]
    html = "".join(box.html for box in boxes)
    return _Box(html, max(box.above for box in boxes), max(box.below for box in boxes))


def _drawn(sign: str, beside: _Box) -> _Box:
    """Returns a bracket or a root sign that is as high as what it encloses."""
    width, h = 7 if sign == "√" else 5, round(10 * beside.height, 2)
    outline = _OUTLINES[sign].format(half=h / 2, foot=round(h - 1, 2), hook=round(h - 5, 2))
    size = f"width: {width / 10}em; height: {h / 10:.3f}em; vertical-align: {-beside.below:.3f}em"
    path = f'<path fill="none" stroke="#111" stroke-width="0.55" d="{outline}"/>'
    svg = f'<svg style="{size}" viewBox="0 0 {width} {h}">{path}</svg>'
    return _Box(svg, beside.above, beside.below)


def _fraction(over: _Box, under: _Box) -> _Box:
    # An inline block stands on its last line, which is the denominator's.
    style = f"vertical-align: {_AXIS - under.above:.3f}em"
    html = over.inside("over").html + under.inside("under").html
    return _Box(
        f'<span class="fraction" style="{style}">{html}</span>',
        _AXIS + over.height,
        under.height - _AXIS,
    )


def _power(base: _Box, exponent: _Box) -> _Box:
    raised = _RAISED + base.above - _ABOVE + _SCRIPT * (exponent.below - _BELOW)
    style = f"vertical-align: {raised / _SCRIPT:.3f}em"
    html = f'{base.html}<sup style="{style}">{exponent.html}</sup>'
    return _Box(html, raised + _SCRIPT * exponent.above, base.below)


def _token(element: etree._Element) -> _Box:
    text = escape(element.text or "")
    if element.tag == "mi" and not element.get("mathvariant"):
        return _Box(f"<i>{text}</i>")
    # A line may break before a sign and after a comma.
    if element.get("form") == "infix":
        return _Box(text).inside("times") if text == "·" else _Box(f" {text}\N{NO-BREAK SPACE}")
    if element.tag == "mspace":
        return _Box("\N{NO-BREAK SPACE}")
    return _Box(f"{text} " if element.get("separator") else text)


def _box(element: etree._Element) -> _Box:
    if not len(element):
        return _token(element)
    parts = [_box(child) for child in element]
    match element.tag:
        case "math":
            return _row(part.inside("term") for part in parts).inside("formula")
        case "mfrac":
            return _fraction(*parts)
        case "msub" | "msubsup":
            base = _row([parts[0], _Box(f"<sub>{parts[1].html}</sub>")])
            return _power(base, parts[2]) if parts[2:] else base
        case "msup":
            return _power(*parts)
        case "msqrt":
            root = _row([_drawn("√", parts[0]), parts[0].inside("radicand")]).inside("root")
            return replace(root, above=root.above + _OVER_A_ROOT)
        case "mover":
            return parts[0].inside("mean")
    if "tall" in element.get("class", "").split():
        opening, closing = (_drawn(element[end].text or "", parts[1]) for end in (0, 2))
        return _row([opening, parts[1], closing])
    return _row(parts)


def without_mathml(document: str) -> str:
    return _MATH.sub(lambda found: _box(etree.fromstring(found[0])).html, document)

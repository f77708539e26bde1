"""Draws the parts of a formula in MathML Core, with the brackets that keep their meaning."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from html import escape
from itertools import pairwise

from metrology.units import Exponent, Scale


class Binds(IntEnum):
    """How tightly a drawn part holds together. A place that needs more puts it in brackets."""

    COMPARISON = 0
    SUM = 1
    PRODUCT = 2
    FACTOR = 3
    BASE = 4


@dataclass(frozen=True)
class Part:
    # A sum has one piece for each term, so that a line may break between them.
    pieces: tuple[str, ...]
    binds: Binds = Binds.BASE
    # It starts with a minus, so it can't follow another sign.
    negative: bool = False
    # It is higher than a line of text, so its brackets must grow.
    tall: bool = False
    # A number at either end, beside which a dot could be taken for a decimal point or a unit's dot.
    starts_with_number: bool = False
    ends_with_number: bool = False

    @property
    def xml(self) -> str:
        return self.pieces[0] if len(self.pieces) == 1 else _row(*self.pieces)


_LETTER = "[A-Za-zΑ-Ωα-ω]"
# One letter, perhaps after δ or Δ, and then perhaps a subscript: t, δα, t_s, δ1 or t标.
_SYMBOL = re.compile(rf"([δΔ]?)({_LETTER})(_\w+|[0-9]+|[\u4e00-\u9fff]+)?")
# A short subscript needs no _ where a change of script or case shows its start: ρB, δIrep or δmB.
_RUN_TOGETHER = re.compile(
    "([δΔ]?)((?![δΔ])[Α-Ωα-ω]|(?<=[δΔ])(?:[A-Z]|[a-z](?=[A-Z])))([A-Za-z]{1,3})"
)
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "<>": "≠"}
_UNIT_SIGNS = {"deg": "°", "arcmin": "′", "arcsec": "″", "''": "″"}
_FENCES = {"(": "round", "[": "square", "|": "bars"}


def _token(tag: str, text: str, attributes: str = "") -> str:
    shown = "".join(each if each.isprintable() else "\ufffd" for each in " ".join(text.split()))
    return f"<{tag}{attributes}>{escape(shown)}</{tag}>"


def _row(*children: str) -> str:
    return f"<mrow>{''.join(children)}</mrow>"


def _upright(text: str) -> str:
    return _token("mi", text, ' mathvariant="normal"')


def _infix(sign: str) -> str:
    return _token("mo", _SIGNS.get(sign, sign), ' form="infix"')


def _whole(digits: str) -> str:
    number = _token("mn", digits.lstrip("+-").lstrip("0") or "0")
    return _row('<mo form="prefix">−</mo>', number) if digits.startswith("-") else number


def word(text: str) -> Part:
    return Part((_upright(text),))


def quoted(text: str) -> Part:
    return Part((_token("mtext", f"“{text}”"),))


def is_symbol(text: str) -> bool:
    return bool(_SYMBOL.fullmatch(text) or _RUN_TOGETHER.fullmatch(text))


def name(text: str) -> Part:
    """Returns a symbol in italics with its subscript, or any other name upright as it is typed."""
    if not (match := _SYMBOL.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)):
        return word(text)
    change, letter, below = match[1], match[2], (match[3] or "").removeprefix("_")
    symbol = _token("mi", letter)
    if change:
        symbol = _row(_upright(change) if change == "Δ" else _token("mi", change), symbol)
    if below:
        symbol = (
            f"<msub>{symbol}{_token('mn', below) if below.isdigit() else _upright(below)}</msub>"
        )
    return Part((symbol,))


def number(typed: str, scale: Scale | None = None) -> Part:
    digits, _, exponent = typed.lower().partition("e")
    pieces = [_token("mn", f"0{digits}" if digits.startswith(".") else digits.removesuffix("."))]
    if exponent:
        pieces += [_infix("×"), f"<msup><mn>10</mn>{_whole(exponent)}</msup>"]
    if scale and scale.parts:
        pieces.append(_unit(scale))
    xml, binds = (pieces[0], Binds.BASE) if len(pieces) == 1 else (_row(*pieces), Binds.FACTOR)
    return Part((xml,), binds, starts_with_number=True, ends_with_number=True)


def _unit(scale: Scale) -> str:
    """Returns the unit as kg/m³, W/(m·K) or K⁻¹, after a space unless it is ° ′ or ″."""
    parts = [(_unit_symbol(symbol), power) for symbol, power in scale.parts]
    above = [part for part in parts if part[1] > 0]
    below = [(symbol, -power) for symbol, power in parts if power < 0]
    xml = _unit_product(above or parts)
    if above and below:
        under = _unit_product(below)
        if len(below) > 1:
            under = f"<mtext>(</mtext>{under}<mtext>)</mtext>"
        xml += f"<mtext>/</mtext>{under}"
    space = "" if (above or parts)[0][0] in ("°", "′", "″") else '<mspace width="0.25em"></mspace>'
    return f'<mrow class="unit">{space}{xml}</mrow>'


def _unit_symbol(typed: str) -> str:
    return _UNIT_SIGNS.get(typed) or re.sub("^u", "μ", typed).replace("ohm", "Ω")


def _unit_product(parts: Sequence[tuple[str, Exponent]]) -> str:
    return "<mtext>·</mtext>".join(
        _upright(symbol) if power == 1 else f"<msup>{_upright(symbol)}{_whole(str(power))}</msup>"
        for symbol, power in parts
    )


def fenced(parts: Sequence[Part], opening: str = "(", closing: str = ")") -> Part:
    tall = any(part.tall for part in parts)
    inside = '<mo separator="true">,</mo>'.join(part.xml for part in parts)
    kind = f"{_FENCES[opening]} tall" if tall else _FENCES[opening]
    fence = f' fence="true" stretchy="{str(tall).lower()}" lspace="0" rspace="0"'
    xml = _token("mo", opening, fence) + _row(inside) + _token("mo", closing, fence)
    return Part((f'<mrow class="{kind}">{xml}</mrow>',), tall=tall)


def _holding(part: Part, binds: Binds, after_sign: bool = False) -> Part:
    return fenced([part]) if part.binds < binds or (after_sign and part.negative) else part


def negated(part: Part) -> Part:
    part = _holding(part, Binds.PRODUCT, after_sign=True)
    xml = _row('<mo form="prefix">−</mo>', part.xml)
    return replace(part, pieces=(xml,), binds=Binds.PRODUCT, negative=True)


def compared(left: Part, sign: str, right: Part) -> Part:
    left, right = _holding(left, Binds.SUM), _holding(right, Binds.SUM)
    pieces = (*left.pieces, _row(_infix(sign), right.pieces[0]), *right.pieces[1:])
    return Part(pieces, Binds.COMPARISON, tall=left.tall or right.tall)


def added(left: Part, sign: str, right: Part) -> Part:
    left = _holding(left, Binds.SUM)
    right = _holding(right, Binds.SUM if sign == "+" else Binds.PRODUCT, after_sign=True)
    pieces = (*left.pieces, _row(_infix(sign), right.pieces[0]), *right.pieces[1:])
    return Part(pieces, Binds.SUM, left.negative, left.tall or right.tall)


def product(factors: Sequence[Part]) -> Part:
    if len(factors) == 1:
        return factors[0]
    held = [_holding(part, Binds.PRODUCT, after_sign=at > 0) for at, part in enumerate(factors)]
    first, pieces = held[0], [held[0].xml]
    for left, right in pairwise(held):
        pieces += [_infix("×" if left.ends_with_number or right.starts_with_number else "·")]
        pieces += [right.xml]
    return replace(
        first,
        pieces=(_row(*pieces),),
        binds=Binds.PRODUCT,
        tall=any(part.tall for part in held),
        ends_with_number=held[-1].ends_with_number,
    )


def fraction(above: Part, below: Part) -> Part:
    return Part((f"<mfrac>{above.xml}{below.xml}</mfrac>",), Binds.FACTOR, tall=True)


def power(base: Part, exponent: Part) -> Part:
    base = _holding(base, Binds.BASE)
    xml = f"<msup>{base.xml}{exponent.xml}</msup>"
    if subscripted := re.fullmatch("<msub>(.*)</msub>", base.xml):
        xml = f"<msubsup>{subscripted[1]}{exponent.xml}</msubsup>"
    return Part(
        (xml,),
        Binds.FACTOR,
        tall=base.tall or exponent.tall,
        starts_with_number=base.starts_with_number,
    )


def root(part: Part) -> Part:
    return Part((f"<msqrt>{_row(part.xml)}</msqrt>",), Binds.FACTOR, tall=True)


def mean(part: Part) -> Part:
    return Part((f'<mover accent="true">{_row(part.xml)}<mo>‾</mo></mover>',))


def call(function: str, arguments: Sequence[Part]) -> Part:
    brackets = fenced(arguments)
    xml = f'<mrow class="call">{_upright(function)}{brackets.xml}</mrow>'
    return Part((xml,), tall=brackets.tall)


def document(part: Part) -> str:
    return f'<math display="block">{"".join(map(_row, part.pieces))}</math>'

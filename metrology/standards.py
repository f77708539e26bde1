"""The kinds of standard, and what a procedure asks of them."""

import dataclasses
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.blocks import GRADES, ORDERS
from metrology.former_names import former_names
from metrology.numbers import MM, NEWTON, UM, Unit, trimmed
from metrology.text import OR, Text

BLOCK_SET = "gauge-blocks"


@dataclass(frozen=True)
class Kind:
    name: Text
    # Which of grade, order and mpe the certificate of such a standard states.
    rated_by: tuple[str, ...] = ("mpe",)
    mpe_unit: Unit = UM
    range_unit: Unit = MM
    # Whether the standard's range must cover the lengths or readings that it is used for.
    ranged: bool = False
    # The grades that a certificate may state, best first.
    grades: tuple[str, ...] = GRADES
    # True for a set whose pieces add up to a point, such as weights.
    pieces: bool = False
    # True for a kind that a definition declares. Its certificate states corrections and a coverage
    # factor, and its numbers may have any size and sign.
    defined: bool = False
    # For importing: other words by which a register may name this kind.
    clues: tuple[str, ...] = ()


KINDS = {
    "gauge-blocks": Kind(Text("量块", "Gauge blocks"), ("grade", "order"), ranged=True),
    "block-accessories": Kind(Text("量块附件", "Gauge block accessories"), ()),
    "surface-plate": Kind(Text("平板", "Surface plate"), ("grade",)),
    "tool-microscope": Kind(Text("工具显微镜", "Tool microscope")),
    "reading-microscope": Kind(Text("读数显微镜", "Reading microscope")),
    "roughness-specimens": Kind(
        Text("表面粗糙度比较样块", "Roughness comparison specimens"), (), range_unit=UM
    ),
    "straightedge": Kind(Text("刀口形直尺", "Knife-edge straightedge")),
    "feeler-gauge": Kind(Text("塞尺", "Feeler gauge")),
    "inside-micrometer": Kind(Text("数显内测千分尺", "Digital inside micrometer")),
    "force-gauge": Kind(
        Text("测力计", "Force gauge"), mpe_unit=NEWTON, range_unit=NEWTON, ranged=True
    ),
    "optical-comparator": Kind(Text("光学计", "Optical comparator"), ranged=True),
    "length-machine": Kind(Text("测长机", "Length measuring machine"), ranged=True),
}


@dataclass(frozen=True)
class Rating:
    """A kind of standard with an accuracy class: either a standard's own, or a procedure's minimum."""

    kind: str
    grade: str = ""
    order: str = ""
    mpe: Decimal | None = None
    # The kind's declaration, if it is not in KINDS.
    declared: Kind | None = dataclasses.field(default=None, compare=False)

    @property
    def details(self) -> Kind:
        return self.declared or KINDS[self.kind]

    def meets(self, minimum: "Rating") -> bool:
        return (
            self.kind == minimum.kind
            and _as_good(self.grade, minimum.grade, self.details.grades)
            # Blocks of grade K are more parallel than those of grade 0, but may be further off size.
            and (self.kind, self.grade, minimum.grade) != (BLOCK_SET, "K", "0")
            and _as_good(self.order, minimum.order, ORDERS)
            and (minimum.mpe is None or (self.mpe is not None and self.mpe <= minimum.mpe))
        )

    @property
    def class_text(self) -> Text:
        parts = []
        if self.order:
            parts.append(Text("{n} 等", "order {n}").format(n=self.order))
        if self.grade:
            parts.append(Text("{n} 级", "grade {n}").format(n=self.grade))
        if self.mpe is not None:
            label = Text("分度值", "division") if self.kind == "force-gauge" else Text.same("MPEV")
            value = Text.same(self.details.mpe_unit.after(trimmed(self.mpe)))
            parts.append(Text.same(" ").join([label, value]))
        return Text("，", ", ").join(parts)

    @property
    def text(self) -> Text:
        name, rated = self.details.name, self.class_text
        return Text("{a}（{b}）", "{a} ({b})").format(a=name, b=rated) if rated.zh else name


def _as_good(held: str, minimum: str, best_first: tuple[str, ...]) -> bool:
    return not minimum or held in best_first[: best_first.index(minimum) + 1]


@former_names(above_mm="above", up_to_mm="up_to")
@dataclass(frozen=True)
class Need:
    """A procedure's need for one standard, which may meet any one of these ratings."""

    options: tuple[Rating, ...]
    # For a series: only the points in this part of the range need the standard.
    above: Decimal = Decimal("-Infinity")
    up_to: Decimal = Decimal("Infinity")
    # A longer point is measured in segments of this size, and then its remainder.
    segment: Decimal = Decimal("Infinity")
    # For an item: readings that are all words, such as 重合, were judged without this standard.
    unless_by_eye: bool = dataclasses.field(default=False, compare=False)

    def measured_for(self, point: Decimal) -> list[Decimal]:
        """Returns the values that the standard itself measures for this point."""
        if abs(point) <= self.segment:
            return [point]
        rest = abs(Fraction(point)) % Fraction(self.segment)
        sizes = self.segment, Decimal(rest.numerator) / rest.denominator
        return [size.copy_sign(point) for size in sizes if size]

    @property
    def kind(self) -> Kind:
        """Returns the first option's kind. All the options share its units."""
        return self.options[0].details

    @property
    def text(self) -> Text:
        return OR.join(option.text for option in self.options)


def need(kind: str, mpe: str | None = None) -> Need:
    return Need((Rating(kind, mpe=Decimal(mpe) if mpe else None),))


BLOCKS = {
    **{f"grade-{n}": Need((Rating(BLOCK_SET, grade=n),)) for n in GRADES},
    **{f"order-{n}": Need((Rating(BLOCK_SET, order=n),)) for n in ORDERS},
}
SURFACE_PLATE = Need((Rating("surface-plate", grade="1"),))
TOOL_MICROSCOPE = need("tool-microscope", "3")
EITHER_MICROSCOPE = Need(TOOL_MICROSCOPE.options + need("reading-microscope", "10").options)

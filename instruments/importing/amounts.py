"""Reads a column's numbers and ranges in the unit of a row's type or kind."""

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from instruments.importing import cells
from instruments.quantities import NUMBER, Quantity, unit_named, unwrapped
from metrology.numbers import UNBOUNDED, Unit, excerpt, narrow, read_number
from metrology.problems import Unreadable
from metrology.text import Text

_RANGE = re.compile(
    rf"({NUMBER})\s*(.*?)\s*(~|〜|∼|至|到|\bto\b|\.\.\.?|…|-{{1,2}}?)\s*({NUMBER})\s*(.*)",
    re.IGNORECASE,
)
DASHES = Text(
    "“{typed}”有歧义：第二条横线可能是负号。请用 ～ 分隔两端。",
    "“{typed}” is ambiguous: the second dash could be a sign. Part the ends with ～.",
)

Ends = tuple[Decimal | None, Decimal | None]


@dataclass(frozen=True)
class Amounts:
    title: str
    # What the title has besides its heading, which is the unit of numbers that state none.
    titled: str
    # A shipped type or kind takes only its own unit, and passes over a title's other remarks.
    shipped: bool

    def check_title(self, typed: str, unit: Unit) -> None:
        """Raises Unreadable if a shipped unit would be put in place of the title's."""
        other = unit_named(self.titled) not in (None, unit) and not unit.is_spelled(self.titled)
        if other and re.search(r"[0-9][\s)\]】]*$", narrow(typed)):
            words = _("The column “%(column)s” must be in %(unit)s.")
            raise Unreadable(Text.same(words % {"column": self.title, "unit": unit.symbol}))

    def number(
        self, typed: str, unit: Unit, reach: Decimal | None = UNBOUNDED, *, difference: bool = False
    ) -> Decimal | None:
        if self.shipped:
            self.check_title(typed, unit)
            return read_number(typed, unit)
        return Quantity(unit, self.titled, difference, reach).read(typed)

    def range(self, cell: object, of_low: Unit, of_high: Unit) -> Ends:
        """Returns the lower and upper ends. A single number is taken as the upper end."""
        if self.shipped or isinstance(cell, datetime.date):
            ends = cells.range_of(cell, of_high)
            self.check_title(cells.text_of(cell), of_high)
            return ends
        typed = narrow(cells.text_of(cell)).replace("+/-", "±").replace("+-", "±")
        if not typed:
            return None, None
        text = re.sub(r"^[(\[【](.*?)[)\]】]", r"\1 ", typed).strip()
        if text.startswith("±"):
            low, high = f"-{text[1:]}", text[1:]
        elif match := _RANGE.fullmatch(text):
            first, its_unit, dash, second, last_unit = match.groups()
            if dash == "-" and second.startswith("-"):
                if first.startswith("-"):
                    raise Unreadable(DASHES.format(typed=excerpt(typed)))
                second = second[1:]
            low = f"{first} {unwrapped(its_unit or last_unit)}"
            high = f"{second} {unwrapped(last_unit or its_unit)}"
        elif re.match(NUMBER, text):
            low, high = "", text
        else:
            raise Unreadable(cells.NOT_A_RANGE.format(typed=excerpt(typed), unit=of_high.symbol))
        return self.number(low, of_low), self.number(high, of_high)

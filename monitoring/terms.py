"""What a plan computes and how it judges. Each result keeps a copy, so a later change alters none."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.language import say
from metrology.formulas import TRUTH, Formula, FormulaError, Type, Value, compile_formula
from metrology.numbers import NO_UNIT, Unit, unit_of
from metrology.problems import Unreadable
from metrology.text import Text
from metrology.units import ONE

NAMES = {
    "x": Text("本次的各个读数", "The readings"),
    "x_ref": Text("参考值", "The reference value"),
    "U": Text("本次测量的扩展不确定度", "The expanded uncertainty of the measurement"),
    "U_ref": Text("参考值的扩展不确定度", "The expanded uncertainty of the reference value"),
    "x_prev": Text("上一次的平均值", "The mean of the previous result"),
    "means": Text("历次的平均值，含本次", "The means so far, with this one"),
    "y": Text("结果", "The result"),
    "limit": Text("限值", "The limit"),
}
# The plan's field that gives each name its value.
FIGURES = {
    "x_ref": "reference",
    "U": "uncertainty",
    "U_ref": "reference_uncertainty",
    "limit": "limit",
}
EARLIER = frozenset({"x_prev", "means"})


@contextmanager
def at_field(name: str) -> Iterator[None]:
    """Turns a fault of a formula or a unit into an error of this field."""
    try:
        yield
    except (FormulaError, Unreadable) as error:
        message = say(error.message)
        if column := getattr(error, "column", None):
            message = _("Character %(column)d: %(message)s") % {
                "column": column,
                "message": message,
            }
        raise ValidationError({name: message}) from None


@dataclass(frozen=True)
class Terms:
    """The plan's fields of these names, as text. Reading a faulty one raises ValidationError."""

    unit: str
    result_unit: str
    formula: str
    criterion: str
    reference: str
    uncertainty: str
    reference_uncertainty: str
    limit: str

    @cached_property
    def unit_of_readings(self) -> Unit:
        with at_field("unit"):
            return unit_of(self.unit)

    @cached_property
    def _inputs(self) -> dict[str, Type]:
        scale = self.unit_of_readings.scale
        names = (name for name in NAMES if name not in ("y", "limit"))
        return {name: Type("number", scale, listed=name in ("x", "means")) for name in names}

    @cached_property
    def unit_of_result(self) -> Unit:
        """Returns the stated unit. Without one it is the readings' unit, or none for a ratio."""
        if self.result_unit:
            with at_field("result_unit"):
                return unit_of(self.result_unit)
        with at_field("formula"):
            scale = compile_formula(self.formula, self._inputs).type.scale
        own = self.unit_of_readings
        if scale == ONE and own.scale != ONE:
            return NO_UNIT
        if not scale.agrees(own.scale):
            message = _("The formula gives a result in %(unit)s. Enter the unit to show it in.")
            raise ValidationError({"result_unit": message % {"unit": scale.symbol}})
        return own

    @cached_property
    def compiled_formula(self) -> Formula:
        expected = Type("number", self.unit_of_result.scale)
        with at_field("formula"):
            return compile_formula(self.formula, self._inputs, expected)

    @cached_property
    def criterion_names(self) -> dict[str, Type]:
        return self._inputs | dict.fromkeys(("y", "limit"), self.compiled_formula.type)

    @cached_property
    def compiled_criterion(self) -> Formula:
        with at_field("criterion"):
            return compile_formula(self.criterion, self.criterion_names, TRUTH)

    @property
    def names_read(self) -> frozenset[str]:
        return self.compiled_formula.names | self.compiled_criterion.names

    @property
    def reads_earlier(self) -> bool:
        return bool(self.names_read & EARLIER)

    @property
    def figures(self) -> dict[str, Value]:
        stated = {name: getattr(self, field) for name, field in FIGURES.items()}
        return {name: Decimal(text) if text else None for name, text in stated.items()}

    @property
    def legend(self) -> list[tuple[str, Text, str]]:
        """Returns each name that is read or has a value, with its meaning and its value or unit."""
        rows = []
        for name, meaning in NAMES.items():
            unit = self.unit_of_result if name in ("y", "limit") else self.unit_of_readings
            if stated := name in FIGURES and getattr(self, FIGURES[name]):
                rows.append((name, meaning, unit.after(stated)))
            elif name in self.names_read:
                rows.append((name, unit.under(meaning), ""))
        return rows

    def between(self, lower: str, upper: str) -> str:
        """Returns the result's limits with their unit, either of which may be blank."""
        after = self.unit_of_result.after
        if lower and upper:
            return f"{after(lower)} ～ {after(upper)}"
        return f"≥ {after(lower)}" if lower else f"≤ {after(upper)}" if upper else ""

    def require_sound(self) -> None:
        """Refuses formulas that don't compile, judge nothing, or lack a figure that they read."""
        errors = {}
        if not self.compiled_formula.names & {"x", "means"}:
            errors["formula"] = _("The formula must use the readings, x.")
        if "y" not in self.compiled_criterion.names:
            errors["criterion"] = _("The criterion must use the result, y.")
        for name, field in FIGURES.items():
            if name in self.names_read and not getattr(self, field):
                errors[field] = _("The formulas use %(name)s, so give its value.") % {"name": name}
        if self.limit and "limit" not in self.names_read:
            errors["limit"] = _("The criterion does not use this limit. Use it, or clear it.")
        if errors:
            raise ValidationError(errors)

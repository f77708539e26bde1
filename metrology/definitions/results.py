"""Compiles one result: of an item, of each point of a series, or across the points."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from metrology.definitions import budgets
from metrology.definitions.budgets import BudgetFormulas
from metrology.definitions.limits import LimitFormula, compile_limit, decimal, exact
from metrology.definitions.names import Names, checked_name, number
from metrology.definitions.nodes import Node
from metrology.definitions.readings import choices_in, only_one
from metrology.definitions.scope import Binding, Blank, Level, Scope
from metrology.figures import Figure, Finding
from metrology.formulas import TRUTH, Formula, Type, Value
from metrology.numbers import NO_UNIT, Unit, as_decimal, decimals, excerpt, plain
from metrology.problems import NoResult
from metrology.spans import Span
from metrology.text import Text
from metrology.typed.reader import NOT_A_CHOICE

COMMON_KEYS = ("name", "like", "when", "optional", "flag")
NUMERIC_KEYS = (
    *COMMON_KEYS,
    "unit",
    "round",
    "limit",
    "limit_when",
    "warning",
    "deviation",
    "note",
    "note_when",
    "listed",
)
KEYS_BY_FORMULA = {
    "value": (*NUMERIC_KEYS, "value", "up_to"),
    "model": (*NUMERIC_KEYS, *budgets.KEYS),
    "fails": (*COMMON_KEYS, "fails"),
}
# A result whose `value` is the key of one of its choices.
CHOICE_KEYS = ("name", "like", "when", "optional", "listed", "choices", "value")
KEYS = (*dict.fromkeys(key for keys in KEYS_BY_FORMULA.values() for key in keys), "choices")
# The result's JSON and its page put a result's other figures under its key with these endings.
SUFFIXES = ("_U", "_k", "_uc", "_uc_um", "_limit", "_provisional")
# A value with no last digit, and with no rounding of its own, is reported to so many digits.
USUAL_DIGITS = 6

FAILED = Text("{name}：{message}", "{name}: {message}")
HIDDEN_LIMIT = Text(
    "有限值的结果须列出，否则无法说明哪一项不合格。",
    "A result with a limit must be listed, or nothing would say what failed.",
)
WITH_MEASURED = Text("{word}（实测处最大 {value}）", "{word} (largest measured: {value})")
SAYS_NOTHING = Text(
    "所填的比较结果不能确定它的任何一端，请填写实测值。",
    "The comparisons that were typed leave it open at both ends. Type a measured value.",
)
NOT_A_STEP = Text("修约间隔应大于 0。", "The step of rounding must be above 0.")


def unit_of_result(node: Node) -> Unit:
    return NO_UNIT if node["fails"] or node["choices"] else node["unit"].unit()


@dataclass(frozen=True)
class Result:
    key: str
    label: Text
    unit: Unit
    # Gives the value, or for a finding whether it fails. A result with a budget has its model here.
    formula: Formula
    budget: BudgetFormulas | None
    when: Formula | None
    optional: bool
    flag: str
    limit: LimitFormula | None
    limit_when: Formula | None
    up_to: Formula | None
    step: Formula | None
    listed: str
    warning: Text | None
    deviation: bool
    note: Text | None
    note_when: Formula | None
    choices: Mapping[str, Text]

    @classmethod
    def of(cls, key: str, node: Node, names: Names) -> "Result":
        given = only_one(node, list(KEYS_BY_FORMULA))
        node.with_keys(CHOICE_KEYS if node["choices"] else KEYS_BY_FORMULA[given])
        for each, other in (("limit_when", "limit"), ("warning", "limit"), ("note_when", "note")):
            node.require_with(each, other)
        node.require_with("deviation", "warning")
        if node["limit"] and node["listed"].string() == "never":
            raise node["listed"].refusal(HIDDEN_LIMIT)
        unit, choices = unit_of_result(node), choices_in(node["choices"])
        kind = TRUTH if given == "fails" else Type("text") if choices else number(unit)
        budget = BudgetFormulas.of(node, names, unit) if given == "model" else None
        # The two ends of a result with `up_to` are numbers.
        own = replace(kind, compared=not node["up_to"])
        return cls(
            checked_name(node, key),
            node["name"].text(),
            unit,
            budget.model if budget else names.formula(node[given], own),
            budget,
            names.condition(node["when"]),
            node["optional"].switch(),
            # A limit with a warning only advises, so it fails nothing.
            "" if node["warning"] else checked_name(node["flag"], node["flag"].string() or key),
            compile_limit(node["limit"], names, unit),
            names.condition(node["limit_when"]),
            names.optional(node["up_to"], kind),
            names.optional(node["round"], kind),
            node["listed"].one_of(("always", "as detail", "never"), "always"),
            node["warning"].text_or(None),
            node["deviation"].switch(),
            node["note"].text_or(None),
            names.condition(node["note_when"]),
            choices,
        )

    def binding(
        self, node: Node, names: Names, level: Level, applies: Callable[[Scope], bool]
    ) -> Binding:
        """Returns the name by which other formulas read the unrounded value."""
        formulas = [self.formula, self.when, self.limit_when, self.up_to, self.step, self.note_when]
        formulas += self.limit.formulas if self.limit else ()
        formulas += self.budget.formulas if self.budget else ()

        def read(scope: Scope) -> Value:
            return self._value(scope) if applies(scope) and scope.holds(self.when) else None

        kind = replace(self.formula.type, choices=frozenset(self.choices), words=self.choices)
        made = names.resting_on(node, formulas, kind, read, level)
        of_value = names.resting_on(node, [self.formula], self.formula.type, read)
        return replace(
            made,
            label=self.label,
            rests_on=of_value.rests_on,
            sampled=() if self.budget else of_value.sampled,
        )

    def _value(self, scope: Scope) -> Value:
        found = self.budget.estimate(scope) if self.budget else scope.value(self.formula)
        if isinstance(found, str) and found not in self.choices:
            listed = ", ".join(self.choices)
            raise NoResult(NOT_A_CHOICE.format(typed=excerpt(found), listed=listed))
        return found

    def _chosen(self, choice: str) -> Figure:
        return Figure(
            self.key,
            self.label,
            Decimal(list(self.choices).index(choice) + 1),
            self.unit,
            detail=self.listed == "as detail",
            quiet=self.listed == "never",
            choice=choice,
            words=self.choices[choice],
        )

    @staticmethod
    def _span(found: Span) -> Span:
        """Returns a range as it is judged, which is without the noise of floats."""
        if not (found.word or found.low.finite or found.high.finite):
            raise NoResult(SAYS_NOTHING)
        low, high = (
            replace(end, value=as_decimal(end.value)) if isinstance(end.value, float) else end
            for end in (found.low, found.high)
        )
        # Ends that differed only by noise would leave nothing between them.
        if low.value == high.value:
            low, high = replace(low, inward=0), replace(high, inward=0)
        return replace(found, low=low, high=high)

    def _words(self, span: Span) -> Text | None:
        """Returns the range's word, with the measured value that the word alone would hide."""
        if not (span.word and span.measured):
            return span.word
        value = self.unit.after(plain(as_decimal(span.measured)))
        return WITH_MEASURED.format(word=span.word, value=value)

    def _step(self, scope: Scope) -> Decimal | None:
        if not self.step:
            return None
        if (step := decimal(scope.stated(self.step))) <= 0:
            raise NoResult(NOT_A_STEP)
        return step.normalize()

    def _places(self, value: Decimal | Fraction, step: Decimal | None) -> int | None:
        if step:
            return decimals(step)
        if self.budget or isinstance(value, Decimal):
            return None
        return max(0, decimals(Decimal(f"{as_decimal(value):.{USUAL_DIGITS}g}").normalize()))

    def figure(self, scope: Scope) -> Figure | Finding | None:
        """Returns the result, or None if it does not apply. Raises NoResult if it can't be computed."""
        if not scope.holds(self.when):
            return None
        if (found := self._value(scope)) is None:
            if self.optional:
                return None
            raise scope.lacking(self.formula)
        if isinstance(found, bool):
            return Finding(self.key, self.label, found, self.flag)
        if isinstance(found, str):
            return self._chosen(found)
        span = self._span(found) if isinstance(found, Span) else None
        value, step = (Decimal("NaN"), None) if span else (exact(found), self._step(scope))
        return Figure(
            self.key,
            self.label,
            value,
            self.unit,
            self.limit.as_written(scope) if self.limit and scope.holds(self.limit_when) else None,
            self.flag,
            self._places(value, step),
            decimal(scope.stated(self.up_to)) if self.up_to else None,
            detail=self.listed == "as detail",
            quiet=self.listed == "never",
            note=self.note if self.note and scope.holds(self.note_when) else None,
            warning=self.warning,
            budget=self.budget.budget(scope, step) if self.budget else None,
            step=step,
            words=self._words(span) if span else None,
            compared=span,
            deviation=self.deviation,
        )


def figures_of(
    results: Iterable[Result], scope: Scope, *, complete: bool = True
) -> Iterator[Figure | Finding | Text]:
    """Yields each result, or why it is missing. While readings are still blank, so may results be."""
    for result in results:
        try:
            if figure := result.figure(scope):
                yield figure
        except NoResult as failure:
            if complete or not isinstance(failure, Blank):
                yield FAILED.format(name=result.label, message=failure.message)

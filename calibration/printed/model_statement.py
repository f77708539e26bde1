"""A result's model as its budget's reader sees it: the equation, and what each symbol stands for."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from django.utils.html import escape
from django.utils.safestring import mark_safe

from calibration.printed.legend import legend
from metrology.computed.evaluation import Evaluation
from metrology.declaration import StageRecord
from metrology.figures import Figure
from metrology.formulas import mathml
from metrology.formulas.typeset import typeset
from metrology.text import COMMA, Text

AS_FOUND = Text("调修前 {name}", "Before adjustment: {name}")
# The line beneath a budget uses these letters for the expanded uncertainty and its coverage.
OF_THE_SUMMARY = frozenset("Ukp")


@dataclass(frozen=True)
class Statement:
    """It has no formula if the procedure states none."""

    result: str = ""
    formula: str = ""
    # The formula of each name that has one.
    where: tuple[tuple[str, str], ...] = ()
    # Each name that is read, with its meaning if the procedure gives one.
    meanings: tuple[tuple[str, Text | None], ...] = ()
    # Whether the components simply add up, as they do without a model.
    is_sum: bool = False
    # Results that differ only in their names share a statement.
    result_name: Text | None = field(default=None, compare=False)
    letters: Mapping[str, str] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, record: StageRecord, figure: Figure) -> "Statement":
        budget = figure.budget
        assert budget
        if not budget.formula:
            return cls(is_sum=not budget.model)
        named = dict(legend(record, figure))
        where = tuple(
            (name, text) for name, _is, text in (w.partition(" = ") for w in budget.where)
        )
        meanings = tuple((name, named.get(name)) for name, _label in budget.symbols)
        return cls(figure.key, budget.formula, where, meanings, result_name=figure.label)

    def lettered(self) -> "Statement":
        """Returns it with y and x₁, x₂ … in place of the names that are words, as paper has them."""
        inputs = {name.replace("_", "") for name, _meaning in self.meanings}
        taken = inputs | {self.result.replace("_", "")}

        def free(letter: str) -> Iterator[str]:
            return (f"{letter}_{n}" for n in count(1) if f"{letter}{n}" not in taken)

        where = dict(self.where)
        words = [name for name, meaning in self.meanings if meaning or name in where]
        # Two names such as t1 and t_1 are drawn alike, so they get letters too.
        drawn = Counter(name.replace("_", "") for name in words)
        words = [w for w in words if not mathml.is_symbol(w) or drawn[w.replace("_", "")] > 1]
        letters = dict(zip(words, free("x"), strict=False))
        # A result may have the key of its own reading, and then needs a symbol of its own.
        result = self.result
        if not mathml.is_symbol(result) or result.replace("_", "") in inputs:
            result = next(free("y")) if "y" in taken else "y"
        return replace(self, result=result, letters=letters)

    def math(self, formula: str, result: str = "") -> str:
        """Returns the formula as MathML, in which `typeset` has escaped all text."""
        as_typed = f"{result} = {formula}" if result else formula
        return mark_safe(typeset(formula, result, self.letters) or escape(as_typed))

    @property
    def equation(self) -> str:
        return self.math(self.formula, self.result)

    @property
    def definitions(self) -> list[str]:
        return [self.math(formula, name) for name, formula in self.where]

    @property
    def symbols(self) -> list[tuple[str, Text]]:
        named = ((self.result, self.result_name), *self.meanings)
        return [(self.math(name), meaning) for name, meaning in named if meaning]

    @property
    def shares_a_letter(self) -> bool:
        """Returns whether the model has a U, k or p of its own."""
        return not OF_THE_SUMMARY.isdisjoint([self.result, *dict(self.meanings)])


def by_model(evaluation: Evaluation) -> list[tuple[Statement, list[tuple[Text, Figure]]]]:
    """Returns each distinct model once, with the title and figure of each result that has it."""
    groups: dict[Statement, list[tuple[Text, Figure]]] = {}
    for stage, results in evaluation.stages.items():
        for name, figure in results.budgets.values():
            title = AS_FOUND.format(name=name) if stage.is_as_found else name
            groups.setdefault(Statement.of(results.record, figure), []).append((title, figure))

    def names(titled: list[tuple[Text, Figure]]) -> Text:
        return COMMA.join(dict.fromkeys(figure.label for _title, figure in titled))

    return [
        (replace(statement, result_name=names(titled)).lettered(), titled)
        for statement, titled in groups.items()
    ]

"""Runs a procedure's worked examples, and compares each figure with the one that is expected."""

import copy
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from itertools import islice
from typing import Any

from metrology.catalogue import DEFINITION
from metrology.checked.expected_units import without_unit
from metrology.checked.figure_labels import named_figures
from metrology.computed.evaluation import Evaluation
from metrology.declaration import Procedure
from metrology.definitions import Fault, one_meter
from metrology.definitions.faults import MAX_FAULTS
from metrology.examples import NOTHING, Example
from metrology.figures import Figure
from metrology.formulas import Work
from metrology.numbers import MM, Unit, decimals, excerpt, narrow
from metrology.plan import Plan
from metrology.problems import Code, Problem, RecordError, Unreadable
from metrology.stages import Stage
from metrology.text import Text
from metrology.typed import paths
from metrology.typed.record_procedure import naming_keys

_NUMBER = r"(-?[0-9]{1,40}(?:\.[0-9]{1,40})?)"
_ONE_END, _TWO_ENDS = re.compile(f"([≤≥<>]){_NUMBER}"), re.compile(f"{_NUMBER}~{_NUMBER}")
_ABOUT = re.compile(f"{_NUMBER}?±{_NUMBER}")

DIFFERS = Text(
    "{path} 应为 {expected}，算得 {computed}。", "{path} should be {expected}, but is {computed}."
)
UNFIT = Text("{path}：{message}", "{path}: {message}")
REFUSED = Text("记录的 {path}：{message}", "its record, at {path}: {message}")


def agrees(computed: float, stated: str) -> bool:
    """Returns whether a value is within one unit of the stated value's last place.

    The specifications round their intermediate values, often upwards, so they may differ that much.
    """
    try:
        number = Decimal(stated)
    except InvalidOperation:
        return False
    if not number.is_finite() or abs(decimals(number)) > 100:
        return False
    return abs(Decimal(repr(computed)) - number) <= Decimal(1).scaleb(-decimals(number))


@dataclass(frozen=True)
class Comparison:
    path: str
    expected: str
    computed: str
    passed: bool
    # Why the expected figure can't be compared.
    refusal: Text | None = None

    @property
    def message(self) -> Text:
        if self.refusal:
            return UNFIT.format(path=self.path, message=self.refusal)
        return DIFFERS.format(**vars(self))


@dataclass(frozen=True)
class Outcome:
    example: Example
    comparisons: tuple[Comparison, ...]
    # What is wrong with the example's record, or which of its formulas failed.
    problems: tuple[Problem, ...]

    @property
    def passed(self) -> bool:
        return not self.problems and all(each.passed for each in self.comparisons)

    @property
    def faults(self) -> list[Fault]:
        messages = [REFUSED.format(path=p.field or "–", message=p.message) for p in self.problems]
        messages = messages or [each.message for each in self.comparisons if not each.passed]
        place = f"examples ({excerpt(self.example.name.en)})"
        return [Fault(self.example.line, place, message) for message in messages]


class _Limit(str):
    """A limit as it is printed. Unlike a reported figure, it is compared by its value."""


def with_limits(evaluation: Evaluation) -> dict[str, Any]:
    """Returns the result, with each figure's limit beside it under the key that ends in _limit."""
    result, results = evaluation.as_json(), evaluation.results
    for key, figure in results.figures.items():
        if isinstance(figure, Figure) and figure.limit:
            result["details" if figure.detail else "results"][f"{key}_limit"] = _Limit(figure.limit)
    for index, point in results.points.items():
        for key, own in {"error": point.error, **point.figures}.items():
            if own.limit and index < len(result["points"]):
                result["points"][index][f"{key}_limit"] = _Limit(own.limit)
    return result


def _spelled(text: str) -> str:
    bare = "".join(narrow(text).split()).replace("<=", "≤").replace(">=", "≥")
    return re.sub(r"(?<![^~(≤≥<>])\+(?=[0-9])", "", bare)


def _ends(text: str) -> tuple[str | Fraction, Fraction] | None:
    """Returns a limit's two ends, or its sign and its one end."""
    text = re.sub(r"^\((.*)\)$", r"\1", _spelled(text))
    if match := _ONE_END.fullmatch(text):
        return match[1], Fraction(match[2])
    if match := _TWO_ENDS.fullmatch(text):
        return Fraction(match[1]), Fraction(match[2])
    if match := _ABOUT.fullmatch(text):
        middle, half = Fraction(match[1] or 0), Fraction(match[2])
        return middle - half, middle + half
    return None


def _same_limit(expected: str, limit: str) -> bool:
    """A number with no sign stands for ± that number, so it fits no other form of limit."""
    unsigned = re.fullmatch(r"[0-9.]+", narrow(expected).strip())
    ends = _ends(f"±{expected}" if unsigned else expected)
    return ends is not None and ends == _ends(limit)


def compared(path: str, expected: str, found: Any) -> Comparison:
    if isinstance(found, float):
        return Comparison(path, expected, f"{found:.6g}", agrees(found, expected))
    listed = ", ".join(map(str, found)) if isinstance(found, list) else found
    computed = NOTHING if listed in (None, "") else str(listed).replace("True", "true")
    expected = expected or NOTHING
    same = _spelled(computed) == _spelled(expected)
    by_value = isinstance(found, _Limit) and _same_limit(expected, found)
    return Comparison(path, expected, computed[:200], same or by_value)


def compared_in(unit: Unit | None, path: str, expected: str, found: Any) -> Comparison:
    """Compares a figure that may be written with its unit."""
    as_written = compared(path, expected, found)
    try:
        return (
            as_written if as_written.passed else compared(path, without_unit(expected, unit), found)
        )
    except Unreadable as error:
        return replace(as_written, refusal=error.message)


def keyed(procedure: Procedure, record: Mapping[str, Any]) -> dict[str, Any]:
    """Returns an example's record with each `nominal` in mm under the record format's `nominal_mm`."""
    in_mm = [key for key, (unit, _error) in procedure.series_units.items() if unit == MM]
    record = copy.deepcopy(dict(record))
    for stage in Stage:
        points = paths.get(record, f"{stage.prefix}points")
        for point in points if isinstance(points, list) else ():
            if isinstance(point, dict) and point.get("series") in in_mm and "nominal" in point:
                point.setdefault("nominal_mm", point.pop("nominal"))
    return record


def evaluated(procedure: Procedure, record: Mapping[str, Any]) -> Evaluation:
    """Returns the evaluation of an example's record, or raises RecordError."""
    carried = {DEFINITION: procedure.definition} if procedure.digest else {}
    return Evaluation.of({**keyed(procedure, record), **naming_keys(procedure), **carried})


def plans_of_examples(procedure: Procedure) -> list[Plan]:
    """Returns the plan of each example's instrument. An example that is refused has none."""
    plans = []
    for example in procedure.examples:
        with suppress(RecordError):
            plans.append(evaluated(procedure, example.record).record.plan)
    return plans


def run(procedure: Procedure, example: Example) -> Outcome:
    """Returns how the procedure does on an example, whose record may be incomplete."""
    try:
        evaluation = evaluated(procedure, example.record)
    except RecordError as error:
        return Outcome(example, (), tuple(error.problems))
    result = with_limits(evaluation)
    units = {each.path: each.unit for each in named_figures(evaluation) if not each.words}
    return Outcome(
        example,
        tuple(
            compared_in(units.get(path), path, text, paths.get(result, path))
            for path, text in example.expected.items()
        ),
        (*evaluation.errors, *evaluation.results.failures),
    )


def outcomes(procedure: Procedure) -> Iterator[Outcome]:
    work = Work()
    for example in procedure.examples:
        # The examples share one limit on work, so that no file takes long to check.
        with one_meter(work):
            outcome = run(procedure, example)
        yield outcome
        # A formula that fails would fail in the other examples too, and perhaps slowly.
        if any(problem.code is Code.NO_RESULT for problem in outcome.problems):
            return


def faults_in_examples(procedure: Procedure) -> Iterator[Fault]:
    faults = (fault for outcome in outcomes(procedure) for fault in outcome.faults)
    return islice(faults, MAX_FAULTS)

"""The results that a record reports, by name, so that two evaluations can be compared."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from calibration.checked import holds
from calibration.checked.discrepancy import Difference
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import lengths
from metrology.computed.results import Results
from metrology.conformity import DECISIONS, VERDICTS
from metrology.declaration import StageRecord
from metrology.family import SIZES
from metrology.figures import Figure, Finding
from metrology.numbers import plain, trimmed
from metrology.text import COMMA, DOT, Text

NOTHING = Text.same("–")
YES = Text("是", "Yes")
BEYOND_LIMITS = Text("超出限值的项目", "Beyond the limits")
BLOCK_LENGTH = Text("量块实际长度", "Certified length of the blocks")
STATEMENT = Text("符合性判定", "Conformity")
VERDICT = Text("结论", "Verdict")

# A result's key, its name and its value.
Reported = tuple[str, Text, Text]


def _value(figure: Figure | Finding) -> Text:
    if figure.words:
        return figure.words
    assert isinstance(figure, Figure)
    return Text.same(figure.unit.after(figure.reported_text))


def _with_u(key: str, name: Text, figure: Figure | Finding) -> Iterator[Reported]:
    yield key, name, _value(figure)
    if isinstance(figure, Figure) and figure.expanded is not None:
        expanded = Text.same(figure.unit.after(plain(figure.expanded)))
        yield f"{key}.U", DOT.join([name, Text.same("U")]), expanded


def _reported_in(results: Results) -> Iterator[Reported]:
    seen: Counter[str] = Counter()
    for result in results.points.values():
        point = result.point
        key = holds.identity_of(point)
        # Two points of one length are told apart by their order.
        seen[key] += 1
        key += f"#{seen[key]}"
        place = Text.same(point.name)
        expanded = Text.same(result.error.unit.after(plain(result.expanded)))
        yield (
            f"{key}.error",
            DOT.join([place, results.record.plan.title_of(point.series)]),
            _value(result.error),
        )
        yield f"{key}.U", DOT.join([place, Text.same("U")]), expanded
        for figure in result.visible_figures:
            yield from _with_u(f"{key}.{figure.key}", DOT.join([place, figure.label]), figure)
        if result.decision_name:
            yield f"{key}.decision", DOT.join([place, STATEMENT]), result.decision_name
    for item in results.items:
        for each in item.visible_figures:
            yield from _with_u(
                each.key, DOT.join(dict.fromkeys([item.item.name, each.label])), each
            )
    for length in lengths(results.record):
        if length.typed_mm is not None:
            name = DOT.join([Text.same(f"{length.length_mm} mm"), BLOCK_LENGTH])
            yield length.certified_path, name, Text.same(f"{trimmed(length.typed_mm)} mm")
    if beyond := [name for name, _figure in results.beyond_limits]:
        yield "outside", BEYOND_LIMITS, COMMA.join(beyond)


def _properties(measured: StageRecord) -> Iterator[Reported]:
    for field in measured.procedure.family.properties:
        value = measured.instrument.values.get(
            field.key, None if field.min_count else field.default
        )
        key = f"instrument.{field.key}"
        if field.choices:
            yield key, field.label, field.choices.get(str(value), NOTHING)
        elif field.switch:
            yield key, field.label, YES if value else NOTHING
        elif isinstance(value, Decimal):
            yield key, field.label, Text.same(field.unit.after(trimmed(value)))
        # A set may gain pieces, which leaves its certificates true, so its sizes are not compared.
        elif isinstance(value, tuple) and field != measured.procedure.family.meaning(SIZES):
            yield key, field.label, Text.same(field.unit.after(", ".join(map(trimmed, value))))


def _reported(evaluation: Evaluation) -> dict[str, tuple[Text, Text]]:
    """Returns the name and value of each result and of each of the instrument's properties."""
    reported = {}
    if verdict := evaluation.verdict or evaluation.results.statement:
        reported["verdict"] = VERDICT, (VERDICTS if evaluation.verdict else DECISIONS)[verdict]
    reported |= {key: (name, value) for key, name, value in _properties(evaluation.record)}
    for stage, results in evaluation.stages.items():
        for key, name, value in _reported_in(results):
            label = DOT.join([stage.label, name]) if stage.is_as_found else name
            reported[stage.prefix + key] = label, value
    return reported


def differences(issued: Evaluation, recomputed: Evaluation) -> dict[str, Difference]:
    """Returns each result or property that differs, by its key and its new value."""
    before, after = _reported(issued), _reported(recomputed)
    found = {}
    for key, (name, _value) in (before | after).items():
        old, new = (each[key][1] if key in each else NOTHING for each in (before, after))
        if old != new:
            found[f"{key}={new.en}"] = Difference(name, old, new)
    return found

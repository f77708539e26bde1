"""Recomputes recent records under a draft, and says what would change. Nothing is stored."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from django.utils import translation

from calibration.checked import fitness
from calibration.checked.discrepancy import Difference
from calibration.checked.reported import NOTHING
from calibration.checked.support import NAMED, against_original
from calibration.computed.computation import Computation, compute
from calibration.computed.registers import Registers
from calibration.models import Record
from calibration.states import STANDING
from calibration.typed import naming
from calibration.typed.values import Typed
from instruments.models import Standard
from metrology import RecordError, catalogue
from metrology.checked.figure_labels import LIMIT, OF_THE_RECORD
from metrology.computed.evaluation import Evaluation
from metrology.computed.results import Results
from metrology.declaration import Procedure
from metrology.figures import Figure
from metrology.problems import Code, Problem
from metrology.text import COMMA, DOT, Text
from metrology.typed.names import field_name
from metrology.typed.record_procedure import naming_keys
from metrology.typed.registered import for_procedure

RECENT = 20
MAX_CAUSES = 6

MORE = Text("另有 {count} 处。", "And {count} more.")


@dataclass(frozen=True)
class Effect:
    key: int
    number: str
    instrument: str
    # The version that the record was computed with.
    version: int
    changes: list[Difference]
    # Why the record would no longer compute, or could no longer be submitted.
    causes: list[Text]


def named_problems(problems: Iterable[Problem], evaluation: Evaluation) -> list[Text]:
    keys = naming.StableKeys(evaluation.document())
    return [
        NAMED.format(name=naming.name_of(evaluation.record, keys.of(p.field)), message=p.message)
        if p.field
        else p.message
        for p in problems
        if p.code is not Code.FOLLOW_ON
    ]


def named_refusal(refusal: RecordError, procedure: Procedure) -> list[Text]:
    """Names the problems of a record that can't be read at all, which are mostly its instrument's."""

    def name(path: str) -> Text:
        head, _dot, rest = path.partition(".")
        if head == "instrument" and rest:
            return DOT.join([naming.NAMES[head], field_name(procedure.family.properties, rest)])
        return naming.NAMES.get(path, Text.same(path or "–"))

    return [NAMED.format(name=name(p.field), message=p.message) for p in refusal.problems]


def _figures(results: Results) -> Iterator[tuple[str, list[Text], Figure]]:
    for result in results.points.values():
        point, place = result.point, Text.same(result.point.name)
        yield f"{point.path}.error", [place, point.series.error_title], result.error
        for figure in result.visible_figures:
            yield f"{point.path}.{figure.key}", [place, figure.label], figure
    for item in results.items:
        for each in item.visible_figures:
            if isinstance(each, Figure):
                yield each.key, list(dict.fromkeys([item.item.name, each.label])), each


def _requirements(evaluation: Evaluation) -> dict[str, tuple[Text, Text]]:
    """Returns the name and value of each limit, and the conditions that are not met."""
    found = {}
    if evaluation.deviations:
        found["deviations"] = (
            OF_THE_RECORD["deviations"],
            COMMA.join(evaluation.deviations.values()),
        )
    for stage, results in evaluation.stages.items():
        for key, parts, figure in _figures(results):
            if figure.limit:
                name = DOT.join([*[stage.label] * stage.is_as_found, *parts, LIMIT])
                found[stage.prefix + key] = name, Text.same(figure.unit.after(str(figure.limit)))
    return found


def _changes(issued: Record, tried: Record) -> list[Difference]:
    changes = list(against_original(tried.with_values(replaces=issued)).differences.values())
    before, after = _requirements(issued.evaluation), _requirements(tried.evaluation)
    for key, (name, _value) in (before | after).items():
        old, new = (each[key][1] if key in each else NOTHING for each in (before, after))
        if old != new:
            changes.append(Difference(name, old, new))
    return changes


def _unfit(record: Record, standards: Sequence[Standard]) -> dict[str, Text]:
    def said(language: str) -> dict[str, str]:
        with translation.override(language):
            return dict(fitness.of_standards(record, record.evaluation, standards))

    english = said("en")
    chinese = said("zh-hans") if english else {}
    return {key: Text(chinese[key], english[key]) for key in english}


def _recomputed(record: Record, procedure: Procedure, standards: Sequence[Standard]) -> Computation:
    """The instrument and the customer's MPE stay as they were, so that only the definition differs."""
    # The register supplies any property that the draft adds.
    registered = {**record.instrument.properties, **record.data["instrument"]}
    properties, _plan = for_procedure(procedure, registered, record.verification or None)
    tried = record.with_values(data={**naming_keys(procedure), "instrument": properties})
    mpe = record.data.get("conformity", {}).get(record.declaration.mpe_key, {})
    registers = Registers.of(record, standards)
    typed = Typed(record.typed, {}, [s.pk for s in standards], record.confirmed, record.from_origin)
    return compute(tried, typed, replace(registers, properties=properties, mpe=mpe))


def _causes(record: Record, computed: Computation) -> list[Text]:
    evaluation = computed.evaluation
    # What an issued record lacked already is no effect of the draft.
    lacked = {problem.field for problem in record.evaluation.missing_to_submit}
    problems = [*evaluation.errors, *evaluation.missing_to_submit, *computed.objections]
    known, unfit = (_unfit(each, computed.standards) for each in (record, computed.record))
    return [
        *named_problems((p for p in problems if p.field not in lacked), evaluation),
        *(text for key, text in unfit.items() if key not in known),
    ]


def _effect(record: Record, procedure: Procedure) -> Effect:
    try:
        computed = _recomputed(record, procedure, record.used_standards())
    except RecordError as refusal:
        changes, causes = [], named_refusal(refusal, procedure)
    else:
        changes, causes = _changes(record, computed.record), _causes(record, computed)
    if causes := list(dict.fromkeys(causes)):
        # The causes explain the results that are gone.
        changes = [change for change in changes if change.recomputed != NOTHING]
    if len(causes) > MAX_CAUSES:
        causes = [*causes[:MAX_CAUSES], MORE.format(count=len(causes) - MAX_CAUSES)]
    name = record.names.instrument_and_serial
    return Effect(record.pk, record.number, name, record.declaration.version, changes, causes)


def effects(procedure: Procedure, of_procedure: str) -> list[Effect]:
    """Returns the draft's effect on each of the last standing records of a procedure, newest first."""
    standing = Record.objects.filter(procedure=of_procedure, state__in=STANDING).defer("content")
    recent = standing.select_related("instrument", "printed_names").order_by("-pk")[:RECENT]
    with catalogue.trying(procedure):
        return [_effect(record, procedure) for record in recent]

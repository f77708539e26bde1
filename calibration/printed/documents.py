"""The raw record (原始记录) and the uncertainty report (测量不确定度评定)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from audit.history import Event
from calibration.checked import history
from calibration.models import Record
from calibration.printed.model_statement import by_model
from calibration.signed import content
from calibration.signed.copies import is_of_first_release
from calibration.states import State
from calibration.typed.sheet import Sheet
from design.models import RecordForm
from instruments.models.properties import describe
from metrology.blocks import CLASSES
from metrology.computed.evaluation import Evaluation
from metrology.text import Text
from metrology.typed import paths
from printing import pdf

WATERMARKS = {
    State.REPLACED: Text("已更正", "REPLACED"),
    State.WITHDRAWN: Text("已撤回", "WITHDRAWN"),
    State.DISCARDED: Text("作废", "DISCARDED"),
}
UNSIGNED, DEMO = Text("预览", "PREVIEW"), Text("演示", "DEMO")


def sheets(record: Record, events: Sequence[Event]) -> list[tuple[Text | None, Sheet]]:
    stages, earlier = record.evaluation.stages, history.earlier_values(events)
    return [
        (
            None if len(stages) == 1 else stage.label,
            Sheet(results, record.data, stage, earlier=earlier),
        )
        for stage, results in stages.items()
    ]


def _unmark_scope(evaluation: Evaluation) -> None:
    """Content that was frozen before the scope had a sign must go on saying what it said."""
    for results in evaluation.stages.values():
        results.points = {n: replace(r, beyond_scope=False) for n, r in results.points.items()}


def context_of(printed: content.Content, evaluation: Evaluation) -> dict[str, Any]:
    """Returns the template context that all of a record's documents share."""
    measured = evaluation.record
    family = measured.procedure.family
    facts = family.facts
    if is_of_first_release(printed):
        _unmark_scope(evaluation)
        facts = ()
    unsigned = "approver" not in printed
    return {
        "c": printed,
        "evaluation": evaluation,
        "procedure": measured.procedure,
        "blocks": CLASSES.get(measured.blocks or ""),
        "verification": measured.procedure.verifications.get(measured.verification or ""),
        "described": [*describe(family, printed["record"]["instrument"]), *facts],
        "environment": [
            (each.field, measured.environment[each.field.key], each.requirement)
            for each in measured.plan.room
            if each.field.key in measured.environment
        ],
        "watermark": UNSIGNED if unsigned else DEMO if printed["laboratory"]["is_demo"] else None,
    }


def _context(record: Record, form: RecordForm) -> dict[str, Any]:
    context = context_of(content.with_digest(record)[0], record.evaluation)
    return context | {
        "watermark": WATERMARKS.get(State(record.state), context["watermark"]),
        "form": paths.get(context["c"], f"design.forms.{form}"),
    }


def raw_record(record: Record) -> bytes:
    with translation.override("zh-hans"):
        events = history.with_originals(record)
    extra = {"sheets": sheets(record, events), "amendments": history.amendments(events)}
    return pdf.render(
        "calibration/raw_record.html", _context(record, RecordForm.RAW_RECORD) | extra
    )


def uncertainty_report(record: Record) -> bytes:
    if not (models := by_model(record.evaluation)):
        raise ValidationError(
            _(
                "This record has no result with an uncertainty budget, so it has no uncertainty report."
            )
        )
    extra = {"models": models, "modelled": not all(each.is_sum for each, _budgets in models)}
    return pdf.render(
        "calibration/uncertainty_report.html",
        _context(record, RecordForm.UNCERTAINTY_REPORT) | extra,
        style=("document", "formulas", "budgets"),
    )

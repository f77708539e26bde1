"""What a record's certificate may claim of the laboratory's accreditation."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from accounts.models import Laboratory
from calibration.models import Record
from core.language import say
from instruments.accreditation import Scopes
from metrology.computed.evaluation import Evaluation
from metrology.computed.points import PointResult
from metrology.computed.scope import cmc_at, covers
from metrology.declaration import StageRecord
from metrology.figures import Figure
from metrology.own_figures import SCOPE_SIGN
from metrology.problems import NoResult
from metrology.stages import Stage
from metrology.text import COMMA, DOT, Text

NO_LONGER_WITHIN = Text(
    "证书使用了认可标识或认可编号，但 {points} 在 {day} 不在认可范围内。",
    "The certificate claims accreditation, but on {day} the scope did not cover {points}.",
)
POINTS_NAMED = 6


class Claim(NamedTuple):
    mark: bool
    number: bool


@dataclass(frozen=True)
class ScopeOfResults:
    """How results stand to the scope that their record carries. It is empty if there is none."""

    within: list[tuple[Stage, PointResult]]
    beyond: list[PointResult]
    # The names of the other results with a U that no row can cover, such as those not at points.
    unlisted: list[Text]

    @classmethod
    def of(cls, evaluation: Evaluation) -> "ScopeOfResults":
        rows = evaluation.record.laboratory.capabilities
        if evaluation.is_verification or not rows:
            return cls([], [], [])
        stages = evaluation.stages
        points = [(stage, point) for stage in stages for point in stages[stage].points.values()]
        within = [(stage, point) for stage, point in points if not point.beyond_scope]
        unlisted = [
            figure.label
            for _stage, point in within
            for figure in point.visible_figures
            if figure.budget
            and not covers(evaluation.record.procedure, rows, point.point, figure.unit)
        ]
        unlisted += [
            DOT.join(dict.fromkeys([each.item.name, figure.label]))
            for results in stages.values()
            for each in results.items
            for figure in each.visible_figures
            if isinstance(figure, Figure) and figure.budget
        ]
        beyond = [point for _stage, point in points if point.beyond_scope]
        return cls(within, beyond, list(dict.fromkeys(unlisted)))


def _named(points: list[PointResult]) -> Text:
    names = list(dict.fromkeys(each.point.name for each in points))
    shown = [*names[:POINTS_NAMED], "…"] if len(names) > POINTS_NAMED else names
    return COMMA.join(map(Text.same, shown))


def _lapses(
    record: Record, scopes: Scopes, issued_on: datetime.date
) -> Iterator[tuple[datetime.date, list[PointResult]]]:
    """Yields each day of measurement or issue whose scope lacks results that would print unmarked."""
    within, procedure = ScopeOfResults.of(record.evaluation).within, record.declaration
    needed: dict[datetime.date, list[PointResult]] = {}
    for stage, result in within:
        for day in {record.day_of(stage) or issued_on, issued_on}:
            needed.setdefault(day, []).append(result)
    for day, results in sorted(needed.items()):
        rows = scopes.on(procedure, day)
        if lacking := [r for r in results if not covers(procedure, rows, r.point, r.error.unit)]:
            yield day, lacking


def claim(record: Record, laboratory: Laboratory) -> Claim:
    """Returns whether a certificate that is issued today prints the mark and the number."""
    if record.verification:
        return Claim(mark=False, number=False)
    scopes = Scopes.of(laboratory)
    mark = (
        _carries_scope(record)
        and bool(ScopeOfResults.of(record.evaluation).within)
        and not any(_lapses(record, scopes, laboratory.today))
    )
    return Claim(mark, number=mark or not scopes.ever_entered)


def _carries_scope(record: Record) -> bool:
    return not record.verification and "cmc" in record.data.get("laboratory", {})


def printed_claim(printed: Mapping[str, Any]) -> bool:
    """Content that has no design printed the number whatever the scope was, and so claims none."""
    design = printed.get("design")
    return bool(design and (design["mark"] or printed["laboratory"]["accreditation"]))


def unsupported(record: Record) -> dict[str, Text]:
    """Returns an objection for each day on which the scope fails a standing certificate's claim."""
    if not (_carries_scope(record) and record.content and printed_claim(record.content)):
        return {}
    issued_on = datetime.date.fromisoformat(record.content["approver"]["at"][:10])
    found: dict[str, Text] = {}
    for day, lacking in _lapses(record, Scopes.of(Laboratory.get()), issued_on):
        message = NO_LONGER_WITHIN.format(day=day.isoformat(), points=_named(lacking))
        found |= {f"scope {day} {r.point.series.key} {r.point.name}": message for r in lacking}
    return found


def without_widening(issued: Evaluation, recomputed: Evaluation) -> Evaluation:
    """Returns the recomputed results under the scope as issued, if that has only been widened.

    A point that was marked as outside claimed no CMC, so one that it gets later does not bind it.
    """
    scope, rows = ScopeOfResults.of(issued), issued.record.laboratory.capabilities
    if not scope.beyond or rows == recomputed.record.laboratory.capabilities:
        return recomputed
    try:
        if any(
            len({cmc_at(each.record, r.point, r.error.unit) for each in (issued, recomputed)}) > 1
            for _stage, r in scope.within
        ):
            return recomputed
    except NoResult:
        return recomputed

    def as_issued(stage: StageRecord) -> StageRecord:
        return replace(stage, laboratory=replace(stage.laboratory, capabilities=rows))

    before = as_issued(recomputed.before.record) if recomputed.before else None
    return Evaluation(as_issued(recomputed.record), before, recomputed.errors)


def _carries_another(record: Record, scopes: Scopes) -> bool:
    in_force = scopes.on(record.declaration, record.measured_on or datetime.date.max)
    return in_force != list(record.evaluation.record.laboratory.capabilities)


def _why_no_claim(record: Record, laboratory: Laboratory, scope: ScopeOfResults) -> str:
    scopes = Scopes.of(laboratory)
    if scope.beyond and not scope.within:
        return _("All of its results are outside the accredited scope.")
    if lapse := next(_lapses(record, scopes, laboratory.today), None):
        message = _("On %(day)s the accredited scope does not cover %(points)s.")
        return message % {"day": lapse[0].isoformat(), "points": say(_named(lapse[1]))}
    if not _carries_scope(record) and scopes.periods(record.procedure):
        return _("The record has no accredited scope for its day of measurement.")
    return ""


def notes(record: Record, laboratory: Laboratory | None = None) -> list[str]:
    """Returns what a signer should know of results outside the accredited scope.

    A procedure that was never accredited gets no note, since that is no news.
    """
    if record.verification or not record.is_open:
        return []
    laboratory = laboratory or Laboratory.get()
    if _carries_another(record, Scopes.of(laboratory)):
        changed = _(
            "The accredited scope for its day was entered or changed after it was last computed."
        )
        advice = (
            _("Return it, and it takes that scope when it is submitted again.")
            if record.in_review
            else _("It takes that scope when it is next saved or submitted.")
        )
        return [f"{changed} {advice}"]
    scope, found = ScopeOfResults.of(record.evaluation), []
    if why := _why_no_claim(record, laboratory, scope):
        message = _("%(why)s The certificate prints neither the accreditation mark nor its number.")
        found.append(message % {"why": why})
    if scope.within and scope.beyond:
        message = _("Outside the accredited scope, and marked %(sign)s: %(points)s")
        found.append(message % {"sign": SCOPE_SIGN, "points": say(_named(scope.beyond))})
    if scope.within and scope.unlisted:
        message = _("The certificate names these as outside the accredited scope: %(results)s")
        found.append(message % {"results": say(COMMA.join(scope.unlisted))})
    return found

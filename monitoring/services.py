"""All that writes: plans, their results, and what a result does to the standards."""

import datetime
from collections.abc import Collection
from dataclasses import asdict, dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import Values, refuse_future, require_reason
from audit import trail
from calibration.services.recalls import check_add
from core.digests import digest
from core.files.uploads import Upload
from core.language import say
from core.web.access import SENIORS, STAFF
from design.models import Design
from instruments.models import Standard
from instruments.services.changes import rechecking
from metrology.numbers import plain
from monitoring.judging import Verdict, judge, mean_of, read_readings
from monitoring.models import REPEATABILITY, Effect, Owner, Plan, Result, retired_on


def _require_running(plan: Plan) -> None:
    if plan.ended_on:
        raise ValidationError(_("This plan ended on %(day)s.") % {"day": plan.ended_on})


def _used_on(owner: Owner, day: datetime.date) -> bool:
    return (retired := retired_on(owner)) is None or day < retired


def _equipment(owner: Owner, day: datetime.date) -> list[Standard]:
    """Returns the standards that a failure on this day would recall. There must be one."""
    listed = [owner] if isinstance(owner, Standard) else owner.equipment.order_by("pk")
    if not (used := [each for each in listed if _used_on(each, day)]):
        message = _(
            "%(owner)s has no equipment in use, so a failure could recall nothing. Enter its equipment first."
        )
        raise ValidationError(message % {"owner": owner})
    return used


def _as_stored(plan: Plan) -> Plan:
    return Plan.objects.select_related("standard", "measurement_standard").get(pk=plan.pk)


@trail.writing()
def plan_save(*, actor: User, plan: Plan, values: Values, reason: str = "") -> Plan:
    SENIORS.require(actor)
    if not plan.pk:
        owner = type(plan.owner).objects.get(pk=plan.owner.pk)
        if not _used_on(owner, Laboratory.get().today):
            raise ValidationError(
                _("%(owner)s is retired, so it takes no new plan.") % {"owner": owner}
            )
        _equipment(owner, Laboratory.get().today)
        return trail.edit(actor, plan, values)
    stored = _as_stored(plan)
    _require_running(stored)
    if stored.standing_results.exists():
        message = _("The plan has results, so this can't change. End it, and start another.")
        fixed = (name for name in ("kind", "unit") if name in values)
        if changed := [name for name in fixed if values[name] != getattr(stored, name)]:
            raise ValidationError(dict.fromkeys(changed, message))
    return trail.edit(actor, stored, values, require_reason(reason))


@trail.writing()
def plan_end(*, actor: User, plan: Plan, reason: str) -> Plan:
    SENIORS.require(actor)
    _require_running(_as_stored(plan))
    return trail.edit(actor, plan, {"ended_on": Laboratory.get().today}, require_reason(reason))


class AlreadySaved(ValidationError):
    def __init__(self, result: Result) -> None:
        message = _("These readings of this day are saved already, as %(result)s.")
        super().__init__(message % {"result": result})
        self.result = result


@dataclass(frozen=True)
class Trial:
    """A result as it would be saved, for its author to see first."""

    # Not yet stored, and without the parts that can't alter the verdict.
    result: Result
    # Whether it is a pass that shows the standard's value to be good.
    vouches: bool
    # The standards that it may recall or vouch for.
    equipment: list[Standard]

    @property
    def failed(self) -> bool:
        return self.result.verdict == Verdict.FAILED

    @property
    def digest(self) -> str:
        result = self.result
        equipment = [each.pk for each in self.equipment]
        return digest([str(result.checked_on), result.readings, result.frozen, equipment])


def _earlier(plan: Plan, day: datetime.date) -> list[Result]:
    """Returns the results that the formulas read. A failed one is no measure for a later one."""
    if not plan.terms.reads_earlier:
        return []
    results = list(plan.standing_results)
    if results and day < results[-1].checked_on:
        message = _(
            "This plan compares each result with the earlier ones, so a new one can't be dated before %(result)s of %(day)s."
        )
        named = {"result": results[-1], "day": results[-1].checked_on}
        raise ValidationError({"checked_on": message % named})
    return [result for result in results if result.verdict != Verdict.FAILED]


def result_try(*, plan: Plan, checked_on: datetime.date, readings: str) -> Trial:
    """Computes and judges the typed readings, and stores nothing."""
    plan = _as_stored(plan)
    owner, terms = plan.owner, plan.terms
    _require_running(plan)
    refuse_future("checked_on", checked_on)
    if not _used_on(owner, checked_on):
        message = _("%(owner)s was retired by that day.") % {"owner": owner}
        raise ValidationError({"checked_on": message})
    numbers = read_readings(readings, terms.unit_of_readings, plan.count)
    written = " ".join(map(plain, numbers))
    if twin := plan.standing_results.filter(checked_on=checked_on, readings=written).first():
        raise AlreadySaved(twin)
    earlier = _earlier(plan, checked_on)
    judged = judge(terms, numbers, [mean_of(result.numbers) for result in earlier])
    if "means" not in terms.names_read:
        earlier = earlier[-1:]
    result = Result(
        plan=plan,
        checked_on=checked_on,
        readings=written,
        value=judged.value,
        verdict=judged.verdict,
        lower_limit=judged.bounds[0],
        upper_limit=judged.bounds[1],
        frozen={
            "terms": asdict(terms),
            "kind": plan.kind,
            "owner": str(owner),
            "check_standard": plan.check_standard,
            "method": plan.method,
            "interval_months": plan.interval_months,
            "earlier": [each.pk for each in earlier],
        },
    )
    return Trial(
        result,
        vouches=judged.tests_value and plan.kind != REPEATABILITY,
        equipment=_equipment(owner, checked_on),
    )


def _affected(trial: Trial, named: Collection[Standard] | None) -> list[Standard]:
    """Returns the standards that get a check in their register."""
    if not (trial.failed or trial.vouches):
        return []
    if trial.result.plan.standard:
        return trial.equipment
    if named is None:
        return trial.equipment if trial.failed else []
    chosen = [each for each in trial.equipment if each in named]
    if trial.failed and not chosen:
        raise ValidationError({"equipment": _("Tick at least one. A failure opens a recall.")})
    return chosen


@trail.writing()
def result_save(
    *,
    actor: User,
    plan: Plan,
    checked_on: datetime.date,
    readings: str,
    conditions: str,
    seen: str,
    notes: str = "",
    checked_by: User | None = None,
    attachment: Upload | None = None,
    equipment: Collection[Standard] | None = None,
    block_mm: Decimal | None = None,
) -> Result:
    """Stores the result whose trial had the digest `seen`. A failure opens a recall.

    `equipment` is that of a measurement standard. Without it, a failure recalls it all and a pass
    vouches for none. `checked_by` is who measured, if not the actor.
    """
    STAFF.require(actor)
    checked_by = User.objects.get(pk=checked_by.pk) if checked_by else actor
    if not STAFF.admits(checked_by):
        message = _("%(person)s is not one of the laboratory's present staff.")
        raise ValidationError({"checked_by": message % {"person": checked_by}})
    trial = result_try(plan=plan, checked_on=checked_on, readings=readings)
    if trial.digest != seen:
        raise ValidationError(
            _(
                "Nothing is saved yet, since the readings or the plan have changed. Check the new result, and save again."
            )
        )
    affected, result, laboratory = _affected(trial, equipment), trial.result, Laboratory.get()
    design = Design.of(laboratory)
    result.conditions, result.notes = conditions, notes
    result.checked_by, result.entered_by = checked_by, actor
    result.saved_at = timezone.now()
    result.frozen |= {
        "laboratory": laboratory.name,
        "design": {"english": design.english, "logo": design.logo}
        | design.form_of(result.frozen["kind"]),
        "checked_by": checked_by.name,
        "entered_by": actor.name,
        "affected": list(map(str, affected)),
    }
    result.attachment = attachment.store() if attachment else ""
    trail.save(actor, result)
    said = f"{say(result.kind_name)} {result} · {result.plan.check_standard} · y = {result.stated}"
    for standard in affected:
        recall = check_add(
            actor=actor,
            standard=standard,
            checked_on=checked_on,
            passed=not trial.failed,
            notes=f"{said} ({result.limits})" if result.limits else said,
            block_mm=block_mm,
        )
        Effect.objects.create(
            result=result, stored_check=standard.checks.latest("pk"), recall=recall
        )
    return result


@trail.writing()
def result_void(*, actor: User, result: Result, reason: str, recall: bool = False) -> Result:
    """Voids a slip. Its recalls stay open, and one that began at a voided pass begins earlier."""
    SENIORS.require(actor)
    reason = require_reason(reason)
    if Result.objects.get(pk=result.pk).void_reason:
        raise ValidationError(_("%(result)s is voided already.") % {"result": result})
    values = {"void_reason": reason, "voided_by": actor.name, "voided_at": timezone.now()}
    result = trail.edit(actor, result, values)
    for effect in result.effects.select_related("stored_check__standard"):
        with rechecking(actor, effect.stored_check.standard, reason, recall=recall):
            trail.edit(actor, effect.stored_check, {"voided": True}, reason)
    return result

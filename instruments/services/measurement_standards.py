"""Keeps the register of measurement standards (计量标准装置) and of their approvals."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services import Values, require_reason, stored_uploads
from audit import trail
from audit.changes import as_text, differences
from core.web.access import MANAGERS
from instruments.models import Approval, MeasurementStandard, Standard
from instruments.services.changes import rechecking
from metrology import catalogue


def _members(standard: MeasurementStandard) -> dict[str, str]:
    return {
        "procedures": "; ".join(name.zh for name in standard.procedure_names),
        "equipment": "; ".join(map(as_text, standard.equipment.order_by("pk"))),
    }


@trail.writing()
def measurement_standard_save(
    *,
    actor: User,
    standard: MeasurementStandard,
    values: Values,
    procedures: Collection[str],
    equipment: Collection[Standard],
    reason: str = "",
    recall: bool = False,
) -> MeasurementStandard:
    MANAGERS.require(actor)
    if not procedures or not set(procedures) <= catalogue.newest().keys():
        raise ValidationError({"procedures": _("Tick at least one.")})
    if not equipment:
        raise ValidationError({"equipment": _("Tick at least one.")})
    stored = MeasurementStandard.objects.filter(pk=standard.pk).first()
    if stored:
        require_reason(reason)

    def save() -> MeasurementStandard:
        before = _members(stored) if stored else {}
        saved = trail.edit(actor, standard, {**values, "procedures": sorted(procedures)}, reason)
        saved.equipment.set(equipment)
        if changes := differences(before, _members(saved)):
            trail.log(actor, "changed", saved, changes, reason)
        return saved

    if not stored:
        return save()
    with rechecking(actor, stored, reason, recall=recall):
        return save()


@trail.writing()
def approval_save(
    *, actor: User, approval: Approval, values: Values, reason: str = "", recall: bool = False
) -> Approval:
    MANAGERS.require(actor)
    if approval.pk and not reason.strip():
        raise ValidationError({"reason": _("A correction needs a reason.")})
    before = MeasurementStandard.objects.prefetch_related("approvals").get(
        pk=approval.measurement_standard_id
    )
    with rechecking(actor, before, reason, recall=recall):
        return trail.edit(actor, approval, stored_uploads(values), reason)

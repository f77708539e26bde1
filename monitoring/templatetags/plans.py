"""Lets the pages of standards show their plans, though their apps lie beneath this one."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.safestring import mark_safe

from instruments.models import Standard
from metrology.formulas.typeset import typeset
from monitoring.due import schedule
from monitoring.models import Owner, Plan, retired_on

register = template.Library()


@register.simple_tag(takes_context=True)
def plans_of(context: template.Context, owner: Owner) -> dict[str, Any]:
    today = context["request"].laboratory.today
    if isinstance(owner, Standard):
        rows, route = Plan.objects.filter(standard=owner), "standard-plan-new"
    else:
        rows, route = (
            Plan.objects.filter(measurement_standard=owner),
            "measurement-standard-plan-new",
        )
    retired = retired_on(owner)
    new = "" if retired and retired <= today else reverse(route, args=[owner.pk])
    return {"schedule": schedule(rows, today), "new": new}


@register.filter
def as_math(formula: str | None, result: str = "") -> str:
    """Returns the formula typeset, or nothing if it is none. `typeset` escapes all text."""
    return mark_safe(typeset(formula or "", result) or "")

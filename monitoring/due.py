"""When each plan is next due."""

import datetime
from dataclasses import dataclass

from django.db.models import OuterRef, QuerySet, Subquery

from core.dates import add_months
from instruments.tasks import WARNING_DAYS
from metrology.text import Text
from monitoring.models import Plan, Result, retired_on

NAME = Text("“{owner}”的{kind}（{object}）", "{kind} of “{owner}” ({object})")


@dataclass(frozen=True)
class Due:
    plan: Plan
    last: Result | None
    today: datetime.date

    @property
    def day(self) -> datetime.date | None:
        """Returns None for a plan that has ended, or whose owner is retired by then."""
        plan, day = self.plan, self.plan.first_due_on
        if self.last:
            day = max(day, add_months(self.last.checked_on, plan.interval_months))
        retired = retired_on(plan.owner)
        return None if plan.ended_on or (retired and retired <= max(day, self.today)) else day

    @property
    def overdue(self) -> bool:
        return self.day is not None and self.day < self.today

    @property
    def soon(self) -> bool:
        """Whether it is overdue or nearly due. A short interval shortens the warning."""
        warning = min(WARNING_DAYS, 7 * self.plan.interval_months)
        return self.day is not None and (self.day - self.today).days <= warning

    @property
    def name(self) -> Text:
        plan = self.plan
        return NAME.format(owner=plan.owner, kind=plan.kind_name, object=plan.check_standard)


def schedule(plans: QuerySet[Plan], today: datetime.date) -> list[Due]:
    """Returns the plans by their due day, and then those that are due no more."""
    standing = Result.objects.filter(plan=OuterRef("pk"), void_reason="")
    newest = Subquery(standing.order_by("-checked_on", "-pk").values("pk")[:1])
    rows = list(plans.select_related("standard", "measurement_standard").annotate(last_key=newest))
    last = Result.objects.in_bulk([plan.last_key for plan in rows if plan.last_key])
    listed = (Due(plan, last.get(plan.last_key), today) for plan in rows)
    return sorted(listed, key=lambda due: (due.day or datetime.date.max, due.plan.pk))


def coming_due(today: datetime.date) -> list[Due]:
    """Returns the plans that are overdue or nearly due, the longest overdue first."""
    return [due for due in schedule(Plan.objects.filter(ended_on=None), today) if due.soon]

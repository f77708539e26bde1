"""Tells the staff of each planned check once when it is nearly due, and once when it is overdue."""

from accounts.models import Laboratory
from accounts.notices import notify
from jobs.queue import hourly
from metrology.text import Text
from monitoring.due import coming_due

DUE = Text("{name}应于 {day} 前完成。", "{name} is due on {day}.")
OVERDUE = Text("{name}已逾期，应于 {day} 前完成。", "{name} is overdue. It was due on {day}.")


@hourly
def warn_of_due_checks() -> None:
    if laboratory := Laboratory.objects.first():
        for due in coming_due(laboratory.today):
            notify(
                key=f"{'overdue' if due.overdue else 'due'}-check:{due.plan.pk}:{due.day}",
                customer_key=None,
                text=(OVERDUE if due.overdue else DUE).format(name=due.name, day=due.day),
                path=due.plan.get_absolute_url(),
            )

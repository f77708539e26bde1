"""Reminds customers of instruments that are due. Each reminder is sent once."""

import datetime
from itertools import groupby

from django.db.models import F
from django.urls import reverse

from accounts.models import Laboratory
from accounts.notices import notify
from audit import trail
from instruments.importing import jobs as import_jobs
from instruments.models import Instrument
from jobs.queue import hourly
from metrology.text import COMMA, Text

hourly(import_jobs.forget_old_imports)

WARNING_DAYS = 30
NAMED_IN_A_REMINDER = 30

DUE = Text("{count} 件器具即将到期。{listed}。", "Due for recalibration soon ({count}): {listed}.")


@hourly
@trail.writing()
def remind_of_due_dates() -> None:
    """Sends each customer one notice that lists the instruments that will soon be due."""
    if not (laboratory := Laboratory.objects.first()):
        return
    window = (laboratory.today, laboratory.today + datetime.timedelta(days=WARNING_DAYS))
    near = Instrument.objects.filter(due_on__range=window, retired=False, customer__retired=False)
    not_reminded = near.exclude(reminded_of=F("due_on")).order_by("customer", "due_on", "pk")
    for customer_key, group in groupby(not_reminded, lambda instrument: instrument.customer_id):
        due = list(group)
        named = [
            Text("{i}（{day}）", "{i} ({day})").format(i=i, day=i.due_on)
            for i in due[:NAMED_IN_A_REMINDER]
        ]
        more = [Text.same("…")] if len(due) > len(named) else []
        text = DUE.format(count=len(due), listed=COMMA.join(named + more))
        key = f"due:{customer_key}:{due[0].pk}:{due[0].due_on}:{laboratory.today}"
        notify(key=key, customer_key=customer_key, text=text, path=reverse("portal-instruments"))
    not_reminded.order_by().update(reminded_of=F("due_on"))

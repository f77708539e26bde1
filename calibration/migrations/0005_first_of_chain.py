"""Each replacement names the record that its chain began with, whose place within a day it keeps."""

import datetime

import django.db.models.deletion
from django.db import migrations, models
from django.db.models.functions import Coalesce

from core.dates import add_months

BATCH = 500


def _replacements(Record):
    """Yields them oldest first, so that an original always comes before its replacement."""
    rows = Record.objects.filter(replaces__isnull=False).order_by("pk")
    rows, last = rows.values_list("pk", "replaces", "instrument"), 0
    while batch := list(rows.filter(pk__gt=last)[:BATCH]):
        yield from batch
        last = batch[-1][0]


def _update_dates(instrument):
    """Keeping that place may change which certificate is the instrument's newest."""
    chain = Coalesce("first_of_chain", "pk", output_field=models.BigIntegerField())
    issued = instrument.records.filter(state="issued").order_by("-measured_on", chain.desc())
    if not (newest := issued.first()):
        return
    verified = issued.exclude(verdict="").first()
    until = verified and verified.content["valid_until"]
    until = datetime.date.fromisoformat(until) if until else None
    instrument.valid_until = until if until and until >= newest.measured_on else None
    instrument.failed = newest.verdict == "fail"
    last = max(filter(None, (newest.measured_on, instrument.calibrated_before_on)))
    chosen = instrument.interval_months and add_months(last, instrument.interval_months)
    due = min(filter(None, (chosen, instrument.valid_until)), default=None)
    instrument.due_on = None if instrument.failed else due
    instrument.save(update_fields=["failed", "valid_until", "due_on"])


def link_chains(apps, editor):
    Record, Instrument = apps.get_model("calibration.Record"), apps.get_model("instruments.Instrument")
    firsts, instruments = {}, set()
    for key, original, instrument in _replacements(Record):
        firsts[key] = firsts.get(original, original)
        Record.objects.filter(pk=key).update(first_of_chain=firsts[key])
        instruments.add(instrument)
    for key in sorted(instruments):
        _update_dates(Instrument.objects.get(pk=key))
    if editor.connection.vendor == "postgresql":
        # PostgreSQL builds the new column's index only once no deferred check is pending.
        editor.execute("SET CONSTRAINTS ALL IMMEDIATE")


class Migration(migrations.Migration):
    dependencies = [("calibration", "0004_standards_of_one_stage")]

    operations = [
        migrations.AddField(
            model_name="record",
            name="first_of_chain",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="calibration.record",
            ),
        ),
        migrations.RunPython(link_chains, migrations.RunPython.noop),
    ]

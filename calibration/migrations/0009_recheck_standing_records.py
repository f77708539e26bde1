"""Has jobs check each standing record, since earlier versions let some changes pass with no recall."""

from django.db import migrations

BATCH = 1000


def enqueue_rechecks(apps, editor):
    Recheck, Job = apps.get_model("calibration.Recheck"), apps.get_model("jobs.Job")
    standing = apps.get_model("calibration.Record").objects.filter(state__in=("issued", "signed"))
    keys = list(standing.order_by("-customer", "pk").values_list("pk", flat=True))
    if not keys:
        return
    change = apps.get_model("instruments.RegisterChange").objects.create()
    for start in range(0, len(keys), BATCH):
        rechecks = Recheck.objects.bulk_create(
            Recheck(change=change, record_id=key) for key in keys[start : start + BATCH]
        )
        Job.objects.bulk_create(Job(task="recheck", key=each.pk) for each in rechecks)


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0008_recalls_of_changes"),
        ("jobs", "0002_leases_and_refused_mail"),
    ]

    operations = [migrations.RunPython(enqueue_rechecks, migrations.RunPython.noop)]

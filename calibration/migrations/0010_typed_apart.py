"""What people typed gets its own column. Until now it was `data` without the paths in `filled`."""

from django.db import migrations, models

BATCH = 200
BEFORE = "before_adjustment"
TYPED_KEYS = ("date", "environment", "blocks", "readings", "points", BEFORE)


def _typed(data, filled):
    typed = {key: data[key] for key in TYPED_KEYS if key in data}
    for path in filled:
        *parents, name = path.split(".")
        holder = typed
        for key in parents:
            holder = holder[int(key) if key.isdigit() else key]
        del holder[name]
    for stage in (typed, typed.get(BEFORE, {})):
        for point in stage.get("points", ()):
            point.pop("history", None)
    return typed


def derive_typed(apps, editor):
    Record = apps.get_model("calibration.Record")
    rows, last = Record.objects.order_by("pk").values_list("pk", "data", "filled"), 0
    while batch := list(rows.filter(pk__gt=last)[:BATCH]):
        records = [Record(pk=key, typed=_typed(data, filled)) for key, data, filled in batch]
        Record.objects.bulk_update(records, ["typed"])
        last = batch[-1][0]
    if editor.connection.vendor == "postgresql":
        # PostgreSQL alters a table only once no deferred check is pending.
        editor.execute("SET CONSTRAINTS ALL IMMEDIATE")


class Migration(migrations.Migration):
    dependencies = [("calibration", "0009_recheck_standing_records")]

    operations = [
        migrations.AddField(model_name="record", name="typed", field=models.JSONField(default=dict)),
        migrations.RunPython(derive_typed),
        migrations.RemoveField(model_name="record", name="filled"),
    ]

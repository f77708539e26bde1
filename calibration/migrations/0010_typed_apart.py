"""What people typed gets its own column. Until now it was `data` without the paths in `filled`."""

from django.db import migrations, models

BATCH = 200
BEFORE = "before_adjustment"
TYPED_KEYS = ("date", "environment", "blocks", "readings", "points", BEFORE)


def _lengths(document):
    """Returns the object that holds each certified length, by the length's path."""
    found = {}
    for prefix, stage in (("", document), (f"{BEFORE}.", document.get(BEFORE, {}))):
        if "zero_block_mm" in stage.get("readings", {}):
            found[f"{prefix}readings.zero_block_mm"] = stage["readings"]
        for index, point in enumerate(stage.get("points", ())):
            if "block_mm" in point:
                found[f"{prefix}points.{index}.block_mm"] = point
    return found


def _typed(data, filled):
    typed = {key: data[key] for key in TYPED_KEYS if key in data}
    lengths = _lengths(typed)
    # A replacement that lost points has paths that no longer fit. Its lengths all count as typed.
    if lengths.keys() >= set(filled):
        for path in filled:
            del lengths[path][path.rpartition(".")[2]]
    for stage in (typed, typed.get(BEFORE, {})):
        for point in stage.get("points", ()):
            point.pop("history", None)
    return typed


def _derive(apps, editor, column, source, function):
    Record = apps.get_model("calibration.Record")
    rows, last = Record.objects.order_by("pk").values_list("pk", "data", source), 0
    while batch := list(rows.filter(pk__gt=last)[:BATCH]):
        records = [Record(pk=key, **{column: function(data, given)}) for key, data, given in batch]
        Record.objects.bulk_update(records, [column])
        last = batch[-1][0]
    if editor.connection.vendor == "postgresql":
        # PostgreSQL alters a table only once no deferred check is pending.
        editor.execute("SET CONSTRAINTS ALL IMMEDIATE")


def _filled(data, typed):
    return sorted(_lengths(data).keys() - _lengths(typed).keys())


def derive_typed(apps, editor):
    _derive(apps, editor, "typed", "filled", _typed)


def derive_filled(apps, editor):
    _derive(apps, editor, "filled", "typed", _filled)


class Migration(migrations.Migration):
    dependencies = [("calibration", "0009_recheck_standing_records")]

    operations = [
        migrations.AddField(model_name="record", name="typed", field=models.JSONField(default=dict)),
        migrations.RunPython(derive_typed, derive_filled),
        migrations.RemoveField(model_name="record", name="filled"),
    ]

"""Copies the names and numbers out of each approved record's frozen content, for lists and search."""

import django.db.models.deletion
from django.db import migrations, models

from core.search import fold

BATCH = 500


def _values(content):
    number, customer = content.get("number", ""), content["customer"]["name"]
    name, model, serial, asset_no = (
        content["instrument"][key] for key in ("name", "model", "serial", "asset_no")
    )
    return {
        "number": number,
        "customer": customer,
        "instrument": name,
        "serial": serial or asset_no,
        "search": fold(number, serial, asset_no, name, model, customer),
    }


def copy_names(apps, editor):
    Record, PrintedNames = (apps.get_model("calibration", name) for name in ("Record", "PrintedNames"))
    approved = Record.objects.filter(content__isnull=False).order_by("pk").values_list("pk", "content")
    last = 0
    while batch := list(approved.filter(pk__gt=last)[:BATCH]):
        PrintedNames.objects.bulk_create(
            PrintedNames(record_id=key, **_values(content)) for key, content in batch
        )
        last = batch[-1][0]


class Migration(migrations.Migration):
    dependencies = [("calibration", "0006_correctable_link_to_an_order")]

    operations = [
        migrations.CreateModel(
            name="PrintedNames",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.TextField(blank=True)),
                ("customer", models.TextField()),
                ("instrument", models.TextField()),
                ("serial", models.TextField()),
                ("search", models.TextField()),
                (
                    "record",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="printed_names",
                        to="calibration.record",
                    ),
                ),
            ],
        ),
        migrations.RunPython(copy_names, migrations.RunPython.noop),
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0007_printed_names"),
        ("instruments", "0002_register_change"),
    ]

    operations = [
        migrations.AddField(
            model_name="recalled",
            name="use_known",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="recalled",
            name="change",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="recalled",
                to="instruments.registerchange",
            ),
        ),
        migrations.AddField(
            model_name="recalled",
            name="discrepancy",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="recalled",
            name="readings",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="recalled",
            name="superseded",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="recalled",
            name="outage",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="recalled",
                to="instruments.outage",
            ),
        ),
        migrations.CreateModel(
            name="Recheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "change",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rechecks",
                        to="instruments.registerchange",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="calibration.record",
                    ),
                ),
            ],
        ),
    ]

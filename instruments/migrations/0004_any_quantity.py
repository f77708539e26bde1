from django.db import migrations, models

import instruments.models.standard


def number(name: str) -> "models.DecimalField[None, None]":
    return models.DecimalField(
        blank=True,
        decimal_places=15,
        max_digits=27,
        null=True,
        validators=[instruments.models.standard.exactly_storable],
        verbose_name=name,
    )


class Migration(migrations.Migration):
    dependencies = [("instruments", "0003_definition")]

    operations = [
        migrations.AddField("standardcertificate", "k", number("coverage factor k")),
        migrations.AlterField("standardcertificate", "mpe", number("maximum permissible error")),
        migrations.AlterField(
            "standardcertificate",
            "grade",
            models.CharField(blank=True, max_length=10, verbose_name="grade"),
        ),
        migrations.AlterField("standard", "range_from", number("range from")),
        migrations.AlterField("standard", "range_to", number("range to")),
        migrations.AlterField("outage", "block_mm", number("only this block or piece")),
        migrations.AlterField(
            "instrument",
            "mpe_mm",
            models.JSONField(blank=True, default=dict, verbose_name="customer's MPE"),
        ),
    ]

"""A certificate's own search text goes: its record's printed names hold the number too."""

from django.db import migrations, models

from core.search import fold


def refill(apps, editor):
    Certificate = apps.get_model("certificates.Certificate")
    if editor.connection.vendor == "postgresql":
        editor.execute(
            "CREATE INDEX certificates_certificate_trigrams ON certificates_certificate"
            " USING gin (search gin_trgm_ops)"
        )
    for key, number in list(Certificate.objects.values_list("pk", "number")):
        Certificate.objects.filter(pk=key).update(search=fold(number))


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0002_readable_files"),
        ("calibration", "0007_printed_names"),
        # That migration indexes the column, so it must run while the column exists.
        ("gaugebook", "0002_search_indexes"),
    ]

    operations = [
        # The default and the refill serve only to migrate backwards.
        migrations.AlterField("certificate", "search", models.TextField(default="")),
        migrations.RunPython(migrations.RunPython.noop, refill),
        migrations.RemoveField("certificate", "search"),
    ]

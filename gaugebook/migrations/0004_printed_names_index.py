"""On PostgreSQL, a trigram index keeps a search by what a certificate printed quick at any size."""

from django.db import migrations

TABLE = "calibration_printednames"


def add(apps, editor):
    if editor.connection.vendor == "postgresql":
        editor.execute(f"CREATE INDEX {TABLE}_trigrams ON {TABLE} USING gin (search gin_trgm_ops)")


def remove(apps, editor):
    if editor.connection.vendor == "postgresql":
        editor.execute(f"DROP INDEX {TABLE}_trigrams")


class Migration(migrations.Migration):
    dependencies = [("gaugebook", "0003_idempotency_key"), ("calibration", "0007_printed_names")]
    operations = [migrations.RunPython(add, remove)]

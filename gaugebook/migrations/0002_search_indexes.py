"""On PostgreSQL, trigram indexes keep a search by part of a number or name quick at any size."""

from django.db import migrations

TABLES = ("accounts_customer", "instruments_instrument", "orders_order", "certificates_certificate")


def add(apps, editor):
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        for table in TABLES:
            editor.execute(f"CREATE INDEX {table}_trigrams ON {table} USING gin (search gin_trgm_ops)")


def remove(apps, editor):
    if editor.connection.vendor == "postgresql":
        for table in TABLES:
            editor.execute(f"DROP INDEX {table}_trigrams")


class Migration(migrations.Migration):
    dependencies = [("gaugebook", "0001_initial"), ("certificates", "0001_initial")]
    operations = [migrations.RunPython(add, remove)]

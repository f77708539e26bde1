"""Renames a model. Its table stays as it is."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("gaugebook", "0002_search_indexes")]

    operations = [
        migrations.AlterModelTable("created", "gaugebook_created"),
        migrations.RenameModel("Created", "IdempotencyKey"),
    ]

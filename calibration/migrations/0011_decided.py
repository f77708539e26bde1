from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_delivery"),
        ("calibration", "0010_typed_apart"),
        ("instruments", "0002_register_change"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="recalled",
            name="calibration_settled_c5a797_idx",
        ),
        migrations.RenameField(
            model_name="recalled",
            old_name="settled",
            new_name="decided",
        ),
        migrations.AddIndex(
            model_name="recalled",
            index=models.Index(fields=["decided", "outage"], name="calibration_decided_3cbf9b_idx"),
        ),
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    """Migrating also renews the triggers, which now let an approved record's link be corrected."""

    dependencies = [
        ('calibration', '0005_first_of_chain'),
        ('orders', '0002_rename_stage_to_progress'),
    ]

    operations = [
        migrations.AlterField(
            model_name='record',
            name='line',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='orders.line', verbose_name='order'),
        ),
    ]

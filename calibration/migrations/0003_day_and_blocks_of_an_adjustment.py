from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('calibration', '0002_index_open_records'),
    ]

    operations = [
        migrations.AddField(
            model_name='record',
            name='found_on',
            field=models.DateField(blank=True, null=True, verbose_name='measured before adjustment on'),
        ),
        migrations.AddField(
            model_name='record',
            name='repaired_mm',
            field=models.CharField(blank=True, max_length=500, verbose_name='blocks repaired, mm'),
        ),
    ]

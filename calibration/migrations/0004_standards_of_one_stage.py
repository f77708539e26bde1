from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('calibration', '0003_day_and_blocks_of_an_adjustment'),
    ]

    operations = [
        migrations.AddField(
            model_name='record',
            name='only_after',
            field=models.JSONField(default=list, verbose_name='used only after adjustment'),
        ),
        migrations.AddField(
            model_name='record',
            name='only_before',
            field=models.JSONField(default=list, verbose_name='used only before adjustment'),
        ),
    ]

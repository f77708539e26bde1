from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('orders', '0001_initial'),
    ]

    operations = [
        migrations.RemoveIndex(model_name='order', name='orders_orde_stage_1c61ae_idx'),
        migrations.RemoveIndex(model_name='line', name='orders_line_stage_8f9d36_idx'),
        migrations.RenameField(model_name='order', old_name='stage', new_name='progress'),
        migrations.RenameField(model_name='line', old_name='stage', new_name='progress'),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['progress', 'id'], name='orders_by_progress'),
        ),
        migrations.AddIndex(
            model_name='line',
            index=models.Index(fields=['progress', 'assignee'], name='lines_by_progress'),
        ),
    ]

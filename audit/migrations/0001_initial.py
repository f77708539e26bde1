from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigIntegerField(primary_key=True, serialize=False)),
                ('at', models.DateTimeField()),
                ('actor_key', models.BigIntegerField(null=True)),
                ('actor_name', models.CharField(max_length=300)),
                ('action', models.CharField(max_length=20)),
                ('model', models.CharField(max_length=60)),
                ('object_key', models.BigIntegerField()),
                ('subject', models.CharField(max_length=300)),
                ('changes_json', models.TextField()),
                ('reason', models.TextField()),
                ('previous', models.CharField(max_length=64)),
                ('digest', models.CharField(max_length=64)),
            ],
            options={
                'indexes': [models.Index(fields=['model', 'object_key', 'id'], name='audit_entry_model_77f532_idx')],
            },
        ),
    ]

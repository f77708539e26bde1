import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('certificates', '0001_initial'),
    ]

    operations = [
        # Every PDF that exists before this migration is garbled, and no later one is.
        migrations.AddField(
            model_name='sealedfile',
            name='garbled',
            field=models.BooleanField(default=True),
        ),
        migrations.AlterField(
            model_name='sealedfile',
            name='garbled',
            field=models.BooleanField(default=False),
        ),
        migrations.AddIndex(
            model_name='sealedfile',
            index=models.Index(condition=models.Q(('garbled', True)), fields=['certificate'], name='garbled_files'),
        ),
        migrations.CreateModel(
            name='ReadableFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=120)),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('certificate', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='readable_file', to='certificates.certificate')),
                ('key', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='certificates.sealkey')),
            ],
            options={
                'abstract': False,
            },
        ),
    ]

import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('jobs', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='RefusedMail',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('task', models.CharField(max_length=40)),
                ('key', models.BigIntegerField()),
                ('refused_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('recipient', models.TextField()),
                ('path', models.CharField(max_length=200)),
                ('text_zh', models.TextField()),
                ('text_en', models.TextField()),
                ('reply', models.TextField(blank=True)),
            ],
        ),
        migrations.AddField(
            model_name='job',
            name='leased',
            field=models.BooleanField(default=False),
        ),
    ]

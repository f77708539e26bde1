import accounts.models
import accounts.numbering
import django.contrib.auth.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Attempts',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=64, unique=True)),
                ('count', models.PositiveIntegerField()),
                ('until', models.DateTimeField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name='Customer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('address', models.CharField(blank=True, max_length=200, verbose_name='address')),
                ('contact', models.CharField(blank=True, max_length=60, verbose_name='contact')),
                ('phone', models.CharField(blank=True, max_length=60, verbose_name='telephone')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='e-mail')),
                ('retired', models.BooleanField(default=False, verbose_name='retired')),
                ('search', models.TextField(editable=False, unique=True)),
            ],
            options={
                'verbose_name': 'customer',
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('username', models.CharField(max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='user name')),
                ('name', models.CharField(max_length=40, verbose_name='full name')),
                ('title', models.CharField(blank=True, help_text="Printed beside an approver's name.", max_length=40, verbose_name='job title')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='e-mail')),
                ('is_technician', models.BooleanField(default=False, verbose_name='technician: enters readings')),
                ('is_supervisor', models.BooleanField(default=False, verbose_name='supervisor: also checks and approves')),
                ('is_manager', models.BooleanField(default=False, verbose_name='manager: people, standards and settings')),
                ('is_active', models.BooleanField(default=True, verbose_name='may sign in')),
                ('signature', models.CharField(blank=True, max_length=120, verbose_name='signature')),
                ('code_secret', models.CharField(blank=True, editable=False, max_length=40)),
                ('last_code_step', models.BigIntegerField(default=0, editable=False)),
                ('sign_in_epoch', models.PositiveIntegerField(default=0, editable=False)),
                ('customer', models.ForeignKey(blank=True, help_text="Only for a customer's own people, who have no role in the laboratory.", null=True, on_delete=django.db.models.deletion.PROTECT, related_name='people', to='accounts.customer', verbose_name='customer')),
            ],
            options={
                'verbose_name': 'person',
            },
        ),
        migrations.CreateModel(
            name='Laboratory',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('name_en', models.CharField(blank=True, max_length=200, verbose_name='name in English')),
                ('address', models.CharField(max_length=200, verbose_name='address')),
                ('address_en', models.CharField(blank=True, max_length=200, verbose_name='address in English')),
                ('phone', models.CharField(blank=True, max_length=60, verbose_name='telephone')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='e-mail')),
                ('accreditation', models.CharField(blank=True, max_length=100, verbose_name='accreditation or authorisation no.')),
                ('site_url', models.CharField(help_text='Where customers reach Gaugebook. QR codes and links in mail lead there.', max_length=100, verbose_name='public address')),
                ('time_zone', models.CharField(choices=accounts.models.time_zones, default='Asia/Shanghai', max_length=60, verbose_name='time zone')),
                ('calibration_pattern', models.CharField(default='JZ{year}-{seq:5}', help_text='{year}, {month} and {seq:5} are filled in. Counting starts anew when the rest changes.', max_length=40, validators=[accounts.numbering.validate_pattern], verbose_name='calibration certificate numbers')),
                ('verification_pattern', models.CharField(default='JD{year}-{seq:5}', max_length=40, validators=[accounts.numbering.validate_pattern], verbose_name='verification certificate numbers')),
                ('notice_pattern', models.CharField(default='TZ{year}-{seq:5}', max_length=40, validators=[accounts.numbering.validate_pattern], verbose_name='verification notice numbers')),
                ('three_people', models.BooleanField(default=False, help_text='The person who checks a record may not also approve it.', verbose_name='require three people')),
                ('signers_need_code', models.BooleanField(default=False, verbose_name='require an authenticator code to sign')),
                ('stamp', models.CharField(blank=True, max_length=120, verbose_name='stamp')),
                ('is_demo', models.BooleanField(default=False, editable=False)),
            ],
            options={
                'verbose_name': 'laboratory',
                'constraints': [models.CheckConstraint(condition=models.Q(('pk', 1)), name='one_laboratory')],
            },
        ),
        migrations.CreateModel(
            name='Token',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(help_text='The program that will use it.', max_length=60, verbose_name='name')),
                ('revoked', models.BooleanField(default=False, verbose_name='revoked')),
                ('sha256', models.CharField(editable=False, max_length=64, unique=True)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tokens', to=settings.AUTH_USER_MODEL, verbose_name='person')),
            ],
            options={
                'verbose_name': 'API token',
            },
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=100, unique=True)),
                ('text_zh', models.TextField()),
                ('text_en', models.TextField()),
                ('path', models.CharField(max_length=200)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('mailed_at', models.DateTimeField(null=True)),
                ('customer', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='notices', to='accounts.customer')),
            ],
            options={
                'indexes': [models.Index(fields=['customer', 'id'], name='accounts_no_custome_d2b025_idx')],
            },
        ),
    ]

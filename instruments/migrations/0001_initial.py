import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import instruments.models.instrument
import instruments.models.scope
import instruments.models.standard
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Figures',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('procedure', models.CharField(blank=True, choices=instruments.models.scope.procedure_choices, max_length=60, verbose_name='procedure')),
                ('effective_on', models.DateField(verbose_name='in force from')),
                ('values', models.JSONField(blank=True, default=dict, verbose_name='figures')),
                ('basis', models.TextField(help_text='The report or schedule that they come from.', max_length=500, verbose_name='basis')),
            ],
            options={
                'verbose_name': "laboratory's own figures",
                'ordering': ['-effective_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='Specification',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('procedure', models.CharField(choices=instruments.models.scope.procedure_choices, max_length=60, unique=True, verbose_name='procedure')),
                ('code', models.CharField(help_text='As on the cover of the text that you work to. Certificates print it.', max_length=60, verbose_name='document code')),
                ('approval_no', models.CharField(blank=True, help_text='计量标准考核证书. Leave it blank if you hold none.', max_length=60, verbose_name='approval of the measurement standard, no.')),
                ('approval_valid_until', models.DateField(blank=True, null=True, verbose_name='approval valid until')),
            ],
            options={
                'verbose_name': 'procedure',
            },
        ),
        migrations.CreateModel(
            name='Standard',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=instruments.models.standard.kind_choices, max_length=40, verbose_name='kind')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('model', models.CharField(blank=True, max_length=60, verbose_name='model')),
                ('serial', models.CharField(max_length=60, verbose_name='serial no.')),
                ('manufacturer', models.CharField(blank=True, max_length=100, verbose_name='manufacturer')),
                ('range_from', models.DecimalField(blank=True, decimal_places=4, max_digits=10, null=True, verbose_name='range from')),
                ('range_to', models.DecimalField(blank=True, decimal_places=4, max_digits=10, null=True, verbose_name='range to')),
                ('status', models.CharField(choices=[('in-service', 'In service'), ('suspended', 'Out of service'), ('faulty', 'Found faulty'), ('retired', 'Retired')], default='in-service', max_length=12, verbose_name='status')),
                ('search', models.TextField(editable=False)),
            ],
            options={
                'verbose_name': 'standard',
            },
        ),
        migrations.CreateModel(
            name='Outage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('in-service', 'In service'), ('suspended', 'Out of service'), ('faulty', 'Found faulty'), ('retired', 'Retired')], max_length=12, verbose_name='status')),
                ('since', models.DateField(verbose_name='in doubt since')),
                ('noted_on', models.DateField(verbose_name='found on')),
                ('ended_on', models.DateField(blank=True, null=True, verbose_name='back in service on')),
                ('block_mm', models.DecimalField(blank=True, decimal_places=4, max_digits=10, null=True, verbose_name='only this block')),
                ('reason', models.TextField(max_length=500, verbose_name='reason')),
                ('standard', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='outages', to='instruments.standard', verbose_name='standard')),
            ],
            options={
                'verbose_name': 'time out of service',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Check',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('checked_on', models.DateField(verbose_name='checked on')),
                ('passed', models.BooleanField(verbose_name='passed')),
                ('notes', models.TextField(max_length=1000, verbose_name='method and result')),
                ('checked_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='checked by')),
                ('standard', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='checks', to='instruments.standard', verbose_name='standard')),
            ],
            options={
                'verbose_name': 'intermediate check',
                'ordering': ['-checked_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='StandardCertificate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('issuer', models.CharField(max_length=100, verbose_name='issued by')),
                ('number', models.CharField(max_length=60, verbose_name='certificate no.')),
                ('calibrated_on', models.DateField(verbose_name='calibrated on')),
                ('valid_until', models.DateField(verbose_name='valid until')),
                ('grade', models.CharField(blank=True, choices=[('K', 'K'), ('0', '0'), ('1', '1'), ('2', '2'), ('3', '3')], max_length=1, verbose_name='grade')),
                ('order', models.CharField(blank=True, choices=[('1', '1'), ('2', '2'), ('3', '3'), ('4', '4'), ('5', '5')], max_length=1, verbose_name='order (等)')),
                ('mpe', models.DecimalField(blank=True, decimal_places=4, max_digits=10, null=True, verbose_name='maximum permissible error')),
                ('uncertainty', models.CharField(blank=True, max_length=100, verbose_name='uncertainty or accuracy, as printed')),
                ('points', models.JSONField(blank=True, default=dict, verbose_name='certified values')),
                ('scan', models.CharField(blank=True, max_length=120, verbose_name='scan')),
                ('standard', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='certificates', to='instruments.standard', verbose_name='standard')),
            ],
            options={
                'verbose_name': 'certificate of a standard',
                'ordering': ['-calibrated_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='Import',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(max_length=20)),
                ('content', models.BinaryField()),
                ('language', models.CharField(max_length=10)),
                ('confirmed', models.BooleanField(default=False)),
                ('outcome', models.JSONField(null=True)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('actor', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('certificate', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='instruments.standardcertificate')),
            ],
        ),
        migrations.CreateModel(
            name='Instrument',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('family', models.CharField(choices=instruments.models.instrument.family_choices, max_length=60, verbose_name='type')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('model', models.CharField(blank=True, max_length=60, verbose_name='model')),
                ('serial', models.CharField(blank=True, max_length=60, verbose_name='serial no.')),
                ('asset_no', models.CharField(blank=True, max_length=60, verbose_name='asset no.')),
                ('manufacturer', models.CharField(blank=True, max_length=100, verbose_name='manufacturer')),
                ('properties', models.JSONField(blank=True, default=dict, verbose_name='properties')),
                ('mpe_mm', models.JSONField(blank=True, default=dict, verbose_name="customer's MPE, mm")),
                ('interval_months', models.PositiveSmallIntegerField(blank=True, help_text="The customer's choice. Reminders follow it.", null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(120)], verbose_name='recalibration interval, months')),
                ('print_interval', models.BooleanField(default=False, verbose_name='print the interval on calibration certificates')),
                ('calibrated_before_on', models.DateField(blank=True, null=True, verbose_name='last calibrated before Gaugebook')),
                ('retired', models.BooleanField(default=False, verbose_name='retired')),
                ('measured_on', models.DateField(editable=False, null=True)),
                ('valid_until', models.DateField(editable=False, null=True)),
                ('failed', models.BooleanField(default=False, editable=False)),
                ('due_on', models.DateField(db_index=True, editable=False, null=True)),
                ('reminded_of', models.DateField(editable=False, null=True)),
                ('identity', models.CharField(editable=False, max_length=400)),
                ('search', models.TextField(editable=False)),
                ('customer', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='instruments', to='accounts.customer', verbose_name='customer')),
            ],
            options={
                'verbose_name': 'instrument',
                'indexes': [models.Index(fields=['customer', 'id'], name='instruments_custome_7462a5_idx')],
                'constraints': [models.UniqueConstraint(fields=('identity', 'customer'), name='one_instrument')],
            },
        ),
    ]

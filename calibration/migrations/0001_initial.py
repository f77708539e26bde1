import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import instruments.models.scope
import orders.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        ('instruments', '0001_initial'),
        ('orders', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Record',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('procedure', models.CharField(choices=instruments.models.scope.procedure_choices, max_length=60, verbose_name='procedure')),
                ('verification', models.CharField(blank=True, max_length=20)),
                ('state', models.CharField(choices=[('draft', 'Draft'), ('returned', 'Returned'), ('submitted', 'Submitted'), ('checked', 'Checked'), ('issued', 'Issued'), ('signed', 'Signed, no certificate'), ('replaced', 'Replaced'), ('withdrawn', 'Withdrawn'), ('discarded', 'Discarded')], default='draft', max_length=10, verbose_name='status')),
                ('state_reason', models.TextField(blank=True)),
                ('data', models.JSONField()),
                ('result', models.JSONField()),
                ('measured_on', models.DateField(null=True)),
                ('verdict', models.CharField(blank=True, max_length=4)),
                ('filled', models.JSONField(default=list)),
                ('confirmed', models.JSONField(default=list, verbose_name='confirmed as typed')),
                ('from_origin', models.BooleanField(default=False, verbose_name='typed as the dial shows')),
                ('place', models.CharField(blank=True, max_length=200, verbose_name='place')),
                ('received_on', models.DateField(blank=True, null=True, verbose_name='received on')),
                ('rule', models.CharField(blank=True, choices=orders.models.rule_choices, max_length=20, verbose_name='statement of conformity')),
                ('valid_months', models.PositiveSmallIntegerField(default=12, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(12)], verbose_name='valid for, months')),
                ('deviation_reason', models.TextField(blank=True, max_length=500, verbose_name='reason for the deviation')),
                ('adjustment', models.TextField(blank=True, max_length=500, verbose_name='what was adjusted or repaired')),
                ('remarks', models.TextField(blank=True, max_length=1000, verbose_name='remarks on the certificate')),
                ('version', models.PositiveIntegerField(default=1)),
                ('saved_by_page', models.CharField(blank=True, max_length=40)),
                ('amendment_reason', models.CharField(blank=True, max_length=500)),
                ('entered_by', models.JSONField(default=list)),
                ('submitted_at', models.DateTimeField(null=True)),
                ('checked_at', models.DateTimeField(null=True)),
                ('checked_digest', models.CharField(blank=True, max_length=64)),
                ('content', models.JSONField(null=True)),
                ('replacement_reason', models.TextField(blank=True)),
                ('updated_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('checked_by', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('customer', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='accounts.customer')),
                ('instrument', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='instruments.instrument')),
                ('line', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='records', to='orders.line')),
                ('replaces', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='replacements', to='calibration.record')),
                ('technician', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='technician')),
            ],
            options={
                'verbose_name': 'record',
            },
        ),
        migrations.CreateModel(
            name='Usage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('record', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='usages', to='calibration.record')),
                ('standard', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='usages', to='instruments.standard')),
            ],
        ),
        migrations.AddField(
            model_name='record',
            name='standards',
            field=models.ManyToManyField(through='calibration.Usage', to='instruments.standard', verbose_name='standards used'),
        ),
        migrations.CreateModel(
            name='Recalled',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('no_effect', models.TextField(blank=True)),
                ('settled', models.BooleanField(default=False)),
                ('customer', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.customer')),
                ('outage', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='recalled', to='instruments.outage')),
                ('record', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='recalls', to='calibration.record')),
            ],
            options={
                'indexes': [models.Index(fields=['outage', 'id'], name='calibration_outage__55b81d_idx'), models.Index(fields=['settled', 'outage'], name='calibration_settled_c5a797_idx')],
                'constraints': [models.UniqueConstraint(fields=('outage', 'record'), name='recalled_once')],
            },
        ),
        migrations.AddConstraint(
            model_name='usage',
            constraint=models.UniqueConstraint(fields=('record', 'standard'), name='used_once'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['state', 'id'], name='calibration_state_8ebe73_idx'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['instrument', 'id'], name='calibration_instrum_fec8c1_idx'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['customer', 'id'], name='calibration_custome_7642b6_idx'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['technician', 'id'], name='calibration_technic_147dca_idx'),
        ),
        migrations.AddIndex(
            model_name='record',
            index=models.Index(fields=['measured_on'], name='calibration_measure_bd5fa6_idx'),
        ),
    ]

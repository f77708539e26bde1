import django.db.models.deletion
import instruments.models.scope
import orders.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        ('instruments', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Order',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.CharField(max_length=20, unique=True, verbose_name='order no.')),
                ('received_on', models.DateField(verbose_name='received on')),
                ('due_on', models.DateField(verbose_name='due on')),
                ('contact', models.CharField(blank=True, max_length=100, verbose_name='brought by')),
                ('notes', models.TextField(blank=True, max_length=1000, verbose_name='internal notes')),
                ('stage', models.CharField(default='waiting', editable=False, max_length=10)),
                ('search', models.TextField(editable=False)),
                ('customer', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='orders', to='accounts.customer', verbose_name='customer')),
            ],
            options={
                'verbose_name': 'order',
            },
        ),
        migrations.CreateModel(
            name='Line',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('procedure', models.CharField(choices=instruments.models.scope.procedure_choices, max_length=60, verbose_name='procedure')),
                ('verification', models.CharField(blank=True, max_length=20, verbose_name='kind of verification')),
                ('condition', models.CharField(max_length=200, verbose_name='condition on receipt')),
                ('rule', models.CharField(blank=True, choices=orders.models.rule_choices, max_length=20, verbose_name='statement of conformity')),
                ('returned_on', models.DateField(blank=True, null=True, verbose_name='handed back on')),
                ('returned_to', models.CharField(blank=True, max_length=100, verbose_name='handed back to')),
                ('stage', models.CharField(choices=[('waiting', 'Received'), ('measuring', 'Being measured'), ('review', 'In review'), ('ready', 'Ready to collect'), ('returned', 'Handed back')], default='waiting', editable=False, max_length=10)),
                ('finished_on', models.DateField(db_index=True, editable=False, null=True)),
                ('assignee', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='assigned to')),
                ('instrument', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='order_lines', to='instruments.instrument', verbose_name='instrument')),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='orders.order', verbose_name='order')),
            ],
            options={
                'verbose_name': 'instrument on an order',
                'ordering': ['id'],
            },
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['stage', 'id'], name='orders_orde_stage_1c61ae_idx'),
        ),
        migrations.AddIndex(
            model_name='line',
            index=models.Index(fields=['stage', 'assignee'], name='orders_line_stage_8f9d36_idx'),
        ),
    ]

from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import instruments.models.scope


def carry_approvals_over(apps: Any, schema_editor: Any) -> None:
    """Moves each procedure's approval to a measurement standard, and leaves blank what is not known."""
    standards, approvals, specifications = (
        apps.get_model("instruments", name).objects
        for name in ("MeasurementStandard", "Approval", "Specification")
    )
    served: dict[tuple[str, Any], list[str]] = {}
    for row in specifications.filter(approval_valid_until__isnull=False).order_by("procedure"):
        served.setdefault((row.approval_no, row.approval_valid_until), []).append(row.procedure)
    for (number, valid_until), procedures in served.items():
        approvals.create(
            measurement_standard=standards.create(procedures=procedures),
            number=number,
            valid_until=valid_until,
            carried_over_from=procedures,
        )
    if schema_editor.connection.vendor == "postgresql":
        # PostgreSQL alters no table while checks of its new rows are pending.
        schema_editor.execute("SET CONSTRAINTS ALL IMMEDIATE")


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0005_authoring"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="check",
            name="voided",
            field=models.BooleanField(default=False, verbose_name="voided"),
        ),
        migrations.CreateModel(
            name="Authorisation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "procedure",
                    models.CharField(
                        choices=instruments.models.scope.procedure_choices,
                        max_length=60,
                        verbose_name="procedure",
                    ),
                ),
                (
                    "activity",
                    models.CharField(
                        choices=[
                            ("measure", "Measure"),
                            ("check", "Check"),
                            ("approve", "Approve"),
                        ],
                        max_length=10,
                        verbose_name="activity",
                    ),
                ),
                ("valid_from", models.DateField(verbose_name="valid from")),
                (
                    "valid_until",
                    models.DateField(blank=True, null=True, verbose_name="valid until"),
                ),
                ("basis", models.TextField(max_length=500, verbose_name="basis")),
                (
                    "ended_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="no longer authorised from"
                    ),
                ),
                ("end_reason", models.TextField(blank=True, max_length=500, verbose_name="reason")),
                ("in_force_at", models.DateTimeField(editable=False, null=True)),
                (
                    "granted_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="granted by",
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="authorisations",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
            ],
            options={
                "verbose_name": "authorisation",
                "ordering": ["procedure", "-valid_from", "id"],
            },
        ),
        migrations.CreateModel(
            name="MeasurementStandard",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=200, verbose_name="name in English"),
                ),
                ("range", models.CharField(max_length=100, verbose_name="measuring range")),
                (
                    "accuracy",
                    models.CharField(
                        help_text="As its approval states it. Certificates print it.",
                        max_length=100,
                        verbose_name="class, uncertainty or MPE",
                    ),
                ),
                (
                    "procedures",
                    models.JSONField(
                        default=list, editable=False, verbose_name="procedures that it serves"
                    ),
                ),
                (
                    "retired_on",
                    models.DateField(
                        blank=True,
                        help_text="Only for one that the laboratory has given up.",
                        null=True,
                        verbose_name="not used from",
                    ),
                ),
                (
                    "equipment",
                    models.ManyToManyField(
                        related_name="measurement_standards",
                        to="instruments.standard",
                        verbose_name="equipment",
                    ),
                ),
            ],
            options={
                "verbose_name": "measurement standard",
            },
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=60, verbose_name="certificate no.")),
                (
                    "issuer",
                    models.CharField(blank=True, max_length=100, verbose_name="issuing authority"),
                ),
                ("valid_from", models.DateField(blank=True, null=True, verbose_name="valid from")),
                ("valid_until", models.DateField(verbose_name="valid until")),
                ("scan", models.CharField(blank=True, max_length=120, verbose_name="scan")),
                (
                    "void",
                    models.BooleanField(
                        default=False,
                        help_text="It is kept, and counts for no day.",
                        verbose_name="entered in error",
                    ),
                ),
                ("carried_over_from", models.JSONField(default=list, editable=False)),
                (
                    "measurement_standard",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approvals",
                        to="instruments.measurementstandard",
                        verbose_name="measurement standard",
                    ),
                ),
            ],
            options={
                "verbose_name": "approval of a measurement standard",
                "ordering": ["-valid_until", "-id"],
            },
        ),
        migrations.RunPython(carry_approvals_over, migrations.RunPython.noop),
        migrations.RemoveField(model_name="specification", name="approval_no"),
        migrations.RemoveField(model_name="specification", name="approval_valid_until"),
    ]

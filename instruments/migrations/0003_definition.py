import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


def person():
    return models.ForeignKey(
        db_index=False,
        editable=False,
        null=True,
        on_delete=django.db.models.deletion.PROTECT,
        related_name="+",
        to=settings.AUTH_USER_MODEL,
    )


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0002_register_change"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Definition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("procedure", models.CharField(max_length=60, verbose_name="procedure")),
                ("version", models.PositiveIntegerField(verbose_name="version")),
                ("text", models.TextField(editable=False)),
                ("digest", models.CharField(max_length=64, verbose_name="SHA-256")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("published", "Published"),
                            ("discarded", "Discarded"),
                        ],
                        default="draft",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("imported_by", person()),
                (
                    "imported_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("published_by", person()),
                ("published_at", models.DateTimeField(editable=False, null=True)),
                ("position", models.PositiveIntegerField(editable=False, null=True, unique=True)),
            ],
            options={
                "verbose_name": "definition of a procedure",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(state="draft"),
                        fields=("procedure",),
                        name="one_draft_definition",
                    )
                ],
            },
        ),
    ]

"""Imports a CSV file, as the job does once its preview has been confirmed."""

import csv
import io

from django.core.exceptions import ValidationError

from instruments.importing.jobs import run_import
from instruments.models import Import


def import_file(step, kind, lines, certificate_key=None):
    """Raises the import's errors as a refusal."""
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    upload = Import.objects.create(
        kind=kind,
        actor=step.actor,
        certificate_id=certificate_key,
        content=text.getvalue().encode(),
        language="en",
        confirmed=True,
    )
    run_import.run(upload.pk)
    upload.refresh_from_db()
    if errors := upload.outcome.get("errors"):
        raise ValidationError([str(error) for error in errors])

import copy
import html
import json
import re
from contextlib import contextmanager
from pathlib import Path

import pypdfium2
import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.db.models.signals import pre_save

from gaugebook import archive
from metrology.typed import paths
from tests.blank_pdfs import TITLE as BLANK_TITLE

CASES = Path(__file__).parent / "cases"
CASE_NAMES = sorted(path.name.removesuffix(".record.json") for path in CASES.glob("*.record.json"))
EXAMPLES = Path(__file__).parent.parent / "examples"
# Made by the release whose PDFs some readers garble.
GARBLED_ARCHIVE = Path(__file__).parent / "archives" / "format-1-9bbc621.tar.gz"
PASSWORD = "gaugebook-demo"
GONE = object()


def case(name, changes=None, kind="record"):
    """A case, with values set or removed by their paths."""
    document = json.loads((CASES / f"{name}.{kind}.json").read_text())
    for path, value in (changes or {}).items():
        if value is GONE:
            parent, _, key = path.rpartition(".")
            holder = paths.get(document, parent) if parent else document
            del holder[int(key) if key.isdigit() else key]
        else:
            paths.put(document, path, copy.deepcopy(value))
    return document


def _rows(model):
    """In SQL, since the ORM would take longer over these than most tests take."""
    with connection.cursor() as cursor:
        cursor.execute(f'SELECT * FROM "{model._meta.db_table}" ORDER BY "{model._meta.pk.column}"')
        columns = [column[0] for column in cursor.description]
        return [dict(zip(columns, row, strict=True)) for row in cursor.fetchall()]


def everything_stored():
    return {
        model._meta.label: _rows(model)
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in ("sessions", "contenttypes", "auth")
        and model.__name__ != "Attempts"
    }


@contextmanager
def nothing_changes():
    before = everything_stored()
    yield
    assert everything_stored() == before


@contextmanager
def refused(words=""):
    with nothing_changes(), pytest.raises((ValidationError, PermissionDenied)) as caught:
        yield
    said = " ".join(getattr(caught.value, "messages", [str(caught.value)]))
    assert re.search(words, said), said


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def _laid_out(pdf):
    document = pypdfium2.PdfDocument(pdf)
    assert document.get_metadata_value("Title") != BLANK_TITLE, "mark the test `real_pdfs`"
    return document


def pages_of(pdf):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in _laid_out(pdf)]


def words_of(pdf):
    """Without spaces, since a line may break anywhere in Chinese."""
    return "".join("".join(pages_of(pdf)).split())


def picture_sizes(pdf):
    """In pixels, of the pictures on the first page."""
    cover = _laid_out(pdf)[0]
    return {image.get_px_size() for image in cover.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])}


def no_system_fonts(folder):
    """The environment variable that hides the machine's fonts from a process."""
    (rules := folder / "no-fonts.conf").write_text("<fontconfig/>")
    return {"FONTCONFIG_FILE": str(rules)}


def stored_pdf(record):
    from certificates.models import Certificate
    from core import storage
    from jobs import queue

    queue.run_due()
    return storage.load(Certificate.objects.get(record=record).file.name)


def garbled_pdfs():
    return [file for name, file in archive.read(GARBLED_ARCHIVE) if name.endswith(".pdf")]


def published(shop, text_or_path):
    """Imports and publishes a definition, and enters a document code for it."""
    from accounts.identity import Signer
    from instruments import services
    from instruments.models import Specification

    text = text_or_path.read_text("utf-8") if isinstance(text_or_path, Path) else text_or_path
    manager = next(person for person in shop.people.values() if person.is_manager)
    author = next(person for person in shop.people.values() if person.is_technician)
    draft = services.definition_import(author, text)
    procedure = services.definition_publish(Signer(manager), draft, draft.digest).compiled
    if not Specification.of(procedure.id).code:
        values = {"code": f"LAB-{draft.pk:02}"}
        services.specification_save(actor=manager, procedure=procedure.id, values=values)
    return procedure


def measured(shop, model="ZK-500", verification="", **how):
    return shop.measure(shop.start(shop.instrument(model), verification), **how)


def issued(shop, model="ZK-500", verification="", **how):
    return shop.issue(measured(shop, model, verification, **how))


def issued_garbled(shop):
    """A certificate whose PDF is marked as the upgrade marks those of version 1.0."""
    from certificates.models import Certificate, SealedFile

    def mark(instance, **signal):
        instance.garbled = True

    record = issued(shop)
    pre_save.connect(mark, SealedFile)
    try:
        stored_pdf(record)
    finally:
        pre_save.disconnect(mark, SealedFile)
    return Certificate.objects.get(record=record)


def retyped(shop, record, changes=None, reason="", **parts):
    """Saves the record with values set by their paths, or with other parts of what is typed."""
    from dataclasses import replace

    from calibration.typed.values import stored_as_typed

    typed = stored_as_typed(record)
    for path, value in (changes or {}).items():
        paths.put(typed.document, path, value)
    return shop.save(record, replace(typed, **parts), reason)

"""Uploads and imports."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from core.files.uploads import PictureField, ScanField
from instruments.importing import files
from tests.forms import samples
from tests.forms.browser import Browser
from tests.forms.census import upload_fields
from tests.limits.table import tries
from tests.planned_checks import assembled
from tests.support import nothing_changes

UPLOAD = "an upload | 20 MB; a picture, 40 million pixels"
IMPORT = "an import | 100,000 rows and 100 columns; a workbook, 100 MB unpacked"
MB = 2**20
IMPORTS = {
    "/imports/instruments/": samples.INSTRUMENTS,
    "/imports/standards/": samples.STANDARDS,
    "/standards/certificates/{certificate}/import/": samples.BLOCKS,
}
# Each upload field, with its button and the pages that show it.
UPLOADS = {
    "accounts.forms.SignatureForm.picture": ("Save", "/account/signature/"),
    **{
        f"certificates.designing.forms.DesignForm.{name}": ("Save", "/design/")
        for name in ("logo", "mark", "stamp", "verification_stamp", "edge_stamp")
    },
    "instruments.competence_forms.ApprovalForm.upload": (
        "Save",
        "/measurement-standards/{assembly}/approvals/new/",
    ),
    # No address leads straight to this field. tests/laboratory/test_planned_checks.py tries its limits.
    "monitoring.forms.SavingForm.attachment": ("save",),
    "instruments.forms.CertificateForm.upload": (
        "Save",
        "/standards/{standard}/certificates/new/",
        "/standards/certificates/{certificate}/edit/",
    ),
    "instruments.views.imports.ImportFileForm.content": ("Preview", *IMPORTS),
    "authoring.views.starting.FileForm.file": (
        "Open the file as a draft",
        "/procedures/definitions/new/",
    ),
    "certificates.views.seal.KeyForm.bundle": ("Load the key", "/seal/"),
    "certificates.views.public.FileForm.pdf": ("Check the file", "/verify/"),
}


@pytest.fixture
def opened(shop):
    browser, blocks = Browser("manager", REMOTE_ADDR="192.0.2.11"), shop.cast.standards["blocks"]
    keys = {"standard": blocks.pk, "certificate": blocks.certificates.get().pk}
    keys["assembly"] = assembled(shop, "blocks").pk
    return lambda url: browser.open(url.format(**keys))


def upload_pages(kinds=object):
    for name, field in upload_fields().items():
        button, *urls = UPLOADS[name]
        if isinstance(field, kinds):
            yield from ((url, button, name.rpartition(".")[2]) for url in urls)


@tries(UPLOAD)
def test_the_size_of_every_upload(opened, command):
    most = b"\xd0\xcf\x11\xe0".ljust(20 * MB)
    for url, button, field in upload_pages():
        page = opened(url)
        with nothing_changes():
            assert "larger than 20 MB" in page.press(button, {field: most + b" "}).text, url
            # At the limit it is read, and refused only for what it holds.
            page = page.press(button, {field: most})
        assert page.status == 200 and "larger than" not in page.text, url
    with nothing_changes():
        assert "larger than 20 MB" in command("import_instruments", most + b" ")
        assert "old .xls file" in command("import_instruments", most)


@tries(UPLOAD)
def test_the_pixels_of_every_picture(opened):
    # 40,000,001 pixels.
    past = samples.picture((53, 754_717))
    for url, button, field in upload_pages((PictureField, ScanField)):
        with nothing_changes():
            assert "40 million pixels" in opened(url).press(button, {field: past}).text, url
    most = samples.picture((8000, 5000))
    assert "Saved." in opened("/account/signature/").press("Save", picture=most).text


def xlsx(rows):
    book, saved = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.fixture
def importers(opened, command):
    """Each way to import, as a function of a file's bytes, with valid rows for it."""

    def by_page(url):
        return lambda content: opened(url).press("Preview", content=content).text

    return [
        *((by_page(url), rows) for url, rows in IMPORTS.items()),
        (lambda content: command("import_instruments", content), samples.INSTRUMENTS),
    ]


@tries(IMPORT)
def test_the_rows_of_an_import(importers):
    for send, (header, row) in importers:
        with nothing_changes():
            assert "more than 100000 rows" in send(samples.csv([header, *[row] * 100_001]))
    # Reading so many rows into instruments takes long, so the limit's own value stops short of that.
    most = samples.csv([["A title"], ["Header"], *[["x"]] * 100_000])
    assert len(files.rows_of(most, lambda cells: cells == ["Header"])) == 100_002


@tries(IMPORT)
def test_the_rows_of_a_workbook(importers, monkeypatch):
    """With a lower limit, since a workbook of 100,001 rows takes many seconds to write and read."""
    monkeypatch.setattr(files, "MAX_ROWS", 1)
    for send, (header, row) in importers:
        with nothing_changes():
            assert "more than 1 rows" in send(xlsx([["A title"], header, row, row]))
        assert "othing was imported" not in send(xlsx([["A title"], header, row]))


@tries(IMPORT)
@pytest.mark.parametrize("written", [samples.csv, xlsx])
def test_the_columns_of_an_import(importers, written):
    def widened(rows, width):
        return written([*row, *(f"note {n}" for n in range(len(row), width))] for row in rows)

    for send, rows in importers:
        with nothing_changes():
            assert "Row 1 has more than 100 columns" in send(widened(rows, 101))
        assert "othing was imported" not in send(widened(rows, 100))


@tries(IMPORT)
def test_the_unpacked_size_of_a_workbook(importers):
    def padded(rows, size):
        packed = io.BytesIO(xlsx(rows))
        with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
            package.writestr("padding", bytes(size - sum(p.file_size for p in package.infolist())))
        return packed.getvalue()

    past = padded(samples.INSTRUMENTS, 100 * MB + 1)
    for send, _rows in importers:
        with nothing_changes():
            assert "larger than 100 MB" in send(past)
    assert "1 new" in send(padded(samples.INSTRUMENTS, 100 * MB))

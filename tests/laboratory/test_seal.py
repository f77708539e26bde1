import io
import json
import random

import pytest
from cryptography.hazmat.primitives import serialization
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from certificates import documents, keys, seal
from printing import pdf
from tests.support import issued, nothing_changes, stored_pdf, text_of


@pytest.fixture
def record(shop):
    return issued(shop, "NK-35")


@pytest.fixture
def check(tmp_path):
    def run(content, *options):
        (tmp_path / "c.pdf").write_bytes(content)
        said = io.StringIO()
        call_command("verify_certificate", tmp_path / "c.pdf", *options, stdout=said)
        return said.getvalue()

    return run


def trusted():
    return seal.certificates_in(keys.current().chain_pem.encode())


def resealed(record, signer, result):
    attached = {"record.json": record.data, "result.json": result}
    files = [
        pdf.Attachment(name, json.dumps(value).encode(), name) for name, value in attached.items()
    ]
    return seal.seal(
        pdf.render(documents.TEMPLATE, documents.context_of(record.content), attachments=files),
        signer,
    )


def test_an_issued_file_verifies_also_by_pyhankos_own_validation(record, check, visit, tmp_path):
    document = stored_pdf(record)
    (tmp_path / "seal.pem").write_bytes(visit(None).get("/seal.pem").content)
    assert check(document).startswith("OK") and check(
        document, "--trust", tmp_path / "seal.pem"
    ).startswith("OK")
    [signature] = PdfFileReader(io.BytesIO(document)).embedded_signatures
    assert validate_pdf_signature(signature, ValidationContext(trust_roots=trusted())).bottom_line
    assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"


def test_any_changed_byte_is_refused_even_inside_the_seal(record):
    document, known = stored_pdf(record), trusted()
    _, start, end, _ = PdfFileReader(io.BytesIO(document)).embedded_signatures[0].byte_range
    pick = random.Random(1)
    used = start + len(document[start:end].rstrip(b"0>"))
    for place in [
        *pick.sample(range(len(document)), 40),
        *range(start, used, 5),
        *pick.sample(range(used, end), 5),
        0,
        end - 1,
        len(document) - 1,
    ]:
        other = b"1" if document[place : place + 1] != b"1" else b"2"
        with pytest.raises(seal.NotGenuine):
            seal.verify(document[:place] + other + document[place + 1 :], known)


def test_each_kind_of_tampering_has_its_reason(record, check):
    document = stored_pdf(record)
    writer, revised = IncrementalPdfFileWriter(io.BytesIO(document)), io.BytesIO()
    writer.root["/Lang"] = generic.TextStringObject("en")
    writer.update_root()
    writer.write(revised)
    key, certificate = keys.self_signed("Gaugebook certificate seal")
    secret = key.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    stranger = seal.signer_of(certificate.public_bytes(serialization.Encoding.PEM), secret)
    ours = seal.stored_signer(keys.current().chain_pem, keys.current().key_file)
    flattering = json.loads(json.dumps(record.result).replace('"U": "0.0', '"U": "0.00', 1))
    tampered = {
        "has been changed": document[:5000] + bytes([document[5000] ^ 1]) + document[5001:],
        "bytes have been appended": document + b"\n",
        "appended or changed": document + b"more",
        "a revision has been added": revised.getvalue(),
        "not the laboratory's": resealed(record, stranger, record.result),
        r"does not give its attached result: points\.0\.U": resealed(record, ours, flattering),
        "has no seal": documents.preview_pdf(record.content, "calibration"),
        "can't be read": b"not a PDF",
    }
    for reason, content in tampered.items():
        with pytest.raises(CommandError, match=reason):
            check(content)


def test_the_public_page_shows_just_enough_and_knows_the_issued_file(shop, record, visit):
    document, other, anyone = stored_pdf(record), stored_pdf(issued(shop)), visit(None)
    page = record.content["link"].removeprefix("http://127.0.0.1:8000")
    said = text_of(anyone.get(page))
    assert "Valid" in said and record.number in said and record.instrument.serial in said
    assert (
        record.customer.name not in said
        and record.technician.name not in said
        and len(record.certificate.token) >= 22
    )
    assert anyone.get("/verify/guess/").status_code == 404
    for content, words in (
        (document, "is the issued file"),
        (document + b" ", "not a file that this laboratory issued"),
        (other, "not the certificate that you scanned"),
    ):
        with nothing_changes():
            assert words in text_of(
                anyone.post(page, {"pdf": SimpleUploadedFile("c.pdf", content)})
            )


def test_the_public_check_is_rate_limited_by_address(shop, visit):
    anyone = visit(None)
    assert [anyone.get("/verify/guess/").status_code for _ in range(61)][-2:] == [404, 429]
    assert visit(None, REMOTE_ADDR="127.0.0.2").get("/verify/").status_code == 200
